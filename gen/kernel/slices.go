package kernel

// Products of whole slices with constants. Each needs at least one vector of
// bytes, and reaches a ragged end with a last vector that overlaps.

import "github.com/rsmend/rsmend/gen/machine"

var (
	mul    = scale("Mul", "sets dst to the map of src", false)
	mulAdd = scale("MulAdd", "adds the map of src to dst", true)
)

func scale(name, doc string, add bool) Kernel {
	body := func(b *builder) {
		m, width := b.mapper(), b.Shape().Width
		dst, src, length := b.Arg("dst"), b.Arg("src"), b.Arg("length")
		f := m.load(b.Arg("maps"), 0)
		result := func(dst, src machine.Mem) vec {
			v := m.apply(f, m.split(b.Load(src)))
			if add {
				b.accumulate(v, b.Operand(dst))
			}
			return v
		}
		// The last vector is computed first, from bytes not yet overwritten.
		end := b.Address(machine.Mem{Base: dst, Index: length, Disp: -width})
		last := result(at(end, 0), machine.Mem{Base: src, Index: length, Disp: -width})
		b.Advance(length, -1)
		for _, vectors := range []int{4, 1} {
			b.countDown(length, vectors*width, func() {
				for i := range vectors {
					b.Store(at(dst, i*width), result(at(dst, i*width), at(src, i*width)))
				}
				b.Advance(dst, vectors*width)
				b.Advance(src, vectors*width)
			})
		}
		b.Store(at(end, 0), last)
	}
	return Kernel{Name: name, Doc: doc, Params: "dst *byte, src *byte, length int, maps *byte", body: body}
}

// dst = Σ maps[coefficients[i]](rows[i])
var combine = Kernel{
	Name:   "Combine",
	Doc:    "sums count rows, pitch bytes apart, each under the map that its coefficient picks out of 256",
	Params: "dst *byte, length int, rows *byte, pitch int, coefficients *byte, count int, maps *byte",
	body: func(b *builder) {
		m, width := b.mapper(), b.Shape().Width
		dst, length, column, pitch, maps := b.Arg("dst"), b.Arg("length"), b.Arg("rows"), b.Arg("pitch"), b.Arg("maps")

		// Four sums hide the latency of addition: across the row if it is
		// wide enough, or else down it.
		columns := func(vectors int) {
			rows, coefficients, count := b.copyInt(column), b.Arg("coefficients"), b.Arg("count")
			sums := b.zeros(4)
			terms := func(n int) {
				b.countDown(count, n, func() {
					for i := range n {
						index := b.LoadInt(at(coefficients, i), 1)
						b.ShiftLeft(index, m.shift)
						f := m.loadFrom(machine.Mem{Base: maps, Index: index})
						for j := range vectors {
							b.accumulate(sums[i+j], m.apply(f, m.split(b.Load(at(rows, j*width)))))
						}
						b.AddInt(rows, pitch)
					}
					b.Advance(coefficients, n)
				})
			}
			if vectors == 1 {
				terms(4)
				sums = []vec{b.reduce(machine.Xor, sums)}
			}
			terms(1)
			for j, sum := range sums {
				b.Store(at(dst, j*width), sum)
			}
			b.Advance(dst, vectors*width)
			b.Advance(column, vectors*width)
		}
		b.countDown(length, 4*width, func() { columns(4) })
		again, done := b.NewLabel("again"), b.NewLabel("done")
		b.Place(again)
		b.countDown(length, width, func() { columns(1) })
		b.JumpIfConst(length, machine.Equal, 0, done)
		for _, r := range []reg{dst, column} {
			b.AddInt(r, length)
			b.Advance(r, -width)
		}
		b.SetInt(length, width)
		b.Jump(again)
		b.Place(done)
	},
}
