// Sets compares the rsmend command with par2cmdline on PAR2 sets. It prints their speeds, and
// with flags the damage that each repairs, or rsmend's peak memory. It needs Linux, par2 and
// taskset. From the repository's root:
//
//	go run -C bench ./cmd/sets
package main

import (
	"flag"
	"log"
	"os"
	"os/exec"
	"path/filepath"
)

var (
	rounds = flag.Int("rounds", 3, "how many times to take each measurement")
	limits = flag.Bool("limits", false, "find the most damage that each program repairs")
	memory = flag.Bool("memory", false, "measure memory, which takes 25 GiB of disk and GNU time")
)

// The data has 2,000 slices, and the sets 100 recovery slices.
const dataSize, sliceSize = 128_000_000, 64_000

// rsmend is the path of the command that main builds.
var rsmend string

func must[T any](v T, err error) T {
	if err != nil {
		log.Panic(err)
	}
	return v
}

func check(err error) { must(0, err) }

func main() {
	log.SetFlags(0)
	flag.Parse()
	dir := must(os.MkdirTemp("", "rsmend-sets-"))
	defer func() { check(os.RemoveAll(dir)) }()
	rsmend = filepath.Join(dir, "rsmend")
	must(exec.Command("go", "build", "-C", "..", "-o", rsmend, "./cmd/rsmend").Output())
	check(os.Mkdir(filepath.Join(dir, "work"), 0o777))
	check(os.Chdir(filepath.Join(dir, "work")))
	switch {
	case *limits:
		printLimits()
	case *memory:
		printMemory()
	default:
		printSpeeds()
	}
}
