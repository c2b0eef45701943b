package kernel

// Moving 16-bit symbols between planes and the two ways in which they are stored.

import "github.com/rsmend/rsmend/gen/machine"

// planesKernel emits move for each vector of lanes in each pair of rows.
func planesKernel(name, doc string, move func(b *builder, dst, src reg, lane int)) Kernel {
	return Kernel{Name: name, Doc: doc, Params: "dst *byte, src *byte, length int", body: func(b *builder) {
		dst, src := b.Arg("dst"), b.Arg("src")
		b.countDown(b.Arg("length"), 1, func() {
			for lane := 0; lane < row; lane += b.Shape().Width {
				move(b, dst, src, lane)
			}
			b.Advance(dst, widePlanes*row)
			b.Advance(src, widePlanes*row)
		})
	}}
}

// blocksOf returns the place of each block of a vector, given that of a lane.
func (b *builder) blocksOf(base reg, first int, place func(lane int) int) (blocks []machine.Mem) {
	for lane := first; lane < first+b.Shape().Width; lane += 16 {
		blocks = append(blocks, at(base, place(lane)))
	}
	return blocks
}

// words returns the places of the first or second 8 little-endian words of each block.
func (b *builder) words(base reg, lane, half int) []machine.Mem {
	return b.blocksOf(base, lane, func(lane int) int { return 2*lane + 16*half })
}

// A zip rotates the five bits that number 32 bytes, so four more undo it.
var unzip = planesKernel("Unzip", "turns length times 64 little-endian words into planes", func(b *builder, dst, src reg, lane int) {
	x, y := b.LoadBlocks(b.words(src, lane, 0)), b.LoadBlocks(b.words(src, lane, 1))
	for range 4 {
		x, y = b.Do(machine.ZipLow, x, y), b.Do(machine.ZipHigh, x, y)
	}
	b.storeSymbol(at(dst, lane), symbol{x, y})
})

var zip = planesKernel("Zip", "undoes Unzip", func(b *builder, dst, src reg, lane int) {
	x := b.loadSymbol(at(src, lane), widePlanes)
	b.StoreBlocks(b.words(dst, lane, 0), b.Do(machine.ZipLow, x[0], x[1]))
	b.StoreBlocks(b.words(dst, lane, 1), b.Do(machine.ZipHigh, x[0], x[1]))
})

var swapHalves = planesKernel("SwapHalves", "turns length times two blocks of 32 low and 32 high bytes into planes, or back", func(b *builder, dst, src reg, lane int) {
	for plane := range widePlanes {
		from := at(src, lane/32*row+lane%32+32*plane)
		if quad, ok := b.Machine.(machine.Quad); ok {
			b.Store(at(dst, plane*row), quad.LoadPairs(from, at(src, from.Disp+row)))
		} else {
			b.Store(at(dst, plane*row+lane), b.Load(from))
		}
	}
})
