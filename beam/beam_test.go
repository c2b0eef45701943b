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
			t.Errorf("%s is up", i.Name)
		}
	}
}

const mib, size = 1 << 20, 3*mib + 1000

var damages = map[string]func(s [][]byte){
	"clean":     func([][]byte) {},
	"rotten":    func(s [][]byte) { clear(s[1][mib-5000:][:9000]); s[5][size-1]++ },
	"missing":   func(s [][]byte) { s[2] = nil; clear(s[0][2*mib:][:4096]) },
	"truncated": func(s [][]byte) { s[6] = s[6][:mib+77]; s[3][5]++ },
	"hopeless": func(s [][]byte) {
		s[0][5]++ // which must stay as it is
		for i := range 4 {
			copy(s[i][2*mib:], rstest.NewRand(uint64(i)).Bytes(4096))
		}
	},
	"gone": func(s [][]byte) { clear(s) },
}

// fleet writes the stripes in a new directory.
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
			if s.Shards = append(s.Shards, fmt.Sprint(name, ".", i)); b != nil {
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
			a, err := os.ReadFile(filepath.Join(got, name))
			b, absent := os.ReadFile(filepath.Join(want, name))
			if !bytes.Equal(a, b) || (err == nil) != (absent == nil) {
				t.Errorf("%s differs", name)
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
		want, err := scrub.Files(t.Context(), s.Shards, o, scrub.Journal{Off: true})
		if i < 0 || (err != nil) != (reports[i].Error != "") {
			t.Errorf("%s: no report, or not %v: %+v", s.Name, err, reports)
		} else if err == nil {
			reports[i].Journal = ""
			a, _ := json.Marshal(reports[i].Report)
			if b, _ := json.Marshal(want); !bytes.Equal(a, b) {
				t.Errorf("%s:\n got %s\nwant %s", s.Name, a, b)
			}
		}
	}
	sameFiles(t, dir, other, stripes)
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

func TestTheSameAsScrub(t *testing.T) {
	for _, o := range []Options{{RangeSize: mib}, {Repair: true}, {Repair: true, RangeSize: mib}} {
		var stripes []Stripe
		o.Dir, stripes = fleet(t)
		o.Journals = t.TempDir()
		reports, result, err := run(t, append(stripes, stripes[4]), o)
		if check(t, err); len(reports) != len(stripes) {
			t.Errorf("%d reports", len(reports))
		}
		sameAsScrub(t, o.Dir, reports, o.Repair)

		counters := map[string]int64{}
		for _, c := range result.Metrics().Query(func(r metrics.SingleResult) bool { return r.Namespace() == "rsmend" }).Counters() {
			counters[c.Name()] += c.Result()
		}
		if counters["repaired"]+counters["repairable"] != 3 || counters["uncorrectable"] != 1 || counters["bytes_read"] < 30*size || (counters["bytes_written"] > size) != o.Repair {
			t.Errorf("%v", counters)
		}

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
	for name, also := range map[string]func(ctx context.Context, paths []string, o scrub.Options, wait *sync.WaitGroup){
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
			scrubFiles = func(ctx context.Context, paths []string, o scrub.Options, j scrub.Journal) (*scrub.Report, error) {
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
	_, _, err := run(t, stripes[3:4], o)
	if scrubFiles = scrub.Files; err == nil {
		t.Fatal("the job did not fail")
	}
	_, _, err = run(t, stripes, o)
	check(t, err)
	other, _ := fleet(t)
	o.Dir, o.RangeSize = other, 0
	_, _, err = run(t, stripes, o)
	check(t, err)
	sameFiles(t, dir, other, stripes)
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
		"in one process":     nil,
		"in other processes": {"--environment_type=PROCESS", fmt.Sprintf(`--environment_config={"command": %q}`, worker), "--worker_binary", worker},
	} {
		t.Run(name, func(t *testing.T) {
			dir, stripes := fleet(t)
			command := func(status int, lines string, args ...string) (reports []Report) {
				check(t, os.WriteFile(filepath.Join(dir, "manifest"), []byte(lines), 0o666))
				ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
				defer cancel()
				cmd := exec.CommandContext(ctx, program, slices.Concat([]string{"--manifest", "manifest", "--output", "reports", "--range-mib", "1"}, flags, args)...)
				cmd.Dir, cmd.WaitDelay = dir, time.Second
				if out, _ := cmd.CombinedOutput(); cmd.ProcessState.ExitCode() != status {
					t.Fatalf("exit status %d, want %d: %s", cmd.ProcessState.ExitCode(), status, out)
				}
				text, err := os.ReadFile(filepath.Join(dir, "reports"))
				check(t, err)
				for line := range bytes.Lines(text) {
					r, err := decodeReport(line)
					check(t, err)
					reports = append(reports, r)
				}
				return reports
			}
			var lines []string
			for _, s := range stripes {
				line, _ := encodeStripe(s)
				lines = append(lines, string(line))
			}
			command(3, lines[0]+"\r\n\n"+lines[4])
			command(1, lines[2]+"\n"+lines[4])
			reports := command(2, strings.Join(append(lines, `{"data": 1, "parrity": 2}`, "junk"), "\n"), "--repair")
			if len(reports) != len(stripes)+2 {
				t.Errorf("%d reports", len(reports))
			}
			command(0, lines[4])
			command(0, "\n")
			sameAsScrub(t, dir, reports, true)

			// A name that is not UTF-8 is taken from a manifest, and given back.
			check(t, os.WriteFile(filepath.Join(dir, "caf\xe9"), []byte("data"), 0o666))
			reports = command(0, `{"data": 1, "parity": 1, "shards": ["caf\udce9", "caf\udce8"]}`, "--repair")
			if _, err := os.Stat(filepath.Join(dir, "caf\xe8")); err != nil || reports[0].Shards[1].Path != "caf\xe8" {
				t.Errorf("the rebuilt file is reported as %q; error %v", reports[0].Shards[1].Path, err)
			}
		})
	}
}
