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
		t.Errorf("with no volume left, Verify gave %v, want fs.ErrNotExist", err)
	}
}

func TestWhatIsLeftOfALostFileIsKept(t *testing.T) {
	f := protected(t, contents{"a": random(1, 20_000), "b": random(2, 20_000)}, Plan{SliceSize: 1000})
	f.edit("a", hole(5000, 9000))
	left := f.all()["a"]
	f.write("a", f.want["b"])
	f.write("b", left)
	check(t, f.expect(Uncorrectable, Uncorrectable).Purge())
	got := f.all()
	if !bytes.Equal(got["b"], f.want["b"]) {
		t.Errorf("b is wrong, with %d bytes; want it repaired", len(got["b"]))
	}
	if !bytes.Equal(got["b.1"], left) {
		t.Errorf("b.1 has %d bytes, want the %d that were left of a", len(got["b.1"]), len(left))
	}
}

func TestALongerFileIsKeptUnderAFreeName(t *testing.T) {
	long := strings.Repeat("n", 255)
	files := contents{"log": random(1, 5000), "log.1": random(2, 100), long: random(3, 500)}
	f := protected(t, files, Plan{Percent: 20, SliceSize: 100})
	f.remove("log.1")
	for name, kept := range map[string]string{"log": "log.2", long: long[:244] + ".1"} {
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
	files := contents{`a\b`: random(1, 500), "sub/c": random(2, 100), "d": random(3, 5000)}
	f := protected(t, files, Plan{Percent: 50, SliceSize: 100})
	f.remove(`a\b`, "sub")
	check(t, os.Symlink("gone", f.path("sub")))
	check(t, os.Symlink(t.TempDir(), f.path("set.vol99+1.par2")))
	report := f.expect(Uncorrectable, Uncorrectable)
	if !bytes.Equal(f.all()[`a\b`], f.want[`a\b`]) {
		t.Errorf("Repair says %q, want the name with a backslash restored", report.Lines())
	}
	if want := []string{"set.vol99+1.par2"}; !slices.Equal(report.Skipped, want) {
		t.Errorf("Repair skipped %q, want %q", report.Skipped, want)
	}
}

func TestWhatAVolumeHeldIsKept(t *testing.T) {
	const name = "set.vol03+04.par2"
	other := protected(t, contents{"x": random(5, 300)}, Plan{SliceSize: 400}).want["set.par2"]
	endWithNote := func(b []byte) []byte { return append(b[:2000], "my only note"...) }
	overwrite := func(b []byte) []byte { copy(b[100:], other); return b }
	archive := func(b []byte) []byte { return slices.Concat(random(7, 512), b) }
	for what, c := range map[string]struct {
		change       func([]byte) []byte
		kept, purged bool
	}{
		"rot":                        {change: func(b []byte) []byte { b[0]++; b[999]++; return b }},
		"a hole":                     {change: hole(100, 3000)},
		"blank":                      {change: blank},
		"truncated":                  {change: cut(1000, 1e6)},
		"bytes deleted":              {change: cut(1000, 1100)},
		"data inserted":              {change: insert(1000, 100), kept: true, purged: true},
		"data in place of its end":   {change: endWithNote, kept: true, purged: true},
		"another set written on it":  {change: overwrite, kept: true, purged: true},
		"another file":               {change: func([]byte) []byte { return []byte("my only note") }, kept: true},
		"another file of its size":   {change: func(b []byte) []byte { return random(6, len(b)) }, kept: true},
		"an archive that holds this": {change: archive, kept: true},
	} {
		t.Run(what, func(t *testing.T) {
			f := protected(t, mixed(), mixedPlan)
			f.edit(name, c.change)
			if c.kept {
				f.want[name+".1"] = f.all()[name]
			}
			report := f.expect(Repairable, Repaired)
			f.holds(f.want)
			check(t, report.Purge())
			if c.purged {
				delete(f.want, name+".1")
			}
			f.holds(f.want)
		})
	}
}

func TestAnArchiveIsNoVolume(t *testing.T) {
	f := protected(t, mixed(), mixedPlan)
	f.want["backup.tar"] = slices.Concat(make([]byte, 512), f.want["set.par2"], random(5, 9000))
	f.write("backup.tar", f.want["backup.tar"])
	if IsVolume(f.path("backup.tar")) {
		t.Error("IsVolume is true of an archive, want false")
	}
	if _, err := Repair(t.Context(), f.path("backup.tar"), Options{}); !errors.Is(err, ErrFormat) {
		t.Errorf("Repair gave %v, want ErrFormat", err)
	}
	f.holds(f.want)
}

func TestANewSetKeepsStrangers(t *testing.T) {
	f := protected(t, mixed(), mixedPlan)
	f.write("set.vol00+01.par2", []byte("a note"))
	f.write("set.vol90+10.par2", []byte("another"))
	plan := Plan{SliceSize: 400, Percent: 12, Replace: true}
	report, err := Protect(t.Context(), f.path("set.par2"), []string{f.dir}, plan, Options{})
	check(t, err)
	f.want["set.vol00+01.par2.1"] = []byte("a note")
	f.want["set.vol90+10.par2.1"] = []byte("another")
	f.holds(f.want)
	if len(report.Kept) != 2 {
		t.Errorf("the report names %q as kept, want two", report.Kept)
	}
}

func TestOnlyRotKeepsItsTime(t *testing.T) {
	old, late := time.Unix(1e9, 0), time.Now().Add(time.Hour).Truncate(time.Second)
	for what, c := range map[string]struct {
		change func([]byte) []byte
		time   time.Time
		keeps  bool
	}{
		"rot":          {change: hole(10, 10), time: old, keeps: true},
		"an edit":      {change: hole(10, 10), time: late},
		"longer":       {change: insert(10, 10), time: old},
		"another file": {change: func(b []byte) []byte { return random(8, len(b)) }, time: old},
	} {
		f := protected(t, contents{"a": random(1, 5000)}, Plan{Percent: 100, SliceSize: 100})
		f.edit("a", c.change)
		check(t, os.Chtimes(f.path("a"), time.Time{}, c.time))
		f.mends()
		info, err := os.Stat(f.path("a"))
		check(t, err)
		if got := info.ModTime().Equal(c.time); got != c.keeps {
			t.Errorf("%s: it keeps its time: %v, want %v", what, got, c.keeps)
		}
	}
}

func TestALostFileIsNoMoreReadable(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs permissions")
	}
	for _, closed := range []string{"dir", "dir/secret"} {
		f := newFixture(t, contents{"dir/secret": random(1, 5000)})
		check(t, os.Chmod(f.path(closed), 0o700))
		_, err := Protect(t.Context(), f.path("set.par2"), []string{f.dir}, Plan{Percent: 100, SliceSize: 100}, Options{})
		check(t, err)
		f.remove("dir")
		f.expect(Repairable, Repaired)
		for _, name := range []string{"set.vol00+01.par2", "dir", "dir/secret"} {
			info, err := os.Stat(f.path(name))
			check(t, err)
			if info.Mode().Perm()&0o077 != 0 {
				t.Errorf("with %s closed, %s has the mode %v, want it private", closed, name, info.Mode())
			}
		}
	}
}
