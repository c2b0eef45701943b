package vec

// The additive FFT works in the basis of Lin, Chung and Han:
//
//	basis_j(x) = Π s_k(x) over the bits k of j,  s_0 = x,  s_k+1 = s_k² + s_k.
//
// Every s_k has coefficients 0 and 1, so changing to and from powers of x takes
// only additions.

import (
	"math/bits"
	"slices"
	"sync"

	"github.com/rsmend/rsmend/asm"
)

// A Step adds one coefficient to another.
type Step struct{ To, From int }

// RebaseSteps rewrites count coefficients from powers of x to the FFT's basis,
// by dividing by each s_k in turn. s_k has the term x^(2^j) when the binomial
// coefficient (k j) is odd, which is when every bit of j is in k.
func RebaseSteps(count int) (steps []Step) {
	for k := bits.Len(uint(count-1)) - 1; k > 0; k-- {
		for from := count - 1; from > 0; from-- {
			if from>>k&1 == 0 {
				continue // it is in a remainder, and not in a quotient
			}
			for j := range k {
				if j&k == j {
					steps = append(steps, Step{To: from - 1<<k + 1<<j, From: from})
				}
			}
		}
	}
	return steps
}

// A rebasing is RebaseSteps for one count. The assembly does the steps within each
// block in registers, and is given the others as pairs of byte offsets.
type rebasing struct {
	steps      []Step   // all of them, for pure Go
	forward    []uint16 // to and from, for each step that is left to AddRows
	transposed []uint16 // forward reversed, which also turns each pair round
}

func newRebasing(count int) *rebasing {
	r := &rebasing{steps: RebaseSteps(count)}
	for _, s := range r.steps {
		// The division by s_k moves a coefficient by at least 2^(k−1), and by less than 2^k.
		if s.From-s.To >= asm.RebaseBlock/2 {
			r.forward = append(r.forward, uint16(s.To*Lanes), uint16(s.From*Lanes))
		}
	}
	r.transposed = slices.Clone(r.forward)
	slices.Reverse(r.transposed)
	return r
}

// rebasings makes the rebasing for each count when it is first wanted.
var rebasings = func() (byCount [256 + 1]func() *rebasing) {
	for count := range byCount {
		byCount[count] = sync.OnceValue(func() *rebasing { return newRebasing(count) })
	}
	return byCount
}()

// rebaseBlocks returns the number of blocks that hold a step, checking that rows
// has room for them. The first two coefficients of a block take none.
func rebaseBlocks(rows []Row, count int) int {
	blocks := (count - 2 + asm.RebaseBlock - 1) / asm.RebaseBlock
	need(len(rows), max(count, blocks*asm.RebaseBlock))
	return blocks
}

// Rebase applies RebaseSteps to rows[:count]. It may clear the rest of the last block.
func (u *Unit) Rebase(rows []Row, count int) {
	r := rebasings[count]()
	blocks := rebaseBlocks(rows, count)
	clear(rows[count:max(count, blocks*asm.RebaseBlock)])
	if u.generic() {
		rebaseGeneric(rows, r.steps)
		return
	}
	for lane := 0; lane < Lanes; lane += u.width {
		if len(r.forward) > 0 {
			asm.AddRows(u.isa, &rows[0][lane], &r.forward[0], len(r.forward)/2)
		}
		asm.Rebase(u.isa, &rows[0][lane], blocks)
	}
}

// RebaseMoments is the transpose of Rebase: it turns what Moments gives into sums
// of powers. It may spoil the rest of the last block.
func (u *Unit) RebaseMoments(rows []Row, count int) {
	r := rebasings[count]()
	blocks := rebaseBlocks(rows, count)
	if u.generic() {
		rebaseMomentsGeneric(rows, r.steps)
		return
	}
	for lane := 0; lane < Lanes; lane += u.width {
		asm.RebaseMoments(u.isa, &rows[0][lane], blocks)
		if len(r.transposed) > 0 {
			asm.AddRows(u.isa, &rows[0][lane], &r.transposed[0], len(r.transposed)/2)
		}
	}
}
