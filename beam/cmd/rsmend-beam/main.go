// Rsmend-beam scrubs the stripes of a manifest on Apache Beam, and writes a report for each.
//
//	rsmend-beam --manifest stripes.jsonl --output reports.jsonl [--repair]
//
// It takes Beam's own flags too. With no --runner it runs on Prism, within the process. Its exit
// status is the worst that "rsmend scrub" would give. See docs/beam.md.
package main

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"log/slog"
	"os"
	"path/filepath"
	"strings"

	sdk "github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/textio"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/jobopts"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/x/beamx"

	"github.com/rsmend/rsmend/beam"
	"github.com/rsmend/rsmend/beam/internal/isolate"
	"github.com/rsmend/rsmend/internal/jsontext"
	"github.com/rsmend/rsmend/internal/words"
	"github.com/rsmend/rsmend/scrub"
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

func toLine(r beam.Report) (string, error) {
	line, err := jsontext.Marshal(r)
	return string(line), err
}

func init() { register.Function1x2(toLine) }

func main() {
	flag.Usage = func() {
		fmt.Fprint(os.Stderr, usage)
		for name := range strings.FieldsSeq("manifest output repair undo no-undo range-mib expose-prism verbose runner endpoint environment_type environment_config") {
			f := flag.Lookup(name)
			kind, text := flag.UnquoteUsage(f)
			fmt.Fprintf(os.Stderr, "  --%-26s %s\n", name+" "+kind, text)
		}
	}
	flag.Parse()
	sdk.Init() // a worker goes no further
	status, err := run()
	if err != nil {
		fmt.Fprintln(os.Stderr, "rsmend-beam:", strings.Trim(fmt.Sprintf("%+q", err), `"`))
		status = 2
	}
	os.Exit(status)
}

func run() (status int, err error) {
	switch {
	case *manifest == "" || *output == "" || flag.NArg() > 0:
		return 0, errors.New("give --manifest FILE and --output FILE, and no other names; see --help")
	case *rangeMiB < 1 || *rangeMiB > 1<<30:
		return 0, errors.New("--range-mib must be from 1 to 2^30")
	case strings.ContainsAny(*manifest, `*?[`):
		return 0, errors.New("the manifest's name would be taken for a pattern")
	}
	if embedded := *jobopts.Endpoint == "" && strings.HasPrefix(strings.ToLower(cmp.Or(*runners.Runner, "prism")), "prism"); embedded && !*exposed {
		if err := isolate.Enter(); err != nil {
			return 0, fmt.Errorf("%w; Prism would take jobs from the network, which --expose-prism allows", err)
		}
	}
	if !*verbose {
		slog.SetDefault(slog.New(slog.DiscardHandler))
		log.SetOutput(io.Discard)
	}
	dir, err := os.Getwd()
	if err != nil {
		return 0, err
	}
	absolute := func(path string) string {
		if filepath.IsAbs(path) {
			return path
		}
		return dir + string(filepath.Separator) + path
	}
	in, err := os.Stat(*manifest)
	if err != nil {
		return 0, err
	} else if out, err := os.Stat(*output); !in.Mode().IsRegular() || err == nil && (os.SameFile(in, out) || !out.Mode().IsRegular()) {
		return 0, errors.New("the manifest and the output must be two regular files")
	}
	// The reports take their name only when all are there.
	partial := absolute(*output) + ".partial"
	if err := os.WriteFile(partial, nil, 0o666); err != nil {
		return 0, err
	}
	defer func() { _ = os.Remove(partial) }() // it is gone, unless the job failed

	p, s := sdk.NewPipelineWithRoot()
	stripes, unread := beam.Parse(s, textio.Read(s, absolute(*manifest)))
	reports := beam.Scrub(s, stripes, beam.Options{
		Repair: *repair, Journals: absolute(cmp.Or(*journals, *output+".undo")), NoJournals: *noUndo, Dir: dir, RangeSize: *rangeMiB << 20,
	})
	textio.Write(s, partial, sdk.Flatten(s, sdk.ParDo(s, toLine, reports), sdk.ParDo(s, toLine, unread)))
	if in.Size() > 0 {
		if err := beamx.Run(context.Background(), p); err != nil {
			return 0, err
		}
	}
	if err := os.Rename(partial, *output); err != nil {
		return 0, err
	}
	return summarize(*output)
}

// summarize counts the reports themselves, since not every runner returns the counters.
func summarize(path string) (status int, err error) {
	f, err := os.Open(path)
	if err != nil {
		return 0, err
	}
	defer func() { _ = f.Close() }() // only read
	counts, total := map[scrub.Status]int{}, 0
	for d := json.NewDecoder(bufio.NewReader(f)); d.More(); total++ {
		var r struct{ Status scrub.Status }
		if err := d.Decode(&r); err != nil {
			return 0, err
		}
		counts[r.Status]++
	}
	summary := words.Counted(total, "stripe")
	for _, s := range []struct {
		scrub.Status
		exit int
	}{{scrub.Clean, 0}, {scrub.Repaired, 0}, {scrub.Repairable, 3}, {scrub.Uncorrectable, 1}, {"", 2}} {
		if n := counts[s.Status]; n > 0 {
			summary, status = fmt.Sprintf("%s, %s %s", summary, words.Comma(n), cmp.Or(s.Status, "failed")), s.exit
		}
	}
	_, err = fmt.Println(summary)
	return status, err
}
