package kernel

// One or two rounds of the FFT in fft.go, or of its inverse, on runs of symbols. Over a Cantor
// basis, group g of any round has twiddle g, so it lies over twiddles 2g and 2g+1. The first
// is the group's outer twiddle, and those two are its inner ones.

import (
	"fmt"
	"slices"
)

// A direction is that of a transform, as the name of its kernel has it.
type direction string

const (
	forward direction = "Forward"
	inverse direction = "Inverse"
)

// butterflies returns the kernel for groups of radix runs, which is 2 or 4.
func butterflies(planes, radix int, d direction) Kernel {
	return Kernel{
		Name: fmt.Sprintf("%s%dx%d", d, radix, 8*planes),
		Doc: fmt.Sprintf("transforms groups of %d runs, each of length rows of symbols and pitch bytes apart, "+
			"with the twiddles from outer on, and from inner", radix),
		Params: "rows *byte, pitch int, length int, groups int, outer *uint64, inner *uint64",
		body: func(b *builder) {
			t := runTransform{
				mapper:    b.mapper(),
				planes:    planes,
				radix:     radix,
				direction: d,
				first:     b.Arg("rows"),
				pitch:     b.Arg("pitch"),
				outer:     b.Arg("outer"),
				inner:     b.Arg("inner"),
			}
			b.countDown(b.Arg("groups"), 1, t.group)
		},
	}
}

// A runTransform holds the shape of one such kernel, and its registers.
type runTransform struct {
	*mapper
	planes, radix int
	direction     direction

	first        reg // the first run of the next group
	pitch        reg
	outer, inner reg // that group's twiddles
}

// A runPair is the two runs of a group that one butterfly joins.
type runPair struct {
	low, high int
	twiddle   int // 0 is the outer, and 1 and 2 the inner
}

// pairs returns a group's butterflies, in their order.
func (t runTransform) pairs() []runPair {
	if t.radix == 2 {
		return []runPair{{low: 0, high: 1, twiddle: 0}}
	}
	pairs := []runPair{
		{low: 0, high: 2, twiddle: 0},
		{low: 1, high: 3, twiddle: 0},
		{low: 0, high: 1, twiddle: 1},
		{low: 2, high: 3, twiddle: 2},
	}
	if t.direction == inverse {
		slices.Reverse(pairs)
	}
	return pairs
}

// group transforms one group, and moves on to the next.
func (t runTransform) group() {
	twiddles := t.twiddles()
	runs := []reg{t.first}
	for i := 1; i < t.radix; i++ {
		runs = append(runs, t.Address(indexed(runs[i-1], t.pitch)))
	}
	offset := t.newInt(t.pitch, 0)
	t.alongRun(t.Arg("length"), offset, t.planes, 1, func([]int) {
		var x []symbol
		for _, run := range runs {
			x = append(x, t.loadSymbol(indexed(run, offset), t.planes))
		}
		for _, p := range t.pairs() {
			t.butterfly(x[p.low], x[p.high], twiddles[p.twiddle])
		}
		for i, run := range runs {
			t.storeSymbol(indexed(run, offset), x[i])
		}
	})
	for range t.radix {
		t.AddInt(t.first, t.pitch)
	}
	twiddleSize := t.planes * t.planes * t.mapSize
	t.Advance(t.outer, twiddleSize)
	t.Advance(t.inner, 2*twiddleSize)
}

// twiddles returns those of the next group, in registers if there is room.
func (t runTransform) twiddles() []multiplier {
	twiddles := []multiplier{t.multiplierAt(t.outer, 0, t.planes)}
	if t.radix == 4 {
		twiddles = append(twiddles, t.multiplierAt(t.inner, 0, t.planes), t.multiplierAt(t.inner, 1, t.planes))
	}
	if t.hasRoomFor(len(twiddles)) {
		for i, f := range twiddles {
			twiddles[i] = f.keep(t.planes)
		}
	}
	return twiddles
}

// hasRoomFor reports whether so many twiddles can stay in registers. Those of one plane
// always can. Those of two must be matrices, and leave half the registers to the symbols.
func (t runTransform) hasRoomFor(twiddles int) bool {
	if t.planes == 1 {
		return true
	}
	matrices := twiddles * t.planes * t.planes
	return t.galois != nil && matrices <= t.Shape().Registers/2
}

// butterfly emits low += twiddle·high and then high += low, or undoes that.
func (t runTransform) butterfly(low, high symbol, twiddle multiplier) {
	if t.direction == inverse {
		t.addSymbol(high, low)
	}
	t.addProducts([]symbol{low}, twiddle, [][]operand{t.splitSymbol(high)})
	if t.direction == forward {
		t.addSymbol(high, low)
	}
}
