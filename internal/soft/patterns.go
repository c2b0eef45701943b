package soft

// The patterns of erasures for one word. Only the order of the reliabilities counts, so their
// scale is free.

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/rsmend/rsmend/internal/grs"
	"github.com/rsmend/rsmend/internal/vec"
)

// An eraser hands out one word's patterns, a tile at a time. It has three kinds:
//
//   - Steps erase the two least reliable symbols, then four, and so on, which is Forney's
//     generalized minimum distance. They come first.
//   - Draws erase at random, the less reliable the likelier, as Franke and Taylor do. They never end.
//   - Steps through the suspects of a burst are given whenever the caller has some.
//
// Its methods fill the first lanes of Patterns that start empty, and return how many.
type eraser struct {
	code *grs.Code
	n, r int

	reliabilities []byte // of the frame, from the word's first symbol on
	stride        int    // between the word's symbols
	order         []int  // the positions, the least reliable first

	stepsDone  int
	tilesDrawn int
	rng        rand.PCG
}

// newEraser returns the eraser of one word of a frame. Its draws depend on nothing else, so the
// same call always has the same result.
func newEraser(code *grs.Code, reliability []byte, index, depth int) eraser {
	spec := code.Spec()
	e := eraser{code: code, n: len(spec.Locators), r: spec.Checks, reliabilities: reliability[index:], stride: depth}
	e.order = e.positionsBy(e.lessReliable)
	e.rng.Seed(uint64(index), 1)
	return e
}

func (e *eraser) reliability(position int) byte { return e.reliabilities[position*e.stride] }

func (e *eraser) lessReliable(i, k int) int { return cmp.Compare(e.reliability(i), e.reliability(k)) }

// positionsBy returns the word's positions, sorted. Those that tie are in their own order.
func (e *eraser) positionsBy(compare func(i, k int) int) []int {
	order := make([]int, e.n)
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, compare)
	return order
}

// next gives at most so many patterns that it has not given before.
func (e *eraser) next(p *grs.Patterns, most int) int {
	count := min(most, stepsWithin(e.r)-e.stepsDone)
	if count == 0 {
		e.draw(p, most)
		return most
	}
	e.steps(p, e.order, e.stepsDone, count)
	e.stepsDone += count
	return count
}

// aroundBurst gives at most so many steps through the suspects of a burst, the most suspect first.
// If there are more, it gives the last, which erase just about all of the suspects.
func (e *eraser) aroundBurst(p *grs.Patterns, most int, b burst) int {
	order := e.positionsBy(func(i, k int) int {
		return cmp.Or(cmp.Compare(b.suspicion[k], b.suspicion[i]), e.lessReliable(i, k))
	})
	all := stepsWithin(min(e.r, b.suspects+1))
	count := min(most, all)
	e.steps(p, order, all-count, count)
	return count
}

// stepsWithin returns how many steps it takes to reach so many erasures, give or take one.
func stepsWithin(erasures int) int { return (erasures + 1) / 2 }

// steps gives so many, from step first on. Each erases two more of some positions than the last.
// It leaves an even number of checks, since with an odd number one more erasure would be free.
func (e *eraser) steps(p *grs.Patterns, order []int, first, count int) {
	for lane := range count {
		erased := 2*(first+lane+1) - e.r%2
		for k, position := range order[:erased] {
			p.Names[k][lane] = e.code.Name(position)
		}
		p.Counts[lane] = byte(erased)
	}
}

// A ramp is the chance of erasing a symbol, by its rank in the order of reliability. That falls in
// a straight line from 1 to 0, over width ranks, and is a half at the middle. Both are in
// sixteenths of the number of checks.
type ramp struct{ middle, width int }

// certain is the chance 1. A symbol is erased if a random byte is below its chance.
const certain = 256

// chance returns that at the centre of a rank, for a code of r checks.
func (p ramp) chance(rank, r int) int {
	const half = certain / 2
	belowMiddle := 2*p.middle*r - 16*(2*rank+1) // in 32nds of a rank
	return max(0, min(certain, half+half*belowMiddle/(p.width*r)))
}

// drawsAtOnce is how many symbols one random number decides, with a byte for each.
const drawsAtOnce = 8

// A lottery is what the draws of one tile have in common. Its tables are by rank, and have zeros
// from reach on, so that they can be read drawsAtOnce at a time.
type lottery struct {
	chances [256 + drawsAtOnce]uint16
	names   [256 + drawsAtOnce]byte // as in grs.Patterns
	reach   int
}

// fill sets a lottery, which is zero, from a ramp. Symbols that are equally reliable share their
// chances, since their order means nothing.
func (e *eraser) fill(l *lottery, ramp ramp) {
	for first := 0; first < e.n; {
		reliability := e.reliability(e.order[first])
		end, sum := first, 0
		for end < e.n && e.reliability(e.order[end]) == reliability {
			sum += ramp.chance(end, e.r)
			end++
		}
		if sum == 0 {
			return // the ramp only falls
		}
		for rank := first; rank < end; rank++ {
			l.chances[rank] = uint16(max(1, sum/(end-first)))
			l.names[rank] = e.code.Name(e.order[rank])
		}
		l.reach = end
		first = end
	}
}

// draw gives so many patterns at random. Of one that has more erasures than there are checks, it
// keeps the least reliable.
func (e *eraser) draw(p *grs.Patterns, lanes int) {
	var l lottery
	e.fill(&l, ramps[e.tilesDrawn%len(ramps)])
	e.tilesDrawn++
	for lane := range lanes {
		// This loop is much of the time of a trial, and a branch on a random byte would be
		// mispredicted. So it writes every name, and counts only those that are drawn. The masks
		// spare it the bounds checks.
		count := 0
		for rank := 0; rank < l.reach; rank += drawsAtOnce {
			random := e.rng.Uint64()
			chances := (*[drawsAtOnce]uint16)(l.chances[rank:])
			names := (*[drawsAtOnce]byte)(l.names[rank:])
			for k := range drawsAtOnce {
				p.Names[count&255][lane&(vec.Lanes-1)] = names[k]
				drawn := (uint32(byte(random)) - uint32(chances[k])) >> 31 // the sign
				count += int(drawn)
				random >>= 8
			}
		}
		kept := min(count, e.r)
		for k := kept; k <= count; k++ {
			p.Names[k][lane] = 0
		}
		p.Counts[lane] = byte(kept)
	}
}
