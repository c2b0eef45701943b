// Compare runs the benchmarks and prints each as a ratio to its peer, in Markdown
// tables. From the repository's root:
//
//	go run -C bench ./cmd/compare -chart ../docs/speed.png
//
// A round runs every benchmark once, so each is timed within a second or two of its
// peer, which is the first of its /impl= siblings. The tables give the median speed
// over the rounds, and the median of the rounds' ratios.
package main

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"

	"github.com/rsmend/rsmend/internal/processor"
)

var (
	pattern   = flag.String("bench", ".", "run only the benchmarks that match this `pattern`, as for go test")
	rounds    = flag.Int("rounds", 5, "how many times to run each")
	benchtime = flag.String("benchtime", "50ms", "how long to run each, as for go test")
	best      = flag.Bool("best", false, "give the best round of each instead of the median, for a machine that others share")
	chartFile = flag.String("chart", "", "draw speed against errors in this PNG `file`")
)

func main() {
	log.SetFlags(0)
	flag.Parse()
	if err := run(); err != nil {
		log.Fatal("compare: ", err)
	}
}

func run() (err error) {
	dir, err := os.MkdirTemp("", "compare")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	program := filepath.Join(dir, "bench.exe")
	if _, err := output("go", "test", "-c", "-o", program, "github.com/rsmend/rsmend/bench"); err != nil {
		return err
	}
	var all results
	for round := range *rounds {
		log.Printf("round %d of %d", round+1, *rounds)
		out, err := output(program, "-test.run=^$", "-test.bench="+*pattern, "-test.benchtime="+*benchtime)
		if err != nil {
			return err
		}
		if err := all.addRound(bytes.NewReader(out)); err != nil {
			return err
		}
	}
	if len(all.cases) == 0 {
		return fmt.Errorf("no benchmark matches %q", *pattern)
	}
	fmt.Printf("%s, %s %s/%s, %d rounds\n%s", processor.Name(), runtime.Version(), runtime.GOOS, runtime.GOARCH, *rounds, all.tables())
	if *chartFile == "" {
		return nil
	}
	return all.draw(*chartFile)
}

func output(name string, args ...string) ([]byte, error) {
	out, err := exec.Command(name, args...).CombinedOutput()
	if err != nil {
		return nil, fmt.Errorf("%s: %w\n%s", filepath.Base(name), err, out)
	}
	return out, nil
}
