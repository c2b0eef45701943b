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
		w, spare := b.walk(), b.spareRows()
		if m, ok := b.Machine.(machine.Quad); ok {
			w.each(2, func() { w.gatherPairs(m) })
		}
		w.each(1, func() {
			next := w.cursor()
			b.transpose(
				func(i int) vec { return b.LoadBlocks(next(i)) },
				spare,
				func(i int, v vec) { b.Store(at(w.rows, i*row), v) })
		})
	},
}

var scatter = Kernel{
	Name:   "Scatter",
	Doc:    "adds each lane of 16·chunks rows to as many bytes of its unit",
	Params: transposeParams,
	body: func(b *builder) {
		w, spare := b.walk(), b.spareRows()
		w.each(1, func() {
			next := w.cursor()
			b.transpose(
				func(i int) vec { return b.Load(at(w.rows, i*row)) },
				spare,
				func(i int, v vec) {
					blocks := next(i)
					b.StoreBlocks(blocks, b.xor(v, b.LoadBlocks(blocks)))
				})
		})
	},
}

// A walk moves along the rows and the units together.
type walk struct {
	*builder
	rows, units, span, chunks reg
	eight                     reg   // 8·span
	offsets                   []reg // of the units 0, 16, 32 and 48 further on
}

func (b *builder) walk() walk {
	w := walk{b, b.Arg("rows"), b.Arg("units"), b.Arg("span"), b.Arg("chunks"), b.Arg("span"), []reg{0}}
	b.ShiftLeft(w.eight, 3)
	for i := 1; i < b.Shape().Width/16; i++ {
		offset := b.Address(machine.Mem{Base: w.eight, Index: w.eight})
		if i > 1 {
			b.AddInt(offset, w.offsets[i-1])
		}
		w.offsets = append(w.offsets, offset)
	}
	return w
}

// each emits body for as long as there are so many chunks of 16 rows.
func (w walk) each(chunks int, body func()) {
	w.countDown(w.chunks, chunks, func() {
		body()
		w.Advance(w.units, 16*chunks)
		w.Advance(w.rows, 16*chunks*row)
	})
}

// cursor returns a function that gives the blocks of unit i and of those 16, 32
// and 48 after it. It must be asked for each of 0 to 7 in order, and likewise for
// 8 to 15.
func (w walk) cursor() func(i int) []machine.Mem {
	units := [2]reg{w.copyInt(w.units), w.Address(machine.Mem{Base: w.units, Index: w.eight})}
	return func(i int) (blocks []machine.Mem) {
		if i%8 > 0 {
			w.AddInt(units[i/8], w.span)
		}
		for _, offset := range w.offsets {
			blocks = append(blocks, machine.Mem{Base: units[i/8], Index: offset})
		}
		return blocks
	}
}

// gatherPairs takes two chunks with half as many loads: 32 bytes from each of 32
// units, twice, and then the blocks are sorted into rows.
func (w walk) gatherPairs(m machine.Quad) {
	half := func(first int, output func(int, vec)) {
		next := w.cursor()
		w.transpose(func(i int) vec {
			blocks := next(i)
			return m.LoadPairs(blocks[first], blocks[first+1])
		}, nil, output)
	}
	const kept = 13 // beside the 18 registers of a transposition
	var waiting [16]vec
	half(0, func(i int, v vec) {
		if waiting[i] = v; i >= kept {
			w.Store(at(w.rows, i*row), v)
		}
	})
	half(2, func(i int, v vec) {
		if i >= kept {
			waiting[i] = w.Load(at(w.rows, i*row))
		}
		even, odd := m.SortBlocks(waiting[i], v)
		w.Store(at(w.rows, i*row), even)
		w.Store(at(w.rows, (16+i)*row), odd)
	})
}
