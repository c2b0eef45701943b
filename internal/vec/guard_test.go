package vec_test

// How a kernel is tested. A trial calls it on random buffers from a testbed. agree runs the
// trial twice from one seed, on the assembly and on the pure-Go form, and compares every byte in
// and around the buffers. A read or a write past a buffer's end meets a page that faults.
//
// TestEveryKernelHasATrial, in module gen, fails if a kernel is left out.

import (
	"bytes"
	"fmt"
	"os"
	"runtime/debug"
	"testing"
	"unsafe"

	"github.com/rsmend/rsmend/gf256"
	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/internal/vec"
	"github.com/rsmend/rsmend/kernels"
)

// A testbed gives a kernel its buffers. Each lies against a page that faults, at
// its start or at its end, gap bytes away.
type testbed struct {
	*vec.Unit
	rstest.Rand
	t       *testing.T
	regions *[][]byte // between guard pages; each holds one buffer, and later trials use them again
	used    int       // how many of regions this trial has taken
	atEnd   bool
	gap     int
	watched [][]byte // compared with the specification's afterwards
}

// regionSize is room for the largest buffer of any trial.
const regionSize = 1 << 20

// margin is how much is watched on the open side of a buffer.
const margin = 128

// place returns n bytes, and those with their surroundings.
func (b *testbed) place(n int) (buffer, around []byte) {
	if b.used == len(*b.regions) {
		*b.regions = append(*b.regions, rstest.Guarded(b.t, regionSize))
	}
	region := (*b.regions)[b.used]
	b.used++
	size := b.gap + n + margin
	if b.atEnd {
		around = region[len(region)-size:]
		return around[margin:][:n:n], around
	}
	around = region[:size]
	return around[b.gap:][:n:n], around
}

// scratch returns n bytes of any value, which are guarded but not compared.
func (b *testbed) scratch(n int) []byte {
	buffer, _ := b.place(n)
	return buffer
}

// bytes returns n random bytes, whose fate is compared.
func (b *testbed) bytes(n int) []byte {
	buffer, around := b.place(n)
	clear(around)
	copy(buffer, b.Bytes(n))
	b.watch(around)
	return buffer
}

func asRows(buffer []byte) []vec.Row {
	return unsafe.Slice((*vec.Row)(unsafe.Pointer(unsafe.SliceData(buffer))), len(buffer)/vec.Lanes)
}

// rows returns rows of field elements, a third of them zero.
func (b *testbed) rows(n int) []vec.Row {
	buffer := b.bytes(n * vec.Lanes)
	toWork := b.ToWork.Tabulate()
	for i, x := range buffer {
		buffer[i] = toWork[x]
		if b.IntN(3) == 0 {
			buffer[i] = 0
		}
	}
	return asRows(buffer)
}

// scratchRows is scratch, as rows.
func (b *testbed) scratchRows(n int) []vec.Row { return asRows(b.scratch(n * vec.Lanes)) }

// watch has more memory compared, as it is when the trial ends.
func (b *testbed) watch(memory []byte) { b.watched = append(b.watched, memory) }

// result has some numbers compared.
func (b *testbed) result(values ...uint64) { b.watch(fmt.Append(nil, values)) }

// randomMap can serve as the entries of a matrix.
func (b *testbed) randomMap(int, int) vec.Map { return vec.Map(b.Bytes(8)) }

func (b *testbed) maps(n int) []vec.Map {
	maps := make([]vec.Map, n)
	for i := range maps {
		maps[i] = b.randomMap(0, 0)
	}
	return maps
}

// A trial calls a kernel on a problem of size n, with buffers from b.
type trial func(b *testbed, n int)

// The variants of a trial: its buffers touch the page before them or after them, and then are
// some way from that page, which varies their alignment.
const variants = 4

// agree runs a trial on each backend and on the specification, in each field, for every
// size from least to most, and in every variant.
func agree(t *testing.T, polys []int, least, most int, run trial) {
	rstest.EachBackend(t, func(t *testing.T, backend kernels.Backend) {
		var regions, specificationRegions [][]byte
		for _, poly := range polys {
			f, err := gf256.New(poly)
			if err != nil {
				t.Fatal(err)
			}
			unit := vec.For(f, vec.ISA(backend))
			specification := unit.Specification()
			for n := least; n <= most; n++ {
				for variant := range variants {
					if rstest.Race && variant != n%variants {
						continue // the detector makes these slow, and has nothing to find
					}
					got := newTestbed(t, unit, &regions, n, variant)
					run(got, n)
					want := newTestbed(t, specification, &specificationRegions, n, variant)
					run(want, n)
					if err := compare(got.watched, want.watched); err != nil {
						t.Fatalf("field %#x, size %d, variant %d: %v", poly, n, variant, err)
					}
				}
			}
		}
	})
}

func newTestbed(t *testing.T, u *vec.Unit, regions *[][]byte, n, variant int) *testbed {
	b := &testbed{
		Unit:    u,
		Rand:    rstest.NewRand(uint64(variants*n + variant)),
		t:       t,
		regions: regions,
		atEnd:   variant%2 == 1,
	}
	if variant >= 2 {
		b.gap = (7*n + u.Field.Poly()) % vec.Lanes
	}
	return b
}

// compare describes the first difference between what two runs of a trial have watched.
func compare(got, want [][]byte) error {
	if len(got) != len(want) {
		return fmt.Errorf("watched %d buffers, want the specification's %d", len(got), len(want))
	}
	for i := range got {
		if bytes.Equal(got[i], want[i]) {
			continue
		}
		at := 0
		for at < min(len(got[i]), len(want[i])) && got[i][at] == want[i][at] {
			at++
		}
		return fmt.Errorf("buffer %d, margin included, has %.16x from byte %d on, want the specification's %.16x",
			i, got[i][at:], at, want[i][at:])
	}
	return nil
}

// The guards would be no proof if a stray access did not fault.
func TestGuardsFault(t *testing.T) {
	region := rstest.Guarded(t, os.Getpagesize())
	readOnly := rstest.ReadOnly(t, []byte{1})
	for name, access := range map[string]func(){
		"before":    func() { *(*byte)(unsafe.Add(unsafe.Pointer(&region[0]), -1)) = 1 },
		"after":     func() { *(*byte)(unsafe.Add(unsafe.Pointer(&region[0]), len(region))) = 1 },
		"read-only": func() { readOnly[0]++ },
	} {
		if !faults(access) {
			t.Errorf("%s: the access succeeded, want a fault", name)
		}
	}
}

func faults(access func()) (faulted bool) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() { faulted = recover() != nil }()
	access()
	return false
}
