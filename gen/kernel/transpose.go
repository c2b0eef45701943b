package kernel

// rows[i][l] = units[l·span + i]
//
// Number a byte of sixteen 16-byte blocks with eight bits, block first. Zipping
// block i with block i+8 rotates that number left by one, so four rounds swap
// block and byte. A vector does that to each of its blocks at once, and the
// blocks find their places by being loaded, or stored, one at a time.

import "github.com/rsmend/rsmend/gen/machine"

// transpose emits the four rounds, asking for inputs 0, 8, 1, 9 and so on, and
// giving the outputs in order. After the first round the low and high halves
// never meet, so sixteen registers are two short, and those wait in spare(0) and
// spare(1).
func (b *builder) transpose(input func(i int) vec, spare func(i int) machine.Mem, output func(i int, v vec)) {
	parked := max(0, 18-b.Shape().Registers)
	var low, high [8]vec
	for i := range 8 {
		x, y := input(i), input(8+i)
		low[i], high[i] = b.Do(machine.ZipLow, x, y), b.Do(machine.ZipHigh, x, y)
		if i < parked {
			b.Store(spare(i), high[i])
		}
	}
	for i, v := range b.zipThrice(low) {
		output(i, v)
	}
	for i := range parked {
		high[i] = b.Load(spare(i))
	}
	for i, v := range b.zipThrice(high) {
		output(8+i, v)
	}
}

func (b *builder) zipThrice(v [8]vec) [8]vec {
	for range 3 {
		in := v
		for i := range 4 {
			v[2*i], v[2*i+1] = b.Do(machine.ZipLow, in[i], in[i+4]), b.Do(machine.ZipHigh, in[i], in[i+4])
		}
	}
	return v
}

const transposeParams = "rows *byte, units *byte, span int, chunks int, spare *byte"

func (b *builder) spareRows() func(int) machine.Mem {
	spare := b.Arg("spare")
	return func(i int) machine.Mem { return at(spare, i*b.Shape().Width) }
}

var gather = Kernel{
	Name:   "Gather",
	Doc:    "copies 16·chunks bytes of each unit into its lane of as many rows",
	Params: transposeParams,
	body: func(b *builder) {
		spare := b.spareRows()
		b.eachChunk(func(rows reg, next func(i int) []machine.Mem) {
			b.transpose(
				func(i int) vec { return b.LoadBlocks(next(i)) },
				spare,
				func(i int, v vec) { b.Store(at(rows, i*row), v) })
		})
	},
}

var scatter = Kernel{
	Name:   "Scatter",
	Doc:    "adds each lane of 16·chunks rows to as many bytes of its unit",
	Params: transposeParams,
	body: func(b *builder) {
		spare := b.spareRows()
		b.eachChunk(func(rows reg, next func(i int) []machine.Mem) {
			b.transpose(
				func(i int) vec { return b.Load(at(rows, i*row)) },
				spare,
				func(i int, v vec) {
					blocks := next(i)
					b.StoreBlocks(blocks, b.xor(v, b.LoadBlocks(blocks)))
				})
		})
	},
}

// Stores cost more than loads, so where there are enough rows it is better to
// load those by blocks, and add whole vectors to the units.
var scatterWide = Kernel{
	Name:   "ScatterWide",
	Doc:    "is Scatter for 16 lanes, with chunks of a vector's width",
	Params: transposeParams,
	body: func(b *builder) {
		rows, units, span, spare := b.Arg("rows"), b.Arg("units"), b.Arg("span"), b.spareRows()
		width := b.Shape().Width
		b.countDown(b.Arg("chunks"), 1, func() {
			unit := b.copyInt(units)
			b.transpose(
				func(i int) vec {
					var blocks []machine.Mem
					for ; i < width; i += 16 {
						blocks = append(blocks, at(rows, i*row))
					}
					return b.LoadBlocks(blocks)
				},
				spare,
				func(_ int, v vec) {
					b.addTo(at(unit, 0), v)
					b.AddInt(unit, span)
				})
			b.Advance(units, width)
			b.Advance(rows, width*row)
		})
	},
}

// eachChunk emits body for every 16 rows. next gives the blocks of unit i and of
// those 16, 32 and 48 after it; it must be asked for each of 0 to 7 in order, and
// likewise for 8 to 15.
func (b *builder) eachChunk(body func(rows reg, next func(i int) []machine.Mem)) {
	rows, units, span := b.Arg("rows"), b.Arg("units"), b.Arg("span")
	eight := b.copyInt(span)
	b.ShiftLeft(eight, 3)
	offsets := []reg{0}
	for i := 1; i < b.Shape().Width/16; i++ {
		offset := b.Address(machine.Mem{Base: eight, Index: eight})
		if i > 1 {
			b.AddInt(offset, offsets[i-1])
		}
		offsets = append(offsets, offset)
	}
	b.countDown(b.Arg("chunks"), 1, func() {
		cursors := [2]reg{b.copyInt(units), b.Address(machine.Mem{Base: units, Index: eight})}
		body(rows, func(i int) (blocks []machine.Mem) {
			if i%8 > 0 {
				b.AddInt(cursors[i/8], span)
			}
			for _, offset := range offsets {
				blocks = append(blocks, machine.Mem{Base: cursors[i/8], Index: offset})
			}
			return blocks
		})
		b.Advance(units, 16)
		b.Advance(rows, 16*row)
	})
}
