package kernel

// Changing 16 coefficients from powers of x to the FFT's basis, by dividing by each subspace
// polynomial s_k in turn. s_k has the term x^(2^j) when the binomial coefficient (k j) is odd,
// which is when every bit of j is in k. So it all takes only additions.

import "slices"

const (
	rebaseBits  = 4
	rebaseBlock = 1 << rebaseBits
)

var (
	rebase        = additionsKernel("Rebase", "changes blocks of 16 coefficients to the basis of the FFT", rebasing())
	rebaseMoments = additionsKernel("RebaseMoments", "is the transpose of Rebase", transposeOf(rebasing()))
)

// An addition adds one coefficient of a block to another.
type addition struct{ to, from int }

// rebasing is RebaseSteps of internal/vec, for one block.
func rebasing() (steps []addition) {
	for k := rebaseBits - 1; k > 0; k-- {
		for from := rebaseBlock - 1; from > 0; from-- {
			if from&(1<<k) == 0 {
				continue // it is in a remainder, and not in a quotient
			}
			for j := range k {
				if j&k == j {
					steps = append(steps, addition{to: from - 1<<k + 1<<j, from: from})
				}
			}
		}
	}
	return steps
}

// transposeOf turns each addition round, and reverses their order.
func transposeOf(steps []addition) (transposed []addition) {
	for _, step := range slices.Backward(steps) {
		transposed = append(transposed, addition{to: step.from, from: step.to})
	}
	return transposed
}

// additionsKernel takes the steps in each block, in registers. The constant term takes no part.
func additionsKernel(name, doc string, steps []addition) Kernel {
	body := func(b *builder) {
		rows := b.Arg("rows")
		b.countDown(b.Arg("blocks"), 1, func() {
			var a [rebaseBlock]vec
			for i := 1; i < len(a); i++ {
				a[i] = b.Load(at(rows, i*row))
			}
			for _, step := range steps {
				b.accumulate(a[step.to], a[step.from])
			}
			for i := 1; i < len(a); i++ {
				b.Store(at(rows, i*row), a[i])
			}
			b.Advance(rows, len(a)*row)
		})
	}
	return Kernel{Name: name, Doc: doc, Params: "rows *byte, blocks int", body: body}
}
