//go:build !wasm

package main

// A folder as people keep them, and the things that befall it.

import (
	"archive/tar"
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rsmend/rsmend/internal/faults"
	"github.com/rsmend/rsmend/internal/rstest"
)

var shardNames = []string{"s.0", "s.1", "s.2", "s.3", "s.4"}

type folder struct {
	t          *testing.T
	rng        rstest.Rand
	dir, state string
	history    []string // all that has been done, to show with a failure

	// exact gives, for the contents of a stream or a volume, what they were before any damage.
	// One that has been edited is not in it.
	exact map[string]string
}

// newFolder has ordinary files, archives, streams, sets and a stripe, some inside others.
func newFolder(t *testing.T, rng rstest.Rand) *folder {
	f := &folder{t: t, rng: rng, dir: t.TempDir(), state: t.TempDir(), exact: map[string]string{}}
	size := 1 + rng.IntN(30_000)
	for _, name := range []string{"photos/a", "photos/a.1", "photos/old/b", "notes"} {
		f.write(name, f.ordinary(1+rng.IntN(30_000)))
	}
	for _, name := range append([]string{"photos/c", "photos/d"}, shardNames[:3]...) {
		f.write(name, f.ordinary(size))
	}
	f.scrub(shardNames...)
	f.watch(nothing, "encode", "notes", "-o", "photos/notes.rsm")
	f.watch(nothing, "protect", "-b", "40", "-r", "50", "photos")
	f.write("backup.tar", f.archive(f.glob()))
	f.watch(nothing, "encode", "backup.tar", "-o", "backup.rsm")
	f.watch(nothing, "encode", "photos.par2", "-o", "index.rsm")
	f.watch(nothing, "protect", "-b", "30", "-r", "30", "-o", "all.par2",
		"backup.tar", "photos.par2", "index.rsm", "photos/c")
	return f
}

func (f *folder) ordinary(size int) string {
	b := make([]byte, size)
	faults.Use(f.rng.Rand, b)
	return string(b)
}

func (f *folder) archive(names []string) string {
	var out bytes.Buffer
	w, contents := tar.NewWriter(&out), f.contents()
	for _, name := range names {
		f.check(w.WriteHeader(&tar.Header{Name: name, Mode: 0o644, Size: int64(len(contents[name]))}))
		_, err := w.Write([]byte(contents[name]))
		f.check(err)
	}
	f.check(w.Close())
	return out.String()
}

// disorder does one thing that disks or people do.
func (f *folder) disorder() {
	contents := f.contents()
	name, other := f.anyFile(), f.anyFile()
	was := contents[name]
	at := []int{0, len(was), f.rng.IntN(1 + len(was))}[f.rng.IntN(3)]
	own := fmt.Sprintf("the only copy of note %d", f.rng.Uint64())
	switch f.rng.IntN(12) {
	case 0, 1, 2, 3:
		f.damage(name, was)
	case 4:
		f.tell("insert a note into %s at %d", name, at)
		f.write(name, was[:at]+own+was[at:])
	case 5:
		f.tell("append %s to %s", other, name)
		f.write(name, was+contents[other])
	case 6:
		f.tell("put another file in the place of %s", name)
		f.write(name, []string{own, string(f.rng.Bytes(len(was)))}[f.rng.IntN(2)])
	case 7, 8:
		f.tell("swap %s and %s", name, other)
		f.write(name, contents[other])
		f.write(other, was)
	case 9:
		wrong := f.pick([]string{name + ".par2", name + ".1", "photos.vol90+9.par2", "photos.old.par2", "download"})
		f.tell("rename %s to %s", name, wrong)
		f.check(os.Remove(filepath.Join(f.dir, name)))
		f.write(wrong, was)
	case 10:
		f.tell("put an archive of it and %s in the place of %s", other, name)
		f.write(name, f.archive([]string{name, other}))
	default:
		f.tell("remove %s", name)
		f.check(os.Remove(filepath.Join(f.dir, name)))
	}
}

// damage adds nothing to a file.
func (f *folder) damage(name, was string) {
	if was == "" {
		return
	}
	b := []byte(was)
	startsWithin := []int{8, len(b)}[f.rng.IntN(2)] // the first bytes say what kind of file it is
	from := f.rng.IntN(min(len(b), startsWithin))
	maxLength := []int{1, 4096}[f.rng.IntN(2)]
	to := min(len(b), from+1+f.rng.IntN(maxLength))
	how := f.pick([]string{"garble", "garble", "zero", "delete", "truncate"})
	switch how {
	case "garble":
		copy(b[from:to], f.rng.Bytes(to-from))
	case "zero":
		clear(b[from:to])
	case "delete":
		b = slices.Delete(b, from, to)
	default:
		b = b[:from]
	}
	f.tell("%s %s from %d to %d", how, name, from, to)
	f.write(name, string(b))
	if exact, ok := f.exact[was]; ok {
		f.exact[string(b)] = exact
	}
}

// write gives the file an old time as often as not, as cp -p and tar do.
func (f *folder) write(name, content string) {
	path := filepath.Join(f.dir, name)
	f.check(os.MkdirAll(filepath.Dir(path), 0o777))
	f.check(os.WriteFile(path, []byte(content), 0o666))
	if f.rng.IntN(2) == 0 {
		f.check(os.Chtimes(path, time.Time{}, time.Unix(1e9, 0)))
	}
}

func (f *folder) contents() map[string]string {
	all := map[string]string{}
	f.check(fs.WalkDir(os.DirFS(f.dir), ".", func(name string, e fs.DirEntry, err error) error {
		if err != nil || e.IsDir() {
			return err
		}
		b, err := os.ReadFile(filepath.Join(f.dir, name))
		all[name] = string(b)
		return err
	}))
	return all
}

// glob returns what the shell makes of *.
func (f *folder) glob() []string {
	names, err := fs.Glob(os.DirFS(f.dir), "*")
	f.check(err)
	return names
}

func (f *folder) pick(names []string) string { return names[f.rng.IntN(len(names))] }

func (f *folder) anyFile() string { return f.pick(slices.Sorted(maps.Keys(f.contents()))) }

func (f *folder) run(args ...string) (status int, output string) {
	cmd := exec.Command(*testedCommand, args...)
	cmd.Dir = f.dir
	cmd.Env = append(os.Environ(), "XDG_STATE_HOME="+f.state)
	out, err := cmd.CombinedOutput()
	f.tell("$ rsmend %s\n%s", strings.Join(args, " "), out)
	if err != nil && !errors.As(err, new(*exec.ExitError)) {
		f.fail("the command did not start: %v", err)
	}
	if bytes.Contains(out, []byte("goroutine ")) {
		f.fail("the command crashed: %v", err)
	}
	return cmd.ProcessState.ExitCode(), string(out)
}

func (f *folder) tell(format string, args ...any) {
	f.history = append(f.history, fmt.Sprintf(format, args...))
}

func (f *folder) fail(format string, args ...any) {
	f.t.Fatalf("%s\n%s", strings.Join(f.history, "\n"), fmt.Sprintf(format, args...))
}

func (f *folder) check(err error) {
	f.t.Helper()
	if err != nil {
		f.t.Fatal(err)
	}
}
