package beam

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"
	"log/slog"
	"maps"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	sdk "github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/metrics"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/prism"

	"github.com/rsmend/rsmend/beam/internal/isolate"
	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/scrub"
	"github.com/rsmend/rsmend/shard"
)

// No test runs where Prism could be reached.
func TestMain(m *testing.M) {
	if err := isolate.Enter(); err != nil {
		log.Fatal(err)
	}
	sdk.Init()
	slog.SetDefault(slog.New(slog.DiscardHandler))
	log.SetOutput(io.Discard)
	os.Exit(m.Run())
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestOnlyLoopback(t *testing.T) {
	interfaces, err := net.Interfaces()
	check(t, err)
	for _, i := range interfaces {
		if i.Flags&net.FlagUp != 0 && i.Flags&net.FlagLoopback == 0 {
			t.Errorf("%s is up, want only loopback", i.Name)
		}
	}
}

const size = 3*mib + 1000

var damages = map[string]func(s [][]byte){
	"clean": func([][]byte) {},
	"rotten": func(s [][]byte) {
		clear(s[1][mib-5000:][:9000])
		s[5][size-1]++
	},
	"missing": func(s [][]byte) {
		s[2] = nil
		clear(s[0][2*mib:][:4096])
	},
	"truncated": func(s [][]byte) {
		s[6] = s[6][:mib+77]
		s[3][5]++
	},
	"hopeless": func(s [][]byte) {
		s[0][5]++ // which must stay as it is
		for i := range 4 {
			copy(s[i][2*mib:], rstest.NewRand(uint64(i)).Bytes(4096))
		}
	},
	"gone": func(s [][]byte) { clear(s) },
}

// These are the places of some stripes in a fleet, which is in the order of the names.
const clean, hopeless, missing, rotten = 0, 2, 3, 4

// fleet writes a stripe with each of the damages in a new directory.
func fleet(t *testing.T) (dir string, stripes []Stripe) {
	dir = t.TempDir()
	codec, err := shard.New(4, 3, shard.WithMatrix(shard.Cauchy))
	check(t, err)
	data := rstest.NewRand(1).Bytes(4 * size)
	for _, name := range slices.Sorted(maps.Keys(damages)) {
		shards, err := codec.Split(slices.Clip(bytes.Clone(data)))
		check(t, errors.Join(err, codec.Encode(shards)))
		damages[name](shards)
		s := Stripe{Name: name, Data: 4, Parity: 3, Matrix: "cauchy"}
		for i, b := range shards {
			s.Shards = append(s.Shards, fmt.Sprint(name, ".", i))
			if b != nil {
				check(t, os.WriteFile(filepath.Join(dir, s.Shards[i]), b, 0o666))
			}
		}
		stripes = append(stripes, s)
	}
	return dir, stripes
}

func sameFiles(t *testing.T, got, want string, stripes []Stripe) {
	t.Helper()
	for _, s := range stripes {
		for _, name := range s.Shards {
			gotBytes, gotErr := os.ReadFile(filepath.Join(got, name))
			wantBytes, wantErr := os.ReadFile(filepath.Join(want, name))
			if (gotErr == nil) != (wantErr == nil) {
				t.Errorf("reading %s gave error %v, want %v", name, gotErr, wantErr)
			}
			if !bytes.Equal(gotBytes, wantBytes) {
				t.Errorf("%s has %d bytes, which are not the %d that it should have", name, len(gotBytes), len(wantBytes))
			}
		}
	}
}

// sameAsScrub compares reports and files with those of a plain scrub of another fleet.
func sameAsScrub(t *testing.T, dir string, reports []Report, repair bool) {
	t.Helper()
	other, stripes := fleet(t)
	t.Chdir(other)
	for _, s := range stripes {
		i := slices.IndexFunc(reports, func(r Report) bool { return r.Stripe != nil && r.Stripe.Name == s.Name })
		o := scrub.Options{Data: 4, Parity: 3, Matrix: shard.Cauchy, Repair: repair}
		want, wantErr := scrub.Files(t.Context(), s.Shards, o, scrub.Journal{Off: true})
		switch {
		case i < 0:
			t.Errorf("%s: want a report, and there is none among %+v", s.Name, reports)
		case (reports[i].Error != "") != (wantErr != nil):
			t.Errorf("%s: the error is %q, want %v", s.Name, reports[i].Error, wantErr)
		case wantErr == nil:
			reports[i].Journal = ""
			if got, want := asJSON(t, reports[i].Report), asJSON(t, want); got != want {
				t.Errorf("%s:\n got %s\nwant %s", s.Name, got, want)
			}
		}
	}
	sameFiles(t, dir, other, stripes)
}

func asJSON(t *testing.T, r *scrub.Report) string {
	text, err := json.Marshal(r)
	check(t, err)
	return string(text)
}

// The workers of these tests are in this process.
var received struct {
	sync.Mutex
	reports []Report
}

func receive(r Report) {
	received.Lock()
	defer received.Unlock()
	received.reports = append(received.reports, r)
}

func init() { register.Function1x0(receive) }

func run(t *testing.T, stripes []Stripe, o Options) ([]Report, sdk.PipelineResult, error) {
	received.reports = nil
	p, s := sdk.NewPipelineWithRoot()
	sdk.ParDo0(s, receive, Scrub(s, sdk.CreateList(s, stripes), o))
	result, err := prism.Execute(t.Context(), p)
	received.Lock()
	defer received.Unlock()
	return received.reports, result, err
}

func checkCounters(t *testing.T, result sdk.PipelineResult, o Options) {
	t.Helper()
	ours := func(r metrics.SingleResult) bool { return r.Namespace() == "rsmend" }
	counters := map[string]int64{}
	for _, c := range result.Metrics().Query(ours).Counters() {
		counters[c.Name()] += c.Result()
	}
	if got := counters["repaired"] + counters["repairable"]; got != 3 {
		t.Errorf("%d stripes are counted as repaired or repairable, want 3", got)
	}
	if got := counters["uncorrectable"]; got != 1 {
		t.Errorf("%d stripes are counted as uncorrectable, want 1", got)
	}
	if got := counters["bytes_read"]; got < 30*size {
		t.Errorf("bytes_read is %d, want at least %d", got, 30*size)
	}
	if got := counters["bytes_written"]; (got > size) != o.Repair {
		t.Errorf("with Repair %v bytes_written is %d, want over %d exactly with Repair", o.Repair, got, size)
	}
}

func TestTheSameAsScrub(t *testing.T) {
	for _, o := range []Options{{RangeSize: mib}, {Repair: true}, {Repair: true, RangeSize: mib}} {
		var stripes []Stripe
		o.Dir, stripes = fleet(t)
		o.Journals = t.TempDir()
		reports, result, err := run(t, append(stripes, stripes[rotten]), o)
		check(t, err)
		if len(reports) != len(stripes) {
			t.Errorf("got %d reports, want one for each of the %d distinct stripes", len(reports), len(stripes))
		}
		sameAsScrub(t, o.Dir, reports, o.Repair)
		checkCounters(t, result, o)

		for _, r := range reports {
			for _, journal := range slices.Backward(r.Journals) {
				_, err := scrub.Undo(t.Context(), journal, false)
				check(t, err)
			}
		}
		before, _ := fleet(t)
		sameFiles(t, o.Dir, before, stripes)
	}
}

// Prism does not retry a bundle, so these stand in for a runner that does.
func TestRetriesAndTwins(t *testing.T) {
	defer func() { scrubFiles = scrub.Files }()
	type otherTry func(ctx context.Context, paths []string, o scrub.Options, wait *sync.WaitGroup)
	for name, also := range map[string]otherTry{
		"one that failed midway": func(ctx context.Context, paths []string, o scrub.Options, _ *sync.WaitGroup) {
			ctx, cancel := context.WithCancel(ctx)
			defer cancel()
			o.Progress = func(repairing bool, _, _ int64) {
				if repairing {
					cancel()
				}
			}
			_, _ = scrub.Files(ctx, paths, o, scrub.Journal{Off: true})
		},
		"one at the same time": func(ctx context.Context, paths []string, o scrub.Options, wait *sync.WaitGroup) {
			wait.Go(func() { _, _ = scrub.Files(ctx, paths, o, scrub.Journal{Off: true}) })
		},
	} {
		t.Run(name, func(t *testing.T) {
			scrubFiles = func(
				ctx context.Context, paths []string, o scrub.Options, j scrub.Journal,
			) (*scrub.Report, error) {
				var wait sync.WaitGroup
				if o.Repair {
					also(ctx, paths, o, &wait)
				}
				defer wait.Wait()
				return scrub.Files(ctx, paths, o, j)
			}
			dir, stripes := fleet(t)
			reports, _, err := run(t, stripes, Options{Repair: true, NoJournals: true, Dir: dir, RangeSize: 2 * mib})
			check(t, err)
			sameAsScrub(t, dir, reports, true)
		})
	}
}

func TestAJobThatFailsIsRunAgain(t *testing.T) {
	dir, stripes := fleet(t)
	o := Options{Repair: true, NoJournals: true, Dir: dir, RangeSize: mib}
	scrubFiles = func(ctx context.Context, paths []string, o scrub.Options, j scrub.Journal) (*scrub.Report, error) {
		report, err := scrub.Files(ctx, paths, o, j)
		if o.Repair && o.Offset == mib && strings.Contains(paths[0], "missing") {
			panic("the worker dies")
		}
		return report, err
	}
	_, _, err := run(t, []Stripe{stripes[missing]}, o)
	scrubFiles = scrub.Files
	if err == nil {
		t.Fatal("the job gave no error, want one since its worker died")
	}
	_, _, err = run(t, stripes, o)
	check(t, err)
	other, _ := fleet(t)
	o.Dir = other
	o.RangeSize = 0
	_, _, err = run(t, stripes, o)
	check(t, err)
	sameFiles(t, dir, other, stripes)
}

func TestErrorsNameTheFlags(t *testing.T) {
	dir, stripes := fleet(t)
	j := newJob(Options{Dir: dir})
	s := stripes[clean]
	s.Matrix = "jerasure"
	parts := j.split(t.Context(), s)
	j.survey(t.Context(), s, &parts[0])
	const want = "the shards fit --matrix cauchy, not jerasure; nothing was written, and --force overrides this check"
	if got := j.finish(t.Context(), s, parts).Error; got != want {
		t.Errorf("the error is %q, want %q", got, want)
	}
}

// A command runs rsmend-beam in a directory.
type command struct {
	program string
	dir     string
	flags   []string
}

// run gives it a manifest, requires an exit status, and returns the reports.
func (c command) run(t *testing.T, wantExit int, manifest string, flags ...string) (reports []Report) {
	t.Helper()
	check(t, os.WriteFile(filepath.Join(c.dir, "manifest"), []byte(manifest), 0o666))
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	args := slices.Concat([]string{"--manifest", "manifest", "--output", "reports", "--range-mib", "1"}, c.flags, flags)
	cmd := exec.CommandContext(ctx, c.program, args...)
	cmd.Dir = c.dir
	cmd.WaitDelay = time.Second
	out, _ := cmd.CombinedOutput()
	if got := cmd.ProcessState.ExitCode(); got != wantExit {
		t.Fatalf("exit status %d, want %d: %s", got, wantExit, out)
	}
	text, err := os.ReadFile(filepath.Join(c.dir, "reports"))
	check(t, err)
	for line := range bytes.Lines(text) {
		r, err := decodeReport(line)
		check(t, err)
		reports = append(reports, r)
	}
	return reports
}

func TestTheCommand(t *testing.T) {
	program := filepath.Join(t.TempDir(), "rsmend-beam")
	if out, err := exec.Command("go", "build", "-o", program, "./cmd/rsmend-beam").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	worker, err := filepath.Abs("worker.sh")
	check(t, err)
	t.Setenv("RSMEND_BEAM", program)
	for name, flags := range map[string][]string{
		"in one process": nil,
		"in other processes": {
			"--environment_type=PROCESS",
			fmt.Sprintf(`--environment_config={"command": %q}`, worker),
			"--worker_binary", worker,
		},
	} {
		t.Run(name, func(t *testing.T) {
			dir, stripes := fleet(t)
			c := command{program: program, dir: dir, flags: flags}
			checkExitStatuses(t, c, stripes)
			checkNamesThatAreNotUTF8(t, c)
		})
	}
}

func checkExitStatuses(t *testing.T, c command, stripes []Stripe) {
	var lines []string
	for _, s := range stripes {
		line, err := encodeStripe(s)
		check(t, err)
		lines = append(lines, string(line))
	}
	c.run(t, 3, lines[clean]+"\r\n\n"+lines[rotten])
	c.run(t, 1, lines[hopeless]+"\n"+lines[rotten])
	withBadLines := append(lines, `{"data": 1, "parrity": 2}`, "junk")
	reports := c.run(t, 2, strings.Join(withBadLines, "\n"), "--repair")
	if len(reports) != len(withBadLines) {
		t.Errorf("got %d reports, want one for each of the %d lines", len(reports), len(withBadLines))
	}
	c.run(t, 0, lines[rotten])
	c.run(t, 0, "\n")
	sameAsScrub(t, c.dir, reports, true)
}

// Such a name is taken from a manifest, and given back.
func checkNamesThatAreNotUTF8(t *testing.T, c command) {
	const present, rebuilt = "caf\xe9", "caf\xe8"
	check(t, os.WriteFile(filepath.Join(c.dir, present), []byte("data"), 0o666))
	reports := c.run(t, 0, `{"data": 1, "parity": 1, "shards": ["caf\udce9", "caf\udce8"]}`, "--repair")
	if _, err := os.Stat(filepath.Join(c.dir, rebuilt)); err != nil {
		t.Errorf("want %q rebuilt, but: %v", rebuilt, err)
	}
	if got := reports[0].Shards[1].Path; got != rebuilt {
		t.Errorf("the rebuilt file is reported as %q, want %q", got, rebuilt)
	}
}
