package par2

import (
	"bytes"
	"crypto/md5"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/rsmend/rsmend/par2/internal/format"
)

// forge returns a set of one file of a slice, whose recovery slice is that itself.
func forge(name string, change func(*format.Set)) []byte {
	data := []byte("text")
	f := &format.FileDesc{Name: name, Size: 4, Sum: md5.Sum(data), Sliced: true}
	set := &format.Set{SliceSize: 4, Files: []*format.FileDesc{f}}
	set.MakeChecksums().Put(0, format.Checksum{MD5: md5.Sum(data), CRC: 1})
	if change != nil {
		change(set)
	}
	set.Encode()
	var volume []byte
	for _, slot := range set.Layout(0) {
		volume = append(volume, slot.Packet...)
	}
	// Without its last packet, the creator's, the set is not taken for one of ours.
	volume = volume[:bytes.LastIndex(volume, []byte(format.Magic))]
	const exponent = "\x00\x00\x00\x00"
	return append(volume, format.NewPacket(set.ID, format.RecoveryKind, append([]byte(exponent), data...))...)
}

func TestNamesStayInside(t *testing.T) {
	f := newFixture(t, contents{"set.par2": forge(`dir\safe`, nil)})
	f.expect(Repairable, Repaired)
	if got := f.all()["dir/safe"]; string(got) != "text" {
		t.Fatalf("a harmless forged set restores %q, want text", got)
	}
	outside := filepath.Dir(f.dir)
	check(t, os.Symlink("..", f.path("up")))
	check(t, os.Symlink(filepath.Join(outside, "evil"), f.path("link")))
	for _, name := range []string{
		"../evil", `..\evil`, "dir/../../evil", filepath.Join(outside, "evil"), `C:\evil`,
		"up/evil", "link", "", ".", "dir", "a\x00b", "set.par2",
	} {
		f.write("set.par2", forge(name, nil))
		before := f.all()
		f.expect(Uncorrectable, Uncorrectable)
		f.holds(before)
		entries, err := os.ReadDir(outside)
		check(t, err)
		if len(entries) != 1 {
			t.Fatalf("after %q the directory above has %v, want only the set's", name, entries)
		}
	}
}

func TestOnlyTheRightMD5IsWritten(t *testing.T) {
	wrongSum := forge("a", func(s *format.Set) { s.Files[0].Sum[0]++ })
	f := newFixture(t, contents{"a": []byte("mine"), "set.par2": wrongSum})
	before := f.all()
	f.expect(Uncorrectable, Uncorrectable)
	f.holds(before)
}

func TestLimits(t *testing.T) {
	for name, data := range map[string][]byte{
		"text":         []byte("not a set"),
		"no slice":     forge("a", func(s *format.Set) { s.SliceSize = 0 }),
		"huge slice":   forge("a", func(s *format.Set) { s.SliceSize = 1 << 40 }),
		"huge file":    forge("a", func(s *format.Set) { s.Files[0].Size = 1 << 62 }),
		"many slices":  forge("a", func(s *format.Set) { s.Files[0].Size = 1 << 30 }),
		"endless name": forge(string(bytes.Repeat([]byte("a"), 5000)), nil),
	} {
		f := newFixture(t, contents{"set.par2": data})
		if _, err := Repair(t.Context(), f.path("set.par2"), Options{}); !errors.Is(err, ErrFormat) {
			t.Errorf("%s: Repair gave %v, want ErrFormat", name, err)
		}
	}
	const mainPacketBytes = 92
	f := newFixture(t, contents{"set.par2": forge("a", nil)[mainPacketBytes:]})
	if _, err := Verify(t.Context(), f.path("set.par2"), Options{}); !errors.Is(err, ErrUncorrectable) {
		t.Errorf("without a main packet, Verify gave %v, want ErrUncorrectable", err)
	}
}

// sealed gives the packets that begin a volume their MD5s, and the ID of the last main packet.
func sealed(volume []byte) []byte {
	var result []byte
	var id format.Digest
	for len(volume) >= format.HeaderSize {
		h := format.Packet(volume).Header()
		if !h.Fits(int64(len(volume))) {
			break
		}
		body := volume[format.HeaderSize:h.Length()]
		if h.Kind() == format.MainKind {
			id = md5.Sum(body)
		}
		result = append(result, format.NewPacket(id, h.Kind(), body)...)
		volume = volume[h.Length():]
	}
	return append(result, volume...)
}

// FuzzPackets seals the packets again after they are changed, or few would pass their MD5.
func FuzzPackets(f *testing.F) {
	f.Add(forge("a", nil), true)
	f.Add(bytes.Repeat(forge("dir/b", nil), 3), false)
	f.Add(bytes.Repeat([]byte(format.Magic+"\x00\x01\x00\x00\x00\x00\x00\x00"), 100), false)
	f.Fuzz(func(t *testing.T, data []byte, seal bool) {
		if seal {
			data = sealed(data)
		}
		dir := newFixture(t, contents{"set.par2": data, "a": []byte("tent")})
		before := dir.all()
		report, err := Verify(t.Context(), dir.path("set.par2"), Options{})
		if err == nil && len(report.Lines()) == 0 {
			t.Error("Verify gave neither a report nor an error, want one")
		}
		dir.holds(before)
	})
}

func TestNamesThatPromiseTooMuch(t *testing.T) {
	f := protected(t, mixed(), mixedPlan)
	for i := range 10 {
		f.write(fmt.Sprintf("set.vol%d+65000.par2", i), nil)
	}
	before := f.all()
	if _, err := Repair(t.Context(), f.path("set.par2"), Options{}); !errors.Is(err, errTooManyPromised) {
		t.Errorf("Repair gave %v, want %v", err, errTooManyPromised)
	}
	f.holds(before)
}
