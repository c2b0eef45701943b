package kernel

// Moving 16-bit symbols between planes and the two ways in which they are stored.

import "github.com/rsmend/rsmend/gen/machine"

var (
	unzip      = planesKernel("Unzip", "turns length times 64 little-endian words into planes", unzipVector)
	zip        = planesKernel("Zip", "undoes Unzip", zipVector)
	swapHalves = planesKernel("SwapHalves",
		"turns length times two blocks of 32 low and 32 high bytes into planes, or back", swapHalvesVector)
)

// planesKernel emits move for each vector of lanes in each pair of rows.
func planesKernel(name, doc string, move func(b *builder, dst, src reg, lane int)) Kernel {
	body := func(b *builder) {
		dst := b.Arg("dst")
		src := b.Arg("src")
		b.countDown(b.Arg("length"), 1, func() {
			for lane := 0; lane < row; lane += b.Shape().Width {
				move(b, dst, src, lane)
			}
			b.Advance(dst, widePlanes*row)
			b.Advance(src, widePlanes*row)
		})
	}
	return Kernel{Name: name, Doc: doc, Params: "dst *byte, src *byte, length int", body: body}
}

// words returns where the little-endian words lie, for each block of the vector from a lane
// on. A block's 16 symbols fill two blocks of memory, and half is 0 or 1 to choose between them.
func (b *builder) words(base reg, first, half int) (blocks []machine.Mem) {
	for lane := first; lane < first+b.Shape().Width; lane += blockLanes {
		blocks = append(blocks, at(base, 2*lane+half*blockLanes))
	}
	return blocks
}

// A zip rotates the five bits that number 32 bytes, so four more undo it.
func unzipVector(b *builder, dst, src reg, lane int) {
	x := b.LoadBlocks(b.words(src, lane, 0))
	y := b.LoadBlocks(b.words(src, lane, 1))
	for range 4 {
		x, y = b.zip(x, y)
	}
	b.storeSymbol(at(dst, lane), symbol{x, y})
}

func zipVector(b *builder, dst, src reg, lane int) {
	x := b.loadSymbol(at(src, lane), widePlanes)
	b.StoreBlocks(b.words(dst, lane, 0), b.Do(machine.ZipLow, x[0], x[1]))
	b.StoreBlocks(b.words(dst, lane, 1), b.Do(machine.ZipHigh, x[0], x[1]))
}

// Of the four half rows, the second and the third change places: half h of plane p comes
// from half p of row h.
func swapHalvesVector(b *builder, dst, src reg, lane int) {
	const halfRow = row / 2
	half, within := lane/halfRow, lane%halfRow
	for plane := range widePlanes {
		from := at(src, half*row+plane*halfRow+within)
		to := at(dst, plane*row+lane)
		if quad, ok := b.Machine.(machine.Quad); ok { // its one vector has both halves
			b.Store(to, quad.LoadPairs(from, from.Plus(row)))
		} else {
			b.Store(to, b.Load(from))
		}
	}
}
