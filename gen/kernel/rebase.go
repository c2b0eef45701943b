package kernel

import "slices"

const rebaseBlock = 16

// rebase changes 16 coefficients from powers of x to the FFT's basis, by dividing
// by each subspace polynomial s_k in turn, or does the transpose. s_k has the term
// x^(2^j) when the binomial coefficient (k j) is odd.
func rebase(transposed bool) Kernel {
	k := Kernel{Name: "Rebase", Doc: "changes blocks of 16 coefficients to the basis of the FFT", Params: "rows *byte, blocks int"}
	var steps [][2]int // to, from
	for k := 3; k > 0; k-- {
		for from := rebaseBlock - 1; from > 0; from-- {
			for j := range k {
				if from>>k&1 == 1 && j&k == j {
					steps = append(steps, [2]int{from - 1<<k + 1<<j, from})
				}
			}
		}
	}
	if transposed {
		k.Name, k.Doc = "RebaseMoments", "is the transpose of Rebase"
		slices.Reverse(steps)
		for i := range steps {
			slices.Reverse(steps[i][:])
		}
	}
	k.body = func(b *builder) {
		rows := b.Arg("rows")
		b.countDown(b.Arg("blocks"), 1, func() {
			var a [rebaseBlock]vec
			for i := 1; i < len(a); i++ { // the constant term takes no part
				a[i] = b.Load(at(rows, i*row))
			}
			for _, step := range steps {
				b.accumulate(a[step[0]], a[step[1]])
			}
			for i := 1; i < len(a); i++ {
				b.Store(at(rows, i*row), a[i])
			}
			b.Advance(rows, len(a)*row)
		})
	}
	return k
}
