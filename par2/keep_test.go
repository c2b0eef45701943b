package par2

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestANeighbouringSetIsNotTaken(t *testing.T) {
	f := protected(t, contents{"a": random(1, 5000)}, Plan{Percent: 20, SliceSize: 100})
	f.write("b", random(2, 5000))
	_, err := Protect(t.Context(), f.path("set.tar.par2"), []string{f.path("b")}, Plan{SliceSize: 100}, Options{})
	check(t, err)
	f.want = f.all()
	f.edit("a", hole(10, 4))
	f.write("set.par2", nil)
	f.mends()
	for name := range f.want {
		if name == "set.par2" || strings.HasPrefix(name, "set.vol") {
			f.remove(name)
		}
	}
	if _, err := Verify(t.Context(), f.path("set.par2"), Options{}); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("with no volume left: %v", err)
	}
}

func TestWhatIsLeftOfALostFileIsKept(t *testing.T) {
	f := protected(t, contents{"a": random(1, 20_000), "b": random(2, 20_000)}, Plan{SliceSize: 1000})
	f.edit("a", hole(5000, 9000))
	left := f.all()["a"]
	f.write("a", f.want["b"])
	f.write("b", left)
	f.expect(Uncorrectable, Uncorrectable)
	if got := f.all(); !bytes.Equal(got["b"], f.want["b"]) || !bytes.Equal(got["b.1"], left) {
		t.Error("b is wrong, or the remains of a are gone")
	}
}

func TestALongerFileIsKeptUnderAFreeName(t *testing.T) {
	long := strings.Repeat("n", 255)
	f := protected(t, contents{"log": random(1, 5000), "log.1": random(2, 100), long: random(3, 500)}, Plan{Percent: 20, SliceSize: 100})
	f.remove("log.1")
	for name, kept := range map[string]string{"log": "log.2", long: long[:longestStem] + ".1"} {
		f.want[kept] = append(slices.Clone(f.want[name]), "more"...)
		f.write(name, f.want[kept])
		check(t, os.Chtimes(f.path(name), time.Time{}, time.Unix(1e9, 0)))
	}
	f.expect(Repairable, Repaired)
	f.holds(f.want)
}

func TestOddPathsStopNothingElse(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs links, and a backslash in a name")
	}
	f := protected(t, contents{`a\b`: random(1, 500), "sub/c": random(2, 100), "d": random(3, 5000)}, Plan{Percent: 50, SliceSize: 100})
	f.remove(`a\b`, "sub")
	check(t, os.Symlink("gone", f.path("sub")))
	check(t, os.Symlink(t.TempDir(), f.path("set.vol99+1.par2")))
	report := f.expect(Repairable, Uncorrectable)
	if !bytes.Equal(f.all()[`a\b`], f.want[`a\b`]) || !slices.Equal(report.Skipped, []string{"set.vol99+1.par2"}) {
		t.Errorf("%q, skipping %q", report.Lines(), report.Skipped)
	}
}
