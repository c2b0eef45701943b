package kernel

import "github.com/rsmend/rsmend/gen/machine"

var nonZero = Kernel{
	Name:   "NonZero",
	Doc:    "writes the non-zero lanes of each row as bits, 8 bytes apart",
	Params: "bits *byte, rows *byte, count int",
	body: func(b *builder) {
		bits, rows := b.Arg("bits"), b.Arg("rows")
		b.countDown(b.Arg("count"), 1, func() {
			b.StoreNonZeroBits(at(bits, 0), b.Load(at(rows, 0)))
			b.Advance(bits, row/8)
			b.Advance(rows, row)
		})
	},
}

var union = Kernel{
	Name:   "Union",
	Doc:    "writes the lanes that are non-zero in any row as bits",
	Params: nonZero.Params,
	body: func(b *builder) {
		rows, all := b.Arg("rows"), b.zeros(4)
		b.unrolled(b.Arg("count"), len(all), func(i int) {
			b.Update(machine.Or, all[i], b.Operand(at(rows, 0)))
			b.Advance(rows, row)
		})
		b.StoreNonZeroBits(at(b.Arg("bits"), 0), b.reduce(machine.Or, all))
	},
}

var addRows = Kernel{
	Name:   "AddRows",
	Doc:    "adds one row to another, for each pair of byte offsets (to, from)",
	Params: "rows *byte, pairs *uint16, count int",
	body: func(b *builder) {
		rows, pairs := b.Arg("rows"), b.Arg("pairs")
		b.countDown(b.Arg("count"), 1, func() {
			to, from := b.LoadInt(at(pairs, 0), 2), b.LoadInt(at(pairs, 2), 2)
			b.addTo(machine.Mem{Base: rows, Index: to}, b.Load(machine.Mem{Base: rows, Index: from}))
			b.Advance(pairs, 4)
		})
	},
}

const productOutputs = 4

// dst[j] = Σ maps[j][i](src[i])
var product = Kernel{
	Name:   "Product",
	Doc:    "multiplies rows, stride rows apart, by a matrix of maps whose groups are pitch bytes apart",
	Params: "dst *byte, groups int, src *byte, stride int, inputs int, maps *byte, pitch int",
	body: func(b *builder) {
		m := b.mapper()
		dst, stride, group, pitch := b.Arg("dst"), b.rowsArg("stride"), b.Arg("maps"), b.Arg("pitch")
		b.countDown(b.Arg("groups"), 1, func() {
			src, maps, sums := b.Arg("src"), b.copyInt(group), b.zeros(productOutputs)
			b.unrolled(b.Arg("inputs"), b.termsPerAdd(), func(int) {
				x := m.split(b.Load(at(src, 0)))
				for j, sum := range sums {
					b.accumulate(sum, m.apply(m.load(maps, j), x))
				}
				b.AddInt(src, stride)
				b.Advance(maps, productOutputs*m.size)
			})
			for j, sum := range sums {
				b.Store(at(dst, j*row), sum)
			}
			b.Advance(dst, productOutputs*row)
			b.AddInt(group, pitch)
		})
	},
}

var translate = Kernel{
	Name:   "Translate",
	Doc:    "looks count rows up in a table of 256 bytes, which is zero after so many pages of 16",
	Params: "dst *byte, src *byte, count int, table *byte, pages int",
	body: func(b *builder) {
		dst, src := b.Arg("dst"), b.Arg("src")
		b.countDown(b.Arg("count"), 1, func() {
			b.Store(at(dst, 0), b.lookUp(b.Load(at(src, 0)), b.Arg("table")))
			b.Advance(dst, row)
			b.Advance(src, row)
		})
	},
}

func (b *builder) lookUp(x vec, table reg) vec {
	if quad, ok := b.Machine.(machine.Quad); ok {
		return quad.LookupWide(at(table, 0), x)
	}
	fifteen, one, entry := b.Splat(15), b.Splat(1), b.Splat(0)
	low, high := b.Do(machine.And, x, fifteen), b.HighNibbles(x, fifteen)
	b.unrolled(b.Arg("pages"), 4, func(int) {
		b.accumulate(entry, b.Keep(b.IsZero(high), b.Do(machine.Lookup, b.LoadTable(at(table, 0)), low)))
		b.Update(machine.Sub, high, one)
		b.Advance(table, 16)
	})
	return entry
}

var discard = Kernel{
	Name:   "Discard",
	Doc:    "clears the lanes that are not zero in lanes, in count rows",
	Params: "rows *byte, count int, lanes *byte",
	body: func(b *builder) {
		rows, kept := b.Arg("rows"), b.IsZero(b.Load(at(b.Arg("lanes"), 0)))
		b.countDown(b.Arg("count"), 1, func() {
			b.Store(at(rows, 0), b.Keep(kept, b.Operand(at(rows, 0))))
			b.Advance(rows, row)
		})
	},
}
