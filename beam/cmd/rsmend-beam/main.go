// Rsmend-beam scrubs the stripes of a manifest on Apache Beam, and writes a report for each.
//
//	rsmend-beam --manifest stripes.jsonl --output reports.jsonl [--repair]
//
// It takes Beam's own flags too. With no --runner it runs on Prism, within the process. Its exit
// status is the worst that "rsmend scrub" would give. See docs/beam.md.
package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"log/slog"
	"os"
	"strings"

	sdk "github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/jobopts"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners"

	"github.com/rsmend/rsmend/beam/internal/isolate"
	"github.com/rsmend/rsmend/internal/cli"
	"github.com/rsmend/rsmend/internal/status"
)

var (
	manifest = flag.String("manifest", "", "the `file` that has a stripe on each line, as JSON")
	output   = flag.String("output", "", "the `file` that is to have a report on each line")
	repair   = flag.Bool("repair", false, "write the repairs")
	journals = flag.String("undo", "", "the `directory` for the journals of repairs (default OUTPUT.undo)")
	noUndo   = flag.Bool("no-undo", false, "keep no journals")
	rangeMiB = flag.Int64("range-mib", 256, "how much of each shard one task takes")
	exposed  = flag.Bool("expose-prism", false, "run Prism even where it cannot be kept off the network")
	verbose  = flag.Bool("verbose", false, "show Beam's log")
)

const usage = `Usage: rsmend-beam --manifest FILE --output FILE [--repair] [Beam's flags]

A line of the manifest is {"data": 4, "parity": 2, "shards": ["a.0", ...]}. It may also have name, matrix,
header, zero_pad, offset, length, suspects, salvage, strict, force and max_errors, as for "rsmend scrub".
The exit status is the worst of 0 (right), 3 (repairable), 1 (beyond repair) and 2 (an error).

`

// listedFlags are those that the help shows: ours, and a few of Beam's many.
var listedFlags = []string{
	"manifest", "output", "repair", "undo", "no-undo", "range-mib", "expose-prism", "verbose",
	"runner", "endpoint", "environment_type", "environment_config",
}

func printUsage() {
	fmt.Fprint(os.Stderr, usage)
	for _, name := range listedFlags {
		kind, text := flag.UnquoteUsage(flag.Lookup(name))
		fmt.Fprintf(os.Stderr, "  --%-26s %s\n", name+" "+kind, text)
	}
}

func main() {
	flag.Usage = printUsage
	flag.Parse()
	sdk.Init() // a worker goes no further
	worst, err := run()
	if err != nil {
		fmt.Fprintln(os.Stderr, "rsmend-beam:", escape(cli.Message(err)))
		worst = status.Failed
	}
	os.Exit(worst.Exit())
}

// escape leaves only printable ASCII in a message, which may quote any file name.
func escape(message string) string { return strings.Trim(fmt.Sprintf("%+q", message), `"`) }

// run returns the worst status of any stripe.
func run() (status.Status, error) {
	if err := checkFlags(); err != nil {
		return "", err
	}
	if runsOwnPrism() && !*exposed {
		if err := isolate.Enter(); err != nil {
			return "", fmt.Errorf("%w; Prism would take jobs from the network, which --expose-prism allows", err)
		}
	}
	if !*verbose {
		slog.SetDefault(slog.New(slog.DiscardHandler))
		log.SetOutput(io.Discard)
	}
	if err := writeReports(); err != nil {
		return "", err
	}
	counts, err := countReports(*output)
	if err != nil {
		return "", err
	}
	_, err = fmt.Println(counts.summary())
	return counts.worst(), err
}

func checkFlags() error {
	switch {
	case *manifest == "" || *output == "" || flag.NArg() > 0:
		return errors.New("give --manifest FILE and --output FILE, and no other names; see --help")
	case *rangeMiB < 1 || *rangeMiB > 1<<30:
		return errors.New("--range-mib must be from 1 to 2^30")
	case strings.ContainsAny(*manifest, `*?[`):
		return errors.New("the manifest's name would be taken for a pattern")
	}
	return nil
}

// runsOwnPrism reports whether Beam would start Prism's server in this process.
func runsOwnPrism() bool {
	runner := strings.ToLower(cmp.Or(*runners.Runner, "prism"))
	return strings.HasPrefix(runner, "prism") && *jobopts.Endpoint == ""
}
