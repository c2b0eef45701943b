package kernel

// rows[i][l] = units[l·span + i]
//
// Number a byte of sixteen 16-byte blocks with eight bits, block first. Zipping
// block i with block i+8 rotates that number left by one, so four rounds swap
// block and byte. After the first round the low and high halves never meet,
// which lets sixteen registers do.

import "github.com/rsmend/rsmend/gen/machine"

var gather = Kernel{
	Name:   "Gather",
	Doc:    "copies 16·chunks bytes of each unit into its lane of as many rows",
	Params: "rows *byte, units *byte, span int, chunks int",
	body: func(b *builder) {
		b.eachChunk(func(rows reg, first, second *unitCursor) {
			park := b.Shape().Registers < 32
			var low, high [8]vec
			for i := range 8 {
				x, y := b.LoadBlocks(first.blocks), b.LoadBlocks(second.blocks)
				first.next()
				second.next()
				low[i], high[i] = b.Do(machine.ZipLow, x, y), b.Do(machine.ZipHigh, x, y)
				if park {
					b.Store(at(rows, (8+i)*row), high[i])
				}
			}
			for i, v := range b.zipThrice(low) {
				b.Store(at(rows, i*row), v)
			}
			if park {
				for i := range high {
					high[i] = b.Load(at(rows, (8+i)*row))
				}
			}
			for i, v := range b.zipThrice(high) {
				b.Store(at(rows, (8+i)*row), v)
			}
		})
	},
}

var scatter = Kernel{
	Name:   "Scatter",
	Doc:    "adds each lane of 16·chunks rows to as many bytes of its unit",
	Params: gather.Params,
	body: func(b *builder) {
		b.eachChunk(func(rows reg, first, second *unitCursor) {
			half := func(zip machine.Op, units *unitCursor) {
				var zipped [8]vec
				for i := range zipped {
					zipped[i] = b.Do(zip, b.Operand(at(rows, i*row)), b.Operand(at(rows, (8+i)*row)))
				}
				for _, v := range b.zipThrice(zipped) {
					b.StoreBlocks(units.blocks, b.xor(v, b.LoadBlocks(units.blocks)))
					units.next()
				}
			}
			half(machine.ZipLow, first)
			half(machine.ZipHigh, second)
		})
	},
}

// A unitCursor addresses the units whose lanes are 16 apart.
type unitCursor struct {
	blocks []machine.Mem
	next   func()
}

// eachChunk emits body for every 16 rows, with cursors at units 0 and 8.
func (b *builder) eachChunk(body func(rows reg, first, second *unitCursor)) {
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
	cursor := func(start machine.Mem) *unitCursor {
		unit := b.Address(start)
		c := &unitCursor{next: func() { b.AddInt(unit, span) }}
		for _, offset := range offsets {
			c.blocks = append(c.blocks, machine.Mem{Base: unit, Index: offset})
		}
		return c
	}
	b.countDown(b.Arg("chunks"), 1, func() {
		body(rows, cursor(at(units, 0)), cursor(machine.Mem{Base: units, Index: eight}))
		b.Advance(units, 16)
		b.Advance(rows, 16*row)
	})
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
