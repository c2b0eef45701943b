package kernel

// rows[i][l] = units[l·span + i]
//
// A unit is the bytes of one lane, as they lie in memory, and span is the distance from one
// unit to the next. A chunk is 16 bytes of each unit, or 16 rows.
//
// Number a byte of sixteen 16-byte blocks with eight bits, block first. Zipping
// block i with block i+8 rotates that number left by one, so four rounds swap
// block and byte. A vector does that to each of its blocks at once, and the
// blocks find their places by being loaded, or stored, one at a time.

import "github.com/rsmend/rsmend/gen/machine"

// transposeRegisters is how many a transposition takes: its 16 vectors, and the two results of a zip.
const transposeRegisters = 18

// transpose emits the four rounds, asking for inputs 0, 8, 1, 9 and so on, and
// giving the outputs in order. After the first round the low and high halves
// never meet, so where registers are short, some of the high half wait in spare.
func (b *builder) transpose(input func(i int) vec, spare slots, output func(i int, v vec)) {
	parked := max(0, transposeRegisters-b.Shape().Registers)
	var low, high [8]vec
	for i := range 8 {
		low[i], high[i] = b.zip(input(i), input(8+i))
		if i < parked {
			b.Store(spare.at(i), high[i])
		}
	}
	for i, v := range b.zipThrice(low) {
		output(i, v)
	}
	for i := range parked {
		high[i] = b.Load(spare.at(i))
	}
	for i, v := range b.zipThrice(high) {
		output(8+i, v)
	}
}

// zipThrice emits the last three rounds for one half.
func (b *builder) zipThrice(v [8]vec) [8]vec {
	for range 3 {
		in := v
		for i := range 4 {
			v[2*i], v[2*i+1] = b.zip(in[i], in[i+4])
		}
	}
	return v
}

const transposeParams = "rows *byte, units *byte, span int, chunks int, spare *byte"

var gather = Kernel{
	Name:   "Gather",
	Doc:    "copies 16·chunks bytes of each unit into its lane of as many rows",
	Params: transposeParams,
	body: func(b *builder) {
		w := b.walk()
		spare := b.spareSlots()
		if m, ok := b.Machine.(machine.Quad); ok {
			w.each(2, func() { w.gatherPairs(m) })
		}
		w.each(1, func() {
			units := w.cursor()
			input := func(i int) vec { return b.LoadBlocks(units.blocks(i)) }
			output := func(i int, v vec) { b.Store(at(w.rows, i*row), v) }
			b.transpose(input, spare, output)
		})
	},
}

var scatter = Kernel{
	Name:   "Scatter",
	Doc:    "adds each lane of 16·chunks rows to as many bytes of its unit",
	Params: transposeParams,
	body: func(b *builder) {
		w := b.walk()
		spare := b.spareSlots()
		w.each(1, func() {
			units := w.cursor()
			input := func(i int) vec { return b.Load(at(w.rows, i*row)) }
			output := func(i int, v vec) {
				blocks := units.blocks(i)
				b.StoreBlocks(blocks, b.xor(v, b.LoadBlocks(blocks)))
			}
			b.transpose(input, spare, output)
		})
	},
}

// A walk moves along the rows and the units together.
type walk struct {
	*builder
	rows, units reg // the next chunk: its first row, and its place in the first unit
	span        reg
	chunks      reg   // that are left
	eightSpans  reg   // 8·span
	offsets     []reg // for each block of a vector: of the unit 0, 16, 32 or 48 further on
}

func (b *builder) walk() walk {
	w := walk{
		builder:    b,
		rows:       b.Arg("rows"),
		units:      b.Arg("units"),
		span:       b.Arg("span"),
		chunks:     b.Arg("chunks"),
		eightSpans: b.Arg("span"),
		offsets:    []reg{machine.NoReg},
	}
	b.ShiftLeft(w.eightSpans, 3)
	for i := 1; i < b.Shape().Width/blockLanes; i++ {
		offset := b.Address(indexed(w.eightSpans, w.eightSpans))
		if i > 1 {
			b.AddInt(offset, w.offsets[i-1])
		}
		w.offsets = append(w.offsets, offset)
	}
	return w
}

// each emits body for as long as there are so many chunks.
func (w walk) each(chunks int, body func()) {
	w.countDown(w.chunks, chunks, func() {
		body()
		w.Advance(w.units, chunks*blockLanes)
		w.Advance(w.rows, chunks*blockLanes*row)
	})
}

// A cursor steps through 16 units of a chunk, in the order of a transposition.
type cursor struct {
	w      walk
	halves [2]reg // the latest of units 0 to 7, and of units 8 to 15
}

func (w walk) cursor() cursor {
	first := w.copyInt(w.units)
	ninth := w.Address(indexed(w.units, w.eightSpans))
	return cursor{w: w, halves: [2]reg{first, ninth}}
}

// blocks returns the places of unit i and of those 16, 32 and 48 after it, as far as a vector
// goes. It must be asked for each of 0 to 7 in order, and likewise for 8 to 15.
func (c cursor) blocks(i int) (blocks []machine.Mem) {
	unit := c.halves[i/8]
	if i%8 > 0 {
		c.w.AddInt(unit, c.w.span)
	}
	for _, offset := range c.w.offsets {
		blocks = append(blocks, indexed(unit, offset))
	}
	return blocks
}

// gatherPairs takes two chunks with half as many loads: 32 bytes from each of 32
// units, twice, and then the blocks are sorted into rows.
func (w walk) gatherPairs(m machine.Quad) {
	transposeHalf := func(firstBlock int, output func(int, vec)) {
		units := w.cursor()
		input := func(i int) vec {
			blocks := units.blocks(i)
			return m.LoadPairs(blocks[firstBlock], blocks[firstBlock+1])
		}
		w.transpose(input, slots{}, output) // a Quad parks nothing
	}

	// The first half waits for the second: in all but one of the registers that a
	// transposition leaves, and after that in the rows.
	kept := w.Shape().Registers - transposeRegisters - 1
	var waiting [blockLanes]vec
	transposeHalf(0, func(i int, v vec) {
		waiting[i] = v
		if i >= kept {
			w.Store(at(w.rows, i*row), v)
		}
	})
	transposeHalf(2, func(i int, v vec) {
		if i >= kept {
			waiting[i] = w.Load(at(w.rows, i*row))
		}
		even, odd := m.SortBlocks(waiting[i], v)
		w.Store(at(w.rows, i*row), even)
		w.Store(at(w.rows, (blockLanes+i)*row), odd)
	})
}
