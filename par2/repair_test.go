package par2

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rsmend/rsmend/internal/cli"
	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/kernels"
	"github.com/rsmend/rsmend/par2/internal/format"
)

func cut(from, to int) func([]byte) []byte {
	return func(b []byte) []byte { return slices.Delete(b, from, min(to, len(b))) }
}

func insert(at, n int) func([]byte) []byte {
	return func(b []byte) []byte { return slices.Insert(b, at, random(9, n)...) }
}

func hole(at, n int) func([]byte) []byte {
	return func(b []byte) []byte { clear(b[at:][:n]); return b }
}

func blank(b []byte) []byte {
	clear(b)
	return b
}

// usualDamage is what every PAR2 program repairs, in a mixed folder.
var usualDamage = map[string]func(*fixture){
	"missing":   func(f *fixture) { f.remove("dir/sub", "twin two", "sparse") },
	"truncated": func(f *fixture) { f.edit("long", cut(50_100, 1e6)) },
	"extended":  func(f *fixture) { f.edit("long", insert(60_001, 5000)); f.edit("dir/sub/tiny", insert(1, 1)) },
	"hole":      func(f *fixture) { f.edit("long", hole(1000, 11_000)) },
	"inserted":  func(f *fixture) { f.edit("long", insert(5, 3)) },
	"deleted":   func(f *fixture) { f.edit("long", cut(777, 1900)); f.edit("dir/other", cut(0, 1)) },
	"shifted":   func(f *fixture) { f.edit("long", insert(100, 9)); f.edit("long", cut(59_000, 59_009)) },
	"swapped":   func(f *fixture) { f.rename("long", "x"); f.rename("dir/other", "long"); f.rename("x", "dir/other") },
	"lost volumes": func(f *fixture) {
		f.remove("set.vol01+02.par2", "set.vol07+08.par2", "twin one", "twin two")
		f.edit("long", hole(0, 4000))
	},
}

func TestUsualDamage(t *testing.T) {
	for name, damage := range usualDamage {
		t.Run(name, func(t *testing.T) {
			f := protected(t, mixed(), mixedPlan)
			damage(f)
			if f.mends().Scattered {
				t.Error("it took the decoding of columns, want whole slices rebuilt")
			}
			f.expect(Clean, Clean)
		})
	}
}

func TestEveryBackend(t *testing.T) {
	files := contents{"a": random(1, 200_003)}
	want := protected(t, files, Plan{Slices: 300, Percent: 10}).want
	rstest.EachBackend(t, func(t *testing.T, b kernels.Backend) {
		t.Setenv("RSMEND_BACKEND", b.String())
		f := protected(t, files, Plan{Slices: 300, Percent: 10})
		f.holds(want)
		f.edit("a", hole(5000, 15_000))
		f.mends()
		f.rot(500, "a")
		f.mends()
	})
}

func TestRenamed(t *testing.T) {
	f := protected(t, mixed(), mixedPlan)
	f.rename("dir", "moved")
	f.rename("long", "\xff\xfe")
	f.edit("\xff\xfe", cut(40_000, 40_100))
	f.remove("empty")
	report := f.mends("moved", "\xff\xfe")
	if got := report.Damaged[0]; got.FoundIn != "moved/other" {
		t.Errorf("%s was found in %q, want moved/other", got.Name, got.FoundIn)
	}
}

func TestOddNames(t *testing.T) {
	files := contents{"caf\xe9/\x1b[2J\n": random(1, 900), `back\slash`: random(2, 9000), "日本語": random(3, 5)}
	f := protected(t, files, Plan{Percent: 30})
	f.remove("caf\xe9", "日本語")
	f.edit(`back\slash`, hole(3, 3))
	f.mends()
}

func TestScatteredRot(t *testing.T) {
	size, every := 2000*1000, 10_000
	if testing.Short() {
		size, every = 2000*40, 1000
	}
	for name, also := range map[string]func(*fixture){
		"alone":             func(*fixture) {},
		"with a lost file":  func(f *fixture) { f.remove("small") },
		"with a hole":       func(f *fixture) { f.edit("big", hole(size/2+3, size/200)) },
		"with lost volumes": func(f *fixture) { f.remove("set.vol003+04.par2", "set.par2") },
	} {
		t.Run(name, func(t *testing.T) {
			files := contents{"big": random(1, size-size/250), "small": random(2, size/250)}
			f := protected(t, files, Plan{SliceSize: int64(size / 2000)})
			also(f)
			f.rot(every, "")
			report := f.mends()
			if !report.Scattered && !testing.Short() {
				t.Errorf("Repair says %q, want the damage scattered", report.Lines())
			}
		})
	}
}

// Each column has exactly as many errors as it can bear, and then one has one more.
func TestTheLimitOfAColumn(t *testing.T) {
	f := protected(t, contents{"a": random(1, 200*64), "b": random(2, 64*64)}, Plan{SliceSize: 64, Percent: 7.5})
	spoil := func(b []byte) []byte {
		for column := 0; column < 62; column += 2 {
			for _, slice := range f.rng.Perm(200)[:10] {
				b[slice*64+column]++
			}
		}
		return b
	}
	f.edit("a", spoil)
	f.mends()

	f.edit("a", spoil)
	f.edit("a", func(b []byte) []byte {
		for slice := range 11 {
			b[slice*64+62]++
		}
		return b
	})
	f.edit("b", insert(64*64, 5))
	f.want["a"] = f.all()["a"]
	f.want["b.1"] = f.all()["b"]
	report := f.expect(Uncorrectable, Uncorrectable)
	if report.Damaged[0].Reason == "" {
		t.Errorf("Repair says %q, want a reason for a", report.Lines())
	}
	if got := report.Damaged[1].Status; got != Repaired {
		t.Errorf("b is %s, want %s", got, Repaired)
	}
	f.holds(f.want)
}

// With no recovery slice to spare, every column decodes. The larger file is past what Verify holds.
func TestVerifyPromisesOnlyWhatRepairDoes(t *testing.T) {
	for _, sliceSize := range []int{1000, maxRehearsed / 4} {
		if testing.Short() && sliceSize > 1000 {
			continue
		}
		f := protected(t, contents{"a": random(1, 10*sliceSize-7)}, Plan{SliceSize: int64(sliceSize), Percent: 50})
		f.edit("a", cut(5*sliceSize, 1e9))
		f.mends()
		f.edit("a", func(b []byte) []byte {
			for slice := range 10 {
				b[slice*sliceSize+2*slice]++
			}
			return b
		})
		f.mends()
		f.edit("a", cut(5*sliceSize, 1e9))
		f.edit("a", hole(0, 4))
		f.expect(Uncorrectable, Uncorrectable)
	}
}

// Where two locators have the same 255th power, exponents 0 and 255 say the same of their slices.
func TestASingularChoice(t *testing.T) {
	f := protected(t, contents{"a": random(1, 4*600)}, Plan{SliceSize: 4, Percent: 50})
	j, err := startJob(t.Context(), f.path("set.par2"), Options{})
	check(t, err)
	defer j.close()
	set, err := j.loader().load("set.par2")
	check(t, err)
	code := j.newCode(set.description)
	other := 1
	for code.Coefficient(other, 255) != code.Coefficient(0, 255) {
		other++
	}
	if code.Eliminate([]int{0, other}, []uint32{0, 255}) != nil {
		t.Fatalf("exponents 0 and 255 determine slices 0 and %d, want them singular", other)
	}
	for _, v := range set.volumes[2:9] {
		f.remove(v.source.Path)
	}
	f.remove("set.par2")
	f.edit("a", hole(0, 4))
	f.edit("a", hole(4*other, 4))
	f.mends()
}

func TestTheSetIsMended(t *testing.T) {
	for name, damage := range map[string]func(*fixture){
		"index lost":       func(f *fixture) { f.remove("set.par2") },
		"index blank":      func(f *fixture) { f.edit("set.par2", blank) },
		"volume truncated": func(f *fixture) { f.edit("set.vol07+08.par2", cut(468, 1e6)) },
		"volume shifted":   func(f *fixture) { f.edit("set.vol03+04.par2", insert(600, 1)) },
		"every copy":       func(f *fixture) { f.rot(300, ".par2") },
	} {
		t.Run(name, func(t *testing.T) {
			f := protected(t, mixed(), mixedPlan)
			damage(f)
			f.mends()
		})
	}
}

func TestUnknownPacketsAndUpperCase(t *testing.T) {
	f := protected(t, mixed(), mixedPlan)
	h := format.Packet(f.want["set.par2"]).Header()
	invented := format.NewPacket(h.Set(), format.KindPrefix+"Invented", []byte("hello"))
	f.edit("set.vol01+02.par2", func(b []byte) []byte { return slices.Concat(invented, b) })
	f.rename("set.vol15+16.par2", "set.VOL15+16.PAR2")
	f.expect(Clean, Clean)
	f.edit("long", hole(0, 12_000))
	f.edit("set.vol01+02.par2", hole(200, 4))
	f.expect(Repairable, Repaired)
	if !bytes.Contains(f.all()["set.vol01+02.par2"], invented) {
		t.Error("the mended volume lacks the unknown packet, want it carried over")
	}
}

func TestAnEditIsKept(t *testing.T) {
	f := protected(t, mixed(), mixedPlan)
	f.edit("long", insert(10, 10))
	f.write("long.1", nil)
	check(t, os.Chmod(f.path("long"), 0o440))
	check(t, os.Chtimes(f.path("long"), time.Time{}, time.Now().Add(time.Minute)))
	f.want["long.1"] = nil
	f.mends()
	info, err := os.Stat(f.path("long"))
	check(t, err)
	if got := info.Mode().Perm(); got != 0o440 {
		t.Errorf("the repaired file has the mode %#o, want 0440", got)
	}
}

// Four chosen bytes hide any change from a CRC.
func TestACollisionOfCRCs(t *testing.T) {
	f := protected(t, mixed(), mixedPlan)
	f.edit("long", func(b []byte) []byte {
		before := crc32.ChecksumIEEE(b[:400])
		b[20] ^= 0x80
		binary.LittleEndian.PutUint32(b[21:], binary.LittleEndian.Uint32(b[21:])^crc32.IEEE)
		b[9000]++
		if after := crc32.ChecksumIEEE(b[:400]); after != before {
			t.Fatalf("the changed slice has the CRC %08x, want %08x as before", after, before)
		}
		return b
	})
	f.mends()
}

func TestLongFilesAndWideSlices(t *testing.T) {
	if testing.Short() {
		t.Skip("megabytes")
	}
	const widestRange = 1 << 20 // of package recovery
	for _, p := range []Plan{{Slices: 100}, {SliceSize: widestRange + 1000, Percent: 70}} {
		f := protected(t, contents{"a": random(1, 3<<20), "b": random(2, 77)}, p)
		f.expect(Clean, Clean)
		f.edit("a", hole(widestRange-100, 40_000))
		f.remove("b")
		f.mends()
	}
}

func TestManyFiles(t *testing.T) {
	files := contents{}
	for i := range rstest.Rounds(300) {
		files[fmt.Sprint("d", i%7, "/f", i)] = random(i, 1+i%90)
	}
	f := protected(t, files, Plan{Percent: 25})
	f.remove("d3")
	f.mends()
}

func TestProtectRefuses(t *testing.T) {
	f := protected(t, mixed(), mixedPlan)
	f.want["huge"] = make([]byte, 4*format.MaxSlices+1)
	f.write("huge", f.want["huge"])
	for name, c := range map[string]struct {
		set, file string
		plan      Plan
		is        error  // that the error matches, if it is not nil
		flag      string // that the command names, and the library does not
	}{
		"exists":    {set: "set.par2", file: "long", is: fs.ErrExist},
		"suffix":    {set: "new", file: "long"},
		"outside":   {set: "dir/new.par2", file: "long", flag: "use -o"},
		"absent":    {set: "new.par2", file: "nothing", is: fs.ErrNotExist},
		"no data":   {set: "new.par2", file: "empty"},
		"odd size":  {set: "new.par2", file: "long", plan: Plan{SliceSize: 6}, flag: "--slice-size"},
		"both":      {set: "new.par2", file: "long", plan: Plan{SliceSize: 8, Slices: 5}, flag: "--slices"},
		"few":       {set: "new.par2", file: "dir", plan: Plan{Slices: 1}},
		"too much":  {set: "new.par2", file: "long", plan: Plan{Percent: 101}, flag: "--percent"},
		"too small": {set: "new.par2", file: "huge", plan: Plan{SliceSize: 4}, flag: "--slice-size"},
	} {
		_, err := Protect(t.Context(), f.path(c.set), []string{f.path(c.file)}, c.plan, Options{})
		switch {
		case err == nil:
			t.Errorf("%s: Protect succeeded, want an error", name)
		case c.is != nil && !errors.Is(err, c.is):
			t.Errorf("%s: Protect gave %q, want %q", name, err, c.is)
		case !strings.Contains(cli.Message(err), c.flag):
			t.Errorf("%s: the command would say %q, want %q in it", name, cli.Message(err), c.flag)
		case c.flag != "" && strings.Contains(err.Error(), c.flag):
			t.Errorf("%s: Protect gave %q, want no flag in it", name, err)
		}
		f.holds(f.want)
	}
}

func TestReplacingLeavesNoOldVolume(t *testing.T) {
	f := protected(t, mixed(), mixedPlan)
	plan := Plan{SliceSize: 400, Percent: 1, Replace: true}
	_, err := Protect(t.Context(), f.path("set.par2"), []string{f.dir}, plan, Options{})
	check(t, err)
	f.holds(protected(t, mixed(), Plan{SliceSize: 400, Percent: 1}).want)
}

func TestCancellingLeavesNothing(t *testing.T) {
	for _, stage := range []string{"read", "verify", "search", "decode", "write"} {
		f := protected(t, mixed(), mixedPlan)
		f.remove("dir/sub")
		f.edit("long", cut(10, 2000))
		before := f.all()
		ctx, cancel := context.WithCancel(t.Context())
		_, err := Repair(ctx, f.path("set.par2"), Options{Progress: func(now string, _, _ int64) {
			if now == stage {
				cancel()
			}
		}})
		cancel()
		if !errors.Is(err, context.Canceled) {
			t.Errorf("cancelled in the stage %q, Repair gave %v, want context.Canceled", stage, err)
		}
		f.holds(before)
	}
}

func TestTheGoldenSet(t *testing.T) {
	f := newFixture(t, (&fixture{t: t, dir: "testdata/golden"}).all())
	f.want = f.all()
	f.expect(Clean, Clean)
	f.remove("files/sub", "files/empty")
	f.edit("files/numbers", hole(100, 200))
	f.mends()
}
