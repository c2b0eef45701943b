package kernel

// Products of whole slices with constants. Each needs at least one vector of
// bytes, and reaches a ragged end with a last vector that overlaps.

import "github.com/rsmend/rsmend/gen/machine"

var (
	mul    = scale("Mul", "sets dst to the map of src", overwrite)
	mulAdd = scale("MulAdd", "adds the map of src to dst", addOld)
)

// What scale does with the old bytes of dst.
const (
	overwrite = false
	addOld    = true
)

func scale(name, doc string, adds bool) Kernel {
	body := func(b *builder) {
		m := b.mapper()
		dst := b.Arg("dst")
		src := b.Arg("src")
		length := b.Arg("length")
		f := m.load(b.Arg("maps"), 0)
		result := func(dst, src machine.Mem) vec {
			v := m.apply(f, m.split(b.Load(src)))
			if adds {
				b.accumulate(v, b.Operand(dst))
			}
			return v
		}

		// The last vector is computed first, from bytes not yet overwritten. With one byte
		// fewer to do, the loops leave it out even if the length is a whole number of vectors.
		width := b.Shape().Width
		lastPlace := b.Address(indexed(dst, length).Plus(-width))
		last := result(at(lastPlace, 0), indexed(src, length).Plus(-width))
		b.Advance(length, -1)
		for _, vectors := range []int{scaleVectors, 1} {
			b.countDown(length, vectors*width, func() {
				for i := range vectors {
					b.Store(at(dst, i*width), result(at(dst, i*width), at(src, i*width)))
				}
				b.Advance(dst, vectors*width)
				b.Advance(src, vectors*width)
			})
		}
		b.Store(at(lastPlace, 0), last)
	}
	return Kernel{Name: name, Doc: doc, Params: "dst *byte, src *byte, length int, maps *byte", body: body}
}

// dst = Σ maps[coefficients[i]](rows[i])
var combine = Kernel{
	Name:   "Combine",
	Doc:    "sums count rows, pitch bytes apart, each under the map that its coefficient picks out of 256",
	Params: "dst *byte, length int, rows *byte, pitch int, coefficients *byte, count int, maps *byte",
	body: func(b *builder) {
		c := combination{
			mapper: b.mapper(),
			dst:    b.Arg("dst"),
			length: b.Arg("length"),
			column: b.Arg("rows"),
			pitch:  b.Arg("pitch"),
			maps:   b.Arg("maps"),
		}
		width := b.Shape().Width
		b.countDown(c.length, independentSums*width, func() { c.columns(independentSums) })
		again := b.NewLabel("again")
		done := b.NewLabel("done")
		b.Place(again)
		b.countDown(c.length, width, func() { c.columns(1) })
		b.JumpIfConst(c.length, machine.Equal, 0, done)

		// Less than a vector is left. Step back, so that one more ends with the rows.
		for _, r := range []reg{c.dst, c.column} {
			b.AddInt(r, c.length)
			b.Advance(r, -width)
		}
		b.SetInt(c.length, width)
		b.Jump(again)
		b.Place(done)
	},
}

// A combination holds the registers of Combine.
type combination struct {
	*mapper
	dst, column reg // the next byte to be summed, in dst and in the first row
	length      reg // the bytes from there on
	pitch, maps reg
}

// columns sums so many vectors of every row, and moves past them. Its independent sums lie
// across the row if it is wide enough, and for one vector they take turns down the rows.
func (c combination) columns(vectors int) {
	width := c.Shape().Width
	rows := c.copyInt(c.column)
	coefficients := c.Arg("coefficients")
	count := c.Arg("count")
	sums := c.zeros(independentSums)
	addRows := func(together int) {
		c.countDown(count, together, func() {
			for i := range together {
				f := c.loadChosen(at(coefficients, i))
				for j := range vectors {
					x := c.split(c.Load(at(rows, j*width)))
					c.accumulate(sums[i+j], c.apply(f, x)) // one of i and j is 0
				}
				c.AddInt(rows, c.pitch)
			}
			c.Advance(coefficients, together)
		})
	}
	if vectors == 1 {
		addRows(independentSums)
		sums = []vec{c.reduce(machine.Xor, sums)}
	}
	addRows(1)
	for j, sum := range sums {
		c.Store(at(c.dst, j*width), sum)
	}
	c.Advance(c.dst, vectors*width)
	c.Advance(c.column, vectors*width)
}

// loadChosen returns the map that a coefficient picks.
func (c combination) loadChosen(coefficient machine.Mem) loadedMap {
	offset := c.LoadInt(coefficient, 1)
	c.ShiftLeft(offset, c.mapShift)
	return c.loadFrom(indexed(c.maps, offset))
}
