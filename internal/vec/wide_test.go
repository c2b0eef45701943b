package vec_test

import (
	"testing"
	"unsafe"

	"github.com/rsmend/rsmend/internal/gf16"
	"github.com/rsmend/rsmend/internal/vec"
)

// agreeWide is agree for the kernels on runs, in the fields of polys.
func agreeWide(t *testing.T, polys []int, least, most int, run func(b *testbed, w *vec.Wide, n int)) {
	for _, poly := range polys {
		f := gf16.Must(poly)
		made := map[*vec.Unit]*vec.Wide{}
		agree(t, oneField, least, most, func(b *testbed, n int) {
			if made[b.Unit] == nil {
				made[b.Unit] = vec.NewWide(f, b.ISA())
			}
			run(b, made[b.Unit], n)
		})
	}
}

// constants returns n random elements, packed against a guard page.
func (b *testbed) constants(w *vec.Wide, n int) vec.Constants {
	elements := make([]uint16, n)
	for i := range elements {
		elements[i] = uint16(b.IntN(w.Field.Size()))
	}
	b.gap &^= 7 // a uint64 must be aligned
	memory := b.scratch(w.Size(n))
	return w.Pack(unsafe.Slice((*uint64)(unsafe.Pointer(&memory[0])), len(memory)/8), elements)
}

func (b *testbed) anyRows(n int) []vec.Row { return asRows(b.bytes(n * vec.Lanes)) }

func TestWideProduct(t *testing.T) {
	agreeWide(t, []int{0x409, 0x1100b}, 1, 11, func(b *testbed, w *vec.Wide, n int) {
		runs := func(count int) vec.Runs {
			pitch := 2*n + b.IntN(3)
			return vec.Runs{Rows: b.anyRows((count-1)*pitch + 2*n), Count: count, Pitch: pitch}
		}
		dst := runs(1 + b.IntN(9))
		src := runs(1 + b.IntN(3))
		pitch := src.Count + b.IntN(2)
		w.Product(dst, src, b.constants(w, (dst.Count-1)*pitch+src.Count), pitch, 2*n)
	})
}

func TestButterflies(t *testing.T) {
	agreeWide(t, []int{0x11d, 0x1002d}, 1, 4, func(b *testbed, w *vec.Wide, n int) {
		w.Scale(b.anyRows(n*w.Planes), b.constants(w, 1))
		length := n * w.Planes
		rounds := []vec.Round{{Radix: 2}, {Radix: 4}, {Radix: 2, Inverse: true}, {Radix: 4, Inverse: true}}
		for _, r := range rounds {
			groups := 1 + b.IntN(3)
			first := b.IntN(3)
			rows := b.anyRows(groups * r.Radix * length)
			twiddles := b.constants(w, (first+groups)*r.Radix/2)
			w.Butterflies(r, rows, length, twiddles, first)
		}
	})
}

func TestMoves(t *testing.T) {
	agree(t, oneField, 0, 260, func(b *testbed, n int) {
		padded := (n + 127) &^ 127
		b.Move(vec.Unzip, b.bytes(padded), b.bytes(n))
		b.Move(vec.Zip, b.bytes(n), b.bytes(padded))
		b.Move(vec.SwapHalves, b.bytes(n), b.bytes(n))
	})
}
