package par2

import (
	"bytes"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/par2/internal/format"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

type contents map[string][]byte

// A fixture is a folder with some files, and their set "set.par2".
type fixture struct {
	t    *testing.T
	dir  string
	want contents // with the volumes
	rng  rstest.Rand
}

func newFixture(t *testing.T, files contents) *fixture {
	f := &fixture{t: t, dir: filepath.Join(t.TempDir(), "within"), rng: rstest.NewRand(1)}
	for name, data := range files {
		f.write(name, data)
	}
	return f
}

func protected(t *testing.T, files contents, p Plan) *fixture {
	f := newFixture(t, files)
	_, err := Protect(t.Context(), f.path("set.par2"), []string{f.dir}, p, Options{})
	check(t, err)
	f.want = f.all()
	return f
}

func (f *fixture) path(name string) string { return filepath.Join(f.dir, name) }

// write leaves the file older than any set, as rot would.
func (f *fixture) write(name string, data []byte) {
	check(f.t, os.MkdirAll(filepath.Dir(f.path(name)), 0o777))
	check(f.t, os.WriteFile(f.path(name), data, 0o666))
	if !strings.HasSuffix(name, format.Suffix) {
		check(f.t, os.Chtimes(f.path(name), time.Time{}, time.Unix(1e9, 0)))
	}
}

func (f *fixture) edit(name string, change func([]byte) []byte) {
	data, err := os.ReadFile(f.path(name))
	check(f.t, err)
	f.write(name, change(data))
}

func (f *fixture) remove(names ...string) {
	for _, name := range names {
		check(f.t, os.RemoveAll(f.path(name)))
	}
}

func (f *fixture) rename(from, to string) { check(f.t, os.Rename(f.path(from), f.path(to))) }

// rot changes one byte in so many, in the files whose names have a suffix.
func (f *fixture) rot(every int, suffix string) {
	distance := func() int { return int(f.rng.ExpFloat64() * float64(every)) }
	for _, name := range slices.Sorted(maps.Keys(f.all())) {
		if !strings.HasSuffix(name, suffix) {
			continue
		}
		f.edit(name, func(b []byte) []byte {
			for at := distance(); at < len(b); at += 1 + distance() {
				b[at] ^= byte(1 + f.rng.IntN(255))
			}
			return b
		})
	}
}

func (f *fixture) all() contents {
	all := contents{}
	check(f.t, filepath.WalkDir(f.dir, func(path string, e fs.DirEntry, err error) error {
		if err == nil && e.Type().IsRegular() {
			all[filepath.ToSlash(path[len(f.dir)+1:])], err = os.ReadFile(path)
		}
		return err
	}))
	return all
}

func (f *fixture) holds(want contents) {
	f.t.Helper()
	got := f.all()
	for name := range maps.Keys(want) {
		data, ok := got[name]
		switch {
		case !ok:
			f.t.Errorf("%q is missing, want %d bytes", name, len(want[name]))
		case !bytes.Equal(data, want[name]):
			f.t.Errorf("%q has %d bytes, which are not the %d that are wanted", name, len(data), len(want[name]))
		}
		delete(got, name)
	}
	if len(got) > 0 {
		f.t.Errorf("%q are left over, want no other files", slices.Collect(maps.Keys(got)))
	}
}

// expect verifies, which must change nothing, and then repairs.
func (f *fixture) expect(verified, repaired Status) *Report {
	f.t.Helper()
	before := f.all()
	report, err := Verify(f.t.Context(), f.path("set.par2"), Options{})
	check(f.t, err)
	if report.Status != verified {
		f.t.Errorf("Verify says %q, want %s", report.Lines(), verified)
	}
	f.holds(before)
	report, err = Repair(f.t.Context(), f.path("set.par2"), Options{})
	check(f.t, err)
	if report.Status != repaired {
		f.t.Errorf("Repair says %q, want %s", report.Lines(), repaired)
	}
	return report
}

// mends expects every file and volume to come back, beside some other files. Each file that was
// there must have been kept, until it is purged.
func (f *fixture) mends(others ...string) *Report {
	f.t.Helper()
	before := f.all()
	report := f.expect(Repairable, Repaired)
	f.remove(others...)
	after := f.all()
	for _, d := range report.Damaged {
		old, existed := before[d.Name]
		kept, hasBackup := after[d.Backup]
		if hasBackup != existed {
			f.t.Errorf("%q has a backup: %v, want %v", d.Name, hasBackup, existed)
		}
		if !bytes.Equal(kept, old) {
			f.t.Errorf("the backup %q has %d bytes, which are not the %d of %q", d.Backup, len(kept), len(old), d.Name)
		}
	}
	check(f.t, report.Purge())
	f.holds(f.want)
	return report
}

func random(seed, n int) []byte { return rstest.NewRand(uint64(seed)).Bytes(n) }

// mixed has files of awkward kinds, in 257 slices of 400 bytes.
func mixed() contents {
	return contents{
		"long": random(1, 60_001), "dir/other": random(2, 30_000), "dir/sub/tiny": {7}, "empty": {},
		"twin one": random(3, 1234), "twin two": random(3, 1234),
		"sparse": slices.Concat(make([]byte, 4000), random(4, 500), make([]byte, 4300)),
	}
}

var mixedPlan = Plan{SliceSize: 400, Percent: 12}
