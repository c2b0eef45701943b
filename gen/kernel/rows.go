package kernel

// The short kernels on the rows of a tile.

import "github.com/rsmend/rsmend/gen/machine"

var nonZero = Kernel{
	Name:   "NonZero",
	Doc:    "writes the non-zero lanes of each row as bits, 8 bytes apart",
	Params: "bits *byte, rows *byte, count int",
	body: func(b *builder) {
		bits := b.Arg("bits")
		rows := b.Arg("rows")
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
		rows := b.Arg("rows")
		all := b.zeros(independentSums)
		b.unrolled(b.Arg("count"), len(all), func(i int) {
			b.Update(machine.Or, all[i], b.Operand(at(rows, 0)))
			b.Advance(rows, row)
		})
		bits := b.Arg("bits")
		b.StoreNonZeroBits(at(bits, 0), b.reduce(machine.Or, all))
	},
}

var addRows = Kernel{
	Name:   "AddRows",
	Doc:    "adds one row to another, for each pair of byte offsets (to, from)",
	Params: "rows *byte, pairs *uint16, count int",
	body: func(b *builder) {
		const offsetSize = 2
		rows := b.Arg("rows")
		pairs := b.Arg("pairs")
		b.countDown(b.Arg("count"), 1, func() {
			to := b.LoadInt(at(pairs, 0), offsetSize)
			from := b.LoadInt(at(pairs, offsetSize), offsetSize)
			b.addTo(indexed(rows, to), b.Load(indexed(rows, from)))
			b.Advance(pairs, 2*offsetSize)
		})
	},
}

// productOutputs is the size of a group: the sums that share each load of an input.
const productOutputs = 4

// dst[j] = Σ maps[j][i](src[i])
var product = Kernel{
	Name:   "Product",
	Doc:    "multiplies rows, stride rows apart, by a matrix of maps whose groups are pitch bytes apart",
	Params: "dst *byte, groups int, src *byte, stride int, inputs int, maps *byte, pitch int",
	body: func(b *builder) {
		m := b.mapper()
		dst := b.Arg("dst")
		stride := b.rowsArg("stride")
		group := b.Arg("maps")
		pitch := b.Arg("pitch")
		b.countDown(b.Arg("groups"), 1, func() {
			src := b.Arg("src")
			maps := b.copyInt(group)
			sums := b.zeros(productOutputs)
			b.unrolled(b.Arg("inputs"), b.termsPerAdd(), func(int) {
				x := m.split(b.Load(at(src, 0)))
				for j, sum := range sums {
					b.accumulate(sum, m.apply(m.load(maps, j), x))
				}
				b.AddInt(src, stride)
				b.Advance(maps, productOutputs*m.mapSize)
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
		dst := b.Arg("dst")
		src := b.Arg("src")
		b.countDown(b.Arg("count"), 1, func() {
			x := b.Load(at(src, 0))
			b.Store(at(dst, 0), b.lookupPages(x, b.Arg("table")))
			b.Advance(dst, row)
			b.Advance(src, row)
		})
	},
}

// lookupPages returns table[x], and may move table. A lane takes its entry from the page at
// which its high nibble has been counted down to zero.
func (b *builder) lookupPages(x vec, table reg) vec {
	if quad, ok := b.Machine.(machine.Quad); ok {
		return quad.LookupWide(at(table, 0), x)
	}
	fifteen := b.Splat(15)
	one := b.Splat(1)
	entry := b.Splat(0)
	low := b.and(x, fifteen)
	high := b.HighNibbles(x, fifteen)
	b.unrolled(b.Arg("pages"), unrolledPages, func(int) {
		onThisPage := b.IsZero(high)
		candidate := b.lookup(b.LoadTable(at(table, 0)), low)
		b.accumulate(entry, b.Keep(onThisPage, candidate))
		b.Update(machine.Sub, high, one)
		b.Advance(table, tableSize)
	})
	return entry
}

var discard = Kernel{
	Name:   "Discard",
	Doc:    "clears the lanes that are not zero in lanes, in count rows",
	Params: "rows *byte, count int, lanes *byte",
	body: func(b *builder) {
		rows := b.Arg("rows")
		lanes := b.Arg("lanes")
		kept := b.IsZero(b.Load(at(lanes, 0)))
		b.countDown(b.Arg("count"), 1, func() {
			b.Store(at(rows, 0), b.Keep(kept, b.Operand(at(rows, 0))))
			b.Advance(rows, row)
		})
	},
}
