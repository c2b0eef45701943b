// Miscorrection measures how often package shard repairs a stripe wrongly. It gives
// Repair and Correct the faults that disks have, and healthy bytes in the wrong place,
// under every matrix. The data is made up, or comes from an ext4 image, an SQLite
// database or a tar archive. Then it gives Correct random errors past its capacity,
// beside the theory. It needs mkfs.ext4, debugfs, sqlite3 and tar. From the
// repository's root:
//
//	go run -C bench ./cmd/miscorrection
//
// To list Repair's failures with some faults, and then look into one:
//
//	go run -C bench ./cmd/miscorrection -v -random=false -trials 1000 -faults stale,swapped
//	go run -C bench ./cmd/miscorrection -seed 1234
//
// A seed makes the same trial whatever the other flags. What is counted apart is
// defined by [faults.Apart].
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"time"

	"github.com/rsmend/rsmend/internal/faults"
)

var (
	diskTrials   = flag.Int("trials", 125_000, "trials with the faults of disks, for each matrix")
	firstSeed    = flag.Int("from", 0, "the first seed")
	oneSeed      = flag.Int("seed", -1, "run only the trial with this seed, and describe it")
	matrixList   = flag.String("matrices", "", "only these matrices: names or their beginnings, with commas between")
	sourceList   = flag.String("sources", "", "only these kinds of data, given as for -matrices")
	faultList    = flag.String("faults", "", "only these kinds of fault, given as for -matrices")
	withCorrect  = flag.Bool("correct", true, "give the faults of disks to Correct too; if not, its column is 0")
	withRandom   = flag.Bool("random", true, "go on to random errors")
	byteTrials   = flag.Int("bytes", 2_000_000, "trials of each kind with one column of random errors")
	sectorTrials = flag.Int("sectors", 50_000, "trials of each kind with a sector of random errors")
	verbose      = flag.Bool("v", false, "give each source and fault a row, and log each of Repair's failures")
)

func main() {
	log.SetFlags(0)
	flag.Parse()
	chosen, err := newFilter(*matrixList, *sourceList, *faultList)
	if err != nil {
		log.Fatal(err)
	}
	if *firstSeed < 0 {
		log.Fatal("-from must not be negative")
	}
	files, err := temporaryFiles()
	if err != nil {
		log.Fatal(err)
	}
	p := newPlan(files)
	if *oneSeed >= 0 {
		printTrial(p.trial(*oneSeed))
		return
	}
	printDisks(p, p.seeds(*firstSeed, *diskTrials, chosen))
	if *withRandom {
		fmt.Println()
		printRandom()
	}
}

func temporaryFiles() (map[string]faults.Source, error) {
	dir, err := os.MkdirTemp("", "miscorrection")
	if err != nil {
		return nil, err
	}
	files, err := realFiles(dir)
	_ = os.RemoveAll(dir) // only a temporary directory
	return files, err
}

func printDisks(p plan, seeds []int) {
	start := time.Now()
	trials := batch{plan: p, seeds: seeds, withCorrect: *withCorrect}
	r := trials.run()
	log.Printf("%d trials, %.0f a second", len(seeds), float64(len(seeds))/time.Since(start).Seconds())
	if *verbose {
		for _, failure := range r.failures {
			log.Print(failure)
		}
		r.printBySource()
		fmt.Println()
	}
	r.print()
}
