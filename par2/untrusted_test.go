package par2

import (
	"bytes"
	"crypto/md5"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

// forge returns a set of one file of a slice, whose recovery slice is that itself.
func forge(name string, change func(*set)) []byte {
	data := []byte("text")
	f := &file{name: name, size: 4, sum: md5.Sum(data), slices: []slice{{checksum: checksum{md5.Sum(data), 1}}}}
	s := &set{sliceSize: 4, files: []*file{f}}
	if change != nil {
		change(s)
	}
	s.marshal()
	return slices.Concat(append(s.describing, newPacket(s.id, recoveryKind, append(make([]byte, 4), data...)))...)
}

func TestNamesStayInside(t *testing.T) {
	f := newFolder(t, contents{"set.par2": forge(`dir\safe`, nil)})
	if f.expect(Repairable, Repaired); string(f.all()["dir/safe"]) != "text" {
		t.Fatal("the forged set does not work")
	}
	outside := filepath.Dir(f.dir)
	check(t, os.Symlink("..", f.path("up")))
	check(t, os.Symlink(filepath.Join(outside, "evil"), f.path("link")))
	for _, name := range []string{"../evil", `..\evil`, "dir/../../evil", filepath.Join(outside, "evil"), `C:\evil`, "up/evil", "link", "", ".", "dir", "a\x00b", "set.par2"} {
		f.write("set.par2", forge(name, nil))
		before := f.all()
		f.expect(Uncorrectable, Uncorrectable)
		f.holds(before)
		if entries, err := os.ReadDir(outside); err != nil || len(entries) != 1 {
			t.Fatalf("%q reached outside: %v, %v", name, entries, err)
		}
	}
}

func TestOnlyTheRightMD5IsWritten(t *testing.T) {
	f := newFolder(t, contents{"a": []byte("mine"), "set.par2": forge("a", func(s *set) { s.files[0].sum[0]++ })})
	before := f.all()
	f.expect(Uncorrectable, Uncorrectable)
	f.holds(before)
}

func TestLimits(t *testing.T) {
	for name, data := range map[string][]byte{
		"text":         []byte("not a set"),
		"no slice":     forge("a", func(s *set) { s.sliceSize = 0 }),
		"huge slice":   forge("a", func(s *set) { s.sliceSize = 1 << 40 }),
		"huge file":    forge("a", func(s *set) { s.files[0].size = 1 << 62 }),
		"many slices":  forge("a", func(s *set) { s.files[0].size = 1 << 30 }),
		"endless name": forge(string(bytes.Repeat([]byte("a"), 5000)), nil),
	} {
		f := newFolder(t, contents{"set.par2": data})
		if _, err := Repair(t.Context(), f.path("set.par2"), Options{}); !errors.Is(err, ErrFormat) {
			t.Errorf("%s: %v", name, err)
		}
	}
	f := newFolder(t, contents{"set.par2": forge("a", nil)[92:]})
	if _, err := Verify(t.Context(), f.path("set.par2"), Options{}); !errors.Is(err, ErrUncorrectable) {
		t.Errorf("without a main packet: %v", err)
	}
}

// FuzzPackets seals the packets again after they are changed, or few would pass their MD5.
func FuzzPackets(f *testing.F) {
	f.Add(forge("a", nil), true)
	f.Add(bytes.Repeat(forge("dir/b", nil), 3), false)
	f.Add(bytes.Repeat([]byte(magic+"\x00\x01\x00\x00\x00\x00\x00\x00"), 100), false)
	f.Fuzz(func(t *testing.T, data []byte, seal bool) {
		var id digest
		for rest := bytes.Clone(data); seal && len(rest) >= headerSize; {
			h := packet(rest).header()
			if !h.fits(int64(len(rest))) {
				break
			} else if h.kind() == mainKind {
				id = md5.Sum(rest[headerSize:h.length()])
			}
			data = slices.Concat(data[:len(data)-len(rest)], newPacket(id, h.kind(), rest[headerSize:h.length()]), rest[h.length():])
			rest = rest[h.length():]
		}
		dir := newFolder(t, contents{"set.par2": data, "a": []byte("tent")})
		before := dir.all()
		if report, err := Verify(t.Context(), dir.path("set.par2"), Options{}); err == nil && len(report.Lines()) == 0 {
			t.Error("neither a report nor an error")
		}
		dir.holds(before)
	})
}
