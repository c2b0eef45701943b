package releases

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/rsmend/rsmend/internal/rstest"
)

var (
	seeds = flag.Int("seeds", 400, "how many streams to damage; sets and stripes get a quarter as many")
	first = flag.Int("first", 0, "the first seed")
)

// A command is a build of rsmend.
type command struct{ commit, path string }

// files are those of a directory, by name.
type files map[string][]byte

// An outcome is what a run of a command left.
type outcome struct {
	status int
	output string
	files  files
}

// A task is some damaged files, and a command that should mend them.
type task struct {
	scenario string // how they were made
	files    files
	args     []string
	skip     []string // commits that lack the command

	// score is how much of the truth an outcome has. More is better.
	score func(outcome) int
	best  int // the score of a right repair

	// rule names the rule of the manual that accounts for a lower score than a release's, or is
	// empty. It may run the new command again, with other arguments.
	rule func(now outcome, again func(args ...string) outcome) string
}

func TestNoReleaseRepairsLess(t *testing.T) {
	if testing.Short() {
		t.Skip("builds and executes the commands")
	}
	released := buildReleased(t)
	current := build(t, "the new command", "../..")
	for _, kind := range []struct {
		name  string
		count int
		make  func(*testing.T, rstest.Rand, []command) []task
	}{{"streams", *seeds, streamTasks}, {"sets", *seeds / 4, setTasks}, {"stripes", *seeds / 4, stripeTasks}} {
		counts := tally{counts: map[string]int{}}
		t.Run(kind.name, func(t *testing.T) {
			for seed := *first; seed < *first+kind.count; seed++ {
				t.Run(fmt.Sprint(seed), func(t *testing.T) {
					t.Parallel()
					for _, task := range kind.make(t, rstest.NewRand(uint64(seed)), released) {
						counts.add(task.args[0] + ": " + task.try(t, current, released))
					}
				})
			}
		})
		for _, verdict := range slices.Sorted(maps.Keys(counts.counts)) {
			t.Logf("%s: %s: %d", kind.name, verdict, counts.counts[verdict])
		}
	}
}

type tally struct {
	sync.Mutex
	counts map[string]int
}

func (t *tally) add(verdict string) {
	t.Lock()
	defer t.Unlock()
	t.counts[verdict]++
}

// try runs the releases only where they could do better.
func (task *task) try(t *testing.T, current command, released []command) (verdict string) {
	now := current.run(t, task.files, task.args...)
	score := task.score(now)
	if score >= task.best {
		return "right"
	}
	verdict = "no release does better"
	for _, old := range released {
		if slices.Contains(task.skip, old.commit) {
			continue
		}
		then := old.run(t, task.files, task.args...)
		if task.score(then) <= score {
			continue
		}
		rule := ""
		if task.rule != nil {
			rule = task.rule(now, func(args ...string) outcome { return current.run(t, task.files, args...) })
		}
		if rule == "" {
			t.Errorf("%s\nrsmend %s\n%s scores %d of %d, with status %d:\n%.600s\nthe new command scores %d, with status %d:\n%.600s",
				task.scenario, strings.Join(task.args, " "), old.commit, task.score(then), task.best,
				then.status, then.output, score, now.status, now.output)
			return "worse than a release"
		}
		verdict = "refused, for " + rule
	}
	return verdict
}

func buildReleased(t *testing.T) (released []command) {
	list, err := os.ReadFile("../../.ci/released")
	check(t, err)
	for _, commit := range regexp.MustCompile(`(?m)^[0-9a-f]+$`).FindAllString(string(list), -1) {
		source := t.TempDir()
		archive, err := exec.Command("git", "-C", "../..", "archive", commit).Output()
		if err != nil && os.Getenv("CI") == "" {
			t.Skipf("commit %s is not here: %v", commit, err)
		}
		check(t, err)
		extract := exec.Command("tar", "-x", "-C", source)
		extract.Stdin = bytes.NewReader(archive)
		check(t, extract.Run())
		released = append(released, build(t, commit, source))
	}
	if released == nil {
		t.Fatal("no release is listed")
	}
	return released
}

func build(t *testing.T, commit, source string) command {
	c := command{commit, filepath.Join(t.TempDir(), "rsmend.exe")}
	out, err := exec.Command("go", "build", "-C", source, "-trimpath", "-buildvcs=false", "-o", c.path, "./cmd/rsmend").CombinedOutput()
	if err != nil {
		t.Fatalf("building %s: %v\n%s", commit, err, out)
	}
	return c
}

// run gives the command a directory of its own.
func (c command) run(t *testing.T, before files, args ...string) outcome {
	dir := t.TempDir()
	for name, data := range before {
		check(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o777))
		check(t, os.WriteFile(filepath.Join(dir, name), data, 0o666))
	}
	cmd := exec.Command(c.path, args...)
	cmd.Dir = dir
	cmd.Env = append(os.Environ(), "XDG_STATE_HOME="+t.TempDir())
	output, err := cmd.CombinedOutput()
	didNotRun := err != nil && !errors.As(err, new(*exec.ExitError))
	if didNotRun || bytes.Contains(output, []byte("goroutine ")) {
		t.Fatalf("%s: rsmend %v: %v, want it to run and not crash\n%s", c.commit, args, err, output)
	}
	after := files{}
	check(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, e fs.DirEntry, err error) error {
		if err == nil && !e.IsDir() {
			after[name], err = os.ReadFile(filepath.Join(dir, name))
		}
		return err
	}))
	return outcome{cmd.ProcessState.ExitCode(), string(output), after}
}

// holds reports whether some files are there, and exact.
func (o outcome) holds(want files) bool {
	for name, data := range want {
		if got, ok := o.files[name]; !ok || !bytes.Equal(got, data) {
			return false
		}
	}
	return true
}

// succeedsWith returns a score of 1 for status 0 with some files, and otherwise 0.
func succeedsWith(want files) func(outcome) int {
	return func(o outcome) int {
		if o.status == 0 && o.holds(want) {
			return 1
		}
		return 0
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
