// Miscorrection measures how often package shard repairs a stripe wrongly. It gives
// Repair and Correct the faults that disks have, in made-up data and in an ext4 image,
// an SQLite database and a tar archive. Then it gives Correct random errors past its
// capacity, beside the theory. It needs mkfs.ext4, debugfs, sqlite3 and tar. From the
// repository's root:
//
//	go run -C bench ./cmd/miscorrection
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
)

var (
	diskTrials   = flag.Int("trials", 120_000, "trials with the faults of disks, for each kind of stripe")
	byteTrials   = flag.Int("bytes", 2_000_000, "trials of each kind with one column of random errors")
	sectorTrials = flag.Int("sectors", 50_000, "trials of each kind with a sector of random errors")
	verbose      = flag.Bool("v", false, "give each kind of fault a row")
)

func main() {
	flag.Parse()
	dir, err := os.MkdirTemp("", "miscorrection")
	if err != nil {
		log.Fatal(err)
	}
	files, err := realFiles(dir)
	_ = os.RemoveAll(dir) // only a temporary directory
	if err != nil {
		log.Fatal(err)
	}
	printDisks(append(madeUp(), files...))
	fmt.Println()
	printRandom()
}
