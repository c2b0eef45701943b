package vec_test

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

// A bench gives a kernel its buffers. Each lies against a page that faults, at
// its start or at its end, gap bytes away.
type bench struct {
	*vec.Unit
	rstest.Rand
	t       *testing.T
	regions *[][]byte
	used    int
	atEnd   bool
	gap     int
	watched [][]byte // compared with the specification's afterwards
}

const regionSize = 1 << 20

// margin is how much is watched on the open side of a buffer.
const margin = 128

// place returns n bytes, and those with their surroundings.
func (b *bench) place(n int) (buffer, around []byte) {
	if b.used == len(*b.regions) {
		*b.regions = append(*b.regions, rstest.Guarded(b.t, regionSize))
	}
	region := (*b.regions)[b.used]
	b.used++
	if around = region[:b.gap+n+margin]; b.atEnd {
		around = region[len(region)-len(around):]
		return around[margin:][:n:n], around
	}
	return around[b.gap:][:n:n], around
}

func (b *bench) scratch(n int) []byte {
	buffer, _ := b.place(n)
	return buffer
}

// bytes returns n random bytes, whose fate is compared.
func (b *bench) bytes(n int) []byte {
	buffer, around := b.place(n)
	clear(around)
	copy(buffer, b.Bytes(n))
	b.watched = append(b.watched, around)
	return buffer
}

func asRows(buffer []byte) []vec.Row {
	return unsafe.Slice((*vec.Row)(unsafe.Pointer(unsafe.SliceData(buffer))), len(buffer)/vec.Lanes)
}

// rows returns rows of field elements, a third of them zero.
func (b *bench) rows(n int) []vec.Row {
	buffer, toWork := b.bytes(n*vec.Lanes), b.ToWork.Tabulate()
	for i, x := range buffer {
		if buffer[i] = toWork[x]; b.IntN(3) == 0 {
			buffer[i] = 0
		}
	}
	return asRows(buffer)
}

func (b *bench) result(values ...uint64) { b.watched = append(b.watched, fmt.Append(nil, values)) }

func (b *bench) randomMap(int, int) vec.Map { return vec.Map(b.Bytes(8)) }

func (b *bench) maps(n int) []vec.Map {
	maps := make([]vec.Map, n)
	for i := range maps {
		maps[i] = b.randomMap(0, 0)
	}
	return maps
}

// A trial calls a kernel on a problem of size n, with buffers from b.
type trial func(b *bench, n int)

// agree runs a trial on each assembly backend and on the specification, for every
// size up to most, with the buffers at either guard page and at varying distances.
func agree(t *testing.T, polys []int, least, most int, run trial) {
	rstest.EachBackend(t, func(t *testing.T, backend kernels.Backend) {
		var regions [2][][]byte
		for _, poly := range polys {
			f, err := gf256.New(poly)
			if err != nil {
				t.Fatal(err)
			}
			unit := vec.For(f, vec.ISA(backend))
			units := [2]*vec.Unit{unit, unit.Specification()}
			for n := least; n <= most; n++ {
				for variant := range 4 {
					if rstest.Race && variant != n%4 {
						continue // the detector makes these slow, and has nothing to find
					}
					var watched [2][]byte
					for i, u := range units {
						b := &bench{Unit: u, Rand: rstest.NewRand(uint64(4*n + variant)), t: t, regions: &regions[i], atEnd: variant%2 == 1}
						if variant >= 2 {
							b.gap = (7*n + poly) % 64
						}
						run(b, n)
						watched[i] = bytes.Join(b.watched, nil)
					}
					if !bytes.Equal(watched[0], watched[1]) {
						t.Fatalf("field %#x, size %d, variant %d: the result differs from the specification's", poly, n, variant)
					}
				}
			}
		}
	})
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
			t.Errorf("%s: no fault", name)
		}
	}
}

func faults(access func()) (faulted bool) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() { faulted = recover() != nil }()
	access()
	return false
}
