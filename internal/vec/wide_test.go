package vec_test

import (
	"testing"
	"unsafe"

	"github.com/rsmend/rsmend/internal/gf16"
	"github.com/rsmend/rsmend/internal/vec"
)

// agreeWide is agree for the kernels on runs, in fields with so many planes.
func agreeWide(t *testing.T, polys []int, least, most int, run func(b *bench, w *vec.Wide, n int)) {
	for _, poly := range polys {
		f, made := gf16.Must(poly), map[*vec.Unit]*vec.Wide{}
		agree(t, oneField, least, most, func(b *bench, n int) {
			if made[b.Unit] == nil {
				made[b.Unit] = vec.NewWide(f, b.ISA())
			}
			run(b, made[b.Unit], n)
		})
	}
}

func (b *bench) constants(w *vec.Wide, n int) vec.Constants {
	elements := make([]uint16, n)
	for i := range elements {
		elements[i] = uint16(b.IntN(w.Field.Size()))
	}
	b.gap &^= 7 // they are words
	memory := b.scratch(w.Size(n))
	return w.Pack(unsafe.Slice((*uint64)(unsafe.Pointer(&memory[0])), len(memory)/8), elements)
}

func (b *bench) anyRows(n int) []vec.Row { return asRows(b.bytes(n * vec.Lanes)) }

func TestWideProduct(t *testing.T) {
	agreeWide(t, []int{0x409, 0x1100b}, 1, 11, func(b *bench, w *vec.Wide, n int) {
		runs := func(count int) vec.Runs {
			pitch := 2*n + b.IntN(3)
			return vec.Runs{Rows: b.anyRows((count-1)*pitch + 2*n), Count: count, Pitch: pitch}
		}
		dst, src := runs(1+b.IntN(9)), runs(1+b.IntN(3))
		pitch := src.Count + b.IntN(2)
		w.Product(dst, src, b.constants(w, (dst.Count-1)*pitch+src.Count), pitch, 2*n)
	})
}

func TestButterflies(t *testing.T) {
	agreeWide(t, []int{0x11d, 0x1002d}, 1, 4, func(b *bench, w *vec.Wide, n int) {
		w.Scale(b.anyRows(n*w.Planes), b.constants(w, 1))
		for _, r := range []vec.Round{{Radix: 2}, {Radix: 4}, {Radix: 2, Inverse: true}, {Radix: 4, Inverse: true}} {
			groups, first := 1+b.IntN(3), b.IntN(3)
			w.Butterflies(r, b.anyRows(groups*r.Radix*n*w.Planes), n*w.Planes, b.constants(w, (first+groups)*r.Radix/2), first)
		}
	})
}

func TestMoves(t *testing.T) {
	agree(t, oneField, 0, 260, func(b *bench, n int) {
		padded := (n + 127) &^ 127
		b.Move(vec.Unzip, b.bytes(padded), b.bytes(n))
		b.Move(vec.Zip, b.bytes(n), b.bytes(padded))
		b.Move(vec.SwapHalves, b.bytes(n), b.bytes(n))
	})
}
