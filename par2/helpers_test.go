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
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

type contents map[string][]byte

// A folder has some files, and their set "set.par2".
type folder struct {
	t    *testing.T
	dir  string
	want contents // with the volumes
	rng  rstest.Rand
}

func newFolder(t *testing.T, files contents) *folder {
	f := &folder{t: t, dir: filepath.Join(t.TempDir(), "within"), rng: rstest.NewRand(1)}
	for name, data := range files {
		f.write(name, data)
	}
	return f
}

func protected(t *testing.T, files contents, p Plan) *folder {
	f := newFolder(t, files)
	_, err := Protect(t.Context(), f.path("set.par2"), []string{f.dir}, p, Options{})
	check(t, err)
	f.want = f.all()
	return f
}

func (f *folder) path(name string) string { return filepath.Join(f.dir, name) }

// write leaves the file older than any set, as rot would.
func (f *folder) write(name string, data []byte) {
	check(f.t, os.MkdirAll(filepath.Dir(f.path(name)), 0o777))
	check(f.t, os.WriteFile(f.path(name), data, 0o666))
	if !strings.HasSuffix(name, suffix) {
		check(f.t, os.Chtimes(f.path(name), time.Time{}, time.Unix(1e9, 0)))
	}
}

func (f *folder) edit(name string, change func([]byte) []byte) {
	data, err := os.ReadFile(f.path(name))
	check(f.t, err)
	f.write(name, change(data))
}

func (f *folder) remove(names ...string) {
	for _, name := range names {
		check(f.t, os.RemoveAll(f.path(name)))
	}
}

func (f *folder) rename(from, to string) { check(f.t, os.Rename(f.path(from), f.path(to))) }

// rot changes one byte in so many, in the files whose names have a suffix.
func (f *folder) rot(every int, suffix string) {
	for _, name := range slices.Sorted(maps.Keys(f.all())) {
		if strings.HasSuffix(name, suffix) {
			f.edit(name, func(b []byte) []byte {
				for at := int(f.rng.ExpFloat64() * float64(every)); at < len(b); at += 1 + int(f.rng.ExpFloat64()*float64(every)) {
					b[at] ^= byte(1 + f.rng.IntN(255))
				}
				return b
			})
		}
	}
}

func (f *folder) all() contents {
	all := contents{}
	check(f.t, filepath.WalkDir(f.dir, func(path string, e fs.DirEntry, err error) error {
		if err == nil && e.Type().IsRegular() {
			all[filepath.ToSlash(path[len(f.dir)+1:])], err = os.ReadFile(path)
		}
		return err
	}))
	return all
}

func (f *folder) holds(want contents) {
	f.t.Helper()
	got := f.all()
	for name := range maps.Keys(want) {
		if data, ok := got[name]; !ok || !bytes.Equal(data, want[name]) {
			f.t.Errorf("%q is wrong or missing", name)
		}
		delete(got, name)
	}
	if len(got) > 0 {
		f.t.Errorf("left over: %q", slices.Collect(maps.Keys(got)))
	}
}

// expect verifies, which must change nothing, and then repairs.
func (f *folder) expect(verified, repaired Status) *Report {
	f.t.Helper()
	before := f.all()
	report, err := Verify(f.t.Context(), f.path("set.par2"), Options{})
	if check(f.t, err); report.Status != verified {
		f.t.Errorf("Verify says %q, want %s", report.Lines(), verified)
	}
	f.holds(before)
	report, err = Repair(f.t.Context(), f.path("set.par2"), Options{})
	if check(f.t, err); report.Status != repaired {
		f.t.Errorf("Repair says %q, want %s", report.Lines(), repaired)
	}
	return report
}

// mends expects every file and volume to come back, beside some strangers. Each file that was
// there must have been kept, until it is purged.
func (f *folder) mends(strangers ...string) *Report {
	f.t.Helper()
	before := f.all()
	report := f.expect(Repairable, Repaired)
	f.remove(strangers...)
	after := f.all()
	for _, d := range report.Damaged {
		old, existed := before[d.Name]
		if kept, ok := after[d.Backup]; ok != existed || !bytes.Equal(kept, old) {
			f.t.Errorf("%q existed: %v; but its backup %q has %d bytes of %d", d.Name, existed, d.Backup, len(kept), len(old))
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
