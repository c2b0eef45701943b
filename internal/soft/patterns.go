package soft

// The patterns of erasures, in the order in which they are tried. Only the order of the
// reliabilities counts, so their scale is free.

import (
	"cmp"
	"slices"

	"github.com/rsmend/rsmend/internal/vec"
)

// byDoubt returns a word's positions, the most suspect first, and then the least reliable.
func (s *Search) byDoubt(w *word, suspicion func(position int) int) []int {
	order := make([]int, s.n)
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, k int) int {
		return cmp.Or(cmp.Compare(suspicion(k), suspicion(i)), cmp.Compare(s.reliability(w, i), s.reliability(w, k)))
	})
	return order
}

func (s *Search) reliability(w *word, position int) byte {
	return s.Reliability[position*s.Depth+w.index]
}

// nextPatterns sets some, and returns how many.
func (s *Search) nextPatterns(w *word, most int) int {
	clear(s.patterns.Names[:s.n+2])
	s.patterns.Counts = vec.Row{}
	if order, suspects := s.burst(w); suspects > 0 {
		// Of many, those that erase just about the suspects.
		steps := min(s.r+1, suspects+2) / 2
		return s.steps(order, max(0, steps-most), min(most, steps))
	}
	if steps := min(most, (s.r+1)/2-w.steps); steps > 0 {
		w.steps += steps
		return s.steps(w.order, w.steps-steps, steps)
	}
	s.draw(w, most)
	return most
}

// steps erases two more of some positions in each lane, which is Forney's generalized minimum
// distance. It leaves an even number of checks, since one more erasure is free otherwise.
func (s *Search) steps(order []int, first, count int) int {
	for lane := range count {
		erased := 2*(first+lane+1) - s.r%2
		for k, position := range order[:erased] {
			s.patterns.Names[k][lane] = s.Code.Name(position)
		}
		s.patterns.Counts[lane] = byte(erased)
	}
	return count
}

// burst returns a word's positions by whether the nearest bytes of sure words were wrong, and
// how many have such a neighbour. It does so once for each word that has become sure.
func (s *Search) burst(w *word) (order []int, suspects int) {
	sure := 0
	for i := range s.words {
		if s.words[i].sure && len(s.words[i].best) > 0 {
			sure++
		}
	}
	if sure == w.evidence {
		return nil, 0
	}
	w.evidence = sure
	suspicion := make([]int, s.n)
	for _, side := range [...]int{-1, 1} {
		distance := side
		for !s.words[(w.index+distance+s.Depth)%s.Depth].sure {
			distance += side
		}
		for position := range suspicion {
			if at := position*s.Depth + w.index + distance; at >= 0 && at < len(s.work) && s.work[at] != s.Frame[at] {
				suspects, suspicion[position] = suspects+1-suspicion[position], suspicion[position]+1
			}
		}
	}
	return s.byDoubt(w, func(position int) int { return suspicion[position] }), suspects
}

// A ramp is the chance of erasing a symbol, which falls with its rank. Its middle and its width are
// in sixteenths of the checks.
type ramp struct{ middle, width int }

// Tiles take these in turn. The command bench/cmd/soft sets them.
var ramps = [...]ramp{{14, 16}, {9, 36}, {15, 16}}

// draw erases at random, by reliability, as Franke and Taylor do.
func (s *Search) draw(w *word, lanes int) {
	ramp := ramps[w.tiles%len(ramps)]
	w.tiles++
	// Symbols that are equally reliable share their chances.
	var chances [256 + 8]uint16
	var names [256 + 8]byte
	reach := 0
	for first, end := 0, 0; first < s.n; first = end {
		sum := 0
		for ; end < s.n && s.reliability(w, w.order[end]) == s.reliability(w, w.order[first]); end++ {
			sum += max(0, min(256, 128+128*(2*ramp.middle*s.r-16*(2*end+1))/(ramp.width*s.r)))
		}
		for rank := first; rank < end && sum > 0; rank++ {
			chances[rank], names[rank], reach = uint16(max(1, sum/(end-first))), s.Code.Name(w.order[rank]), end
		}
	}
	rows := &s.patterns.Names
	for lane := range lanes {
		count := 0
		for rank := 0; rank < reach; rank += 8 {
			random, chances, names := w.rng.Uint64(), (*[8]uint16)(chances[rank:]), (*[8]byte)(names[rank:])
			for k := range 8 {
				rows[count&255][lane&(vec.Lanes-1)] = names[k]
				count, random = count+int((uint32(byte(random))-uint32(chances[k]))>>31), random>>8
			}
		}
		for k := min(count, s.r); k <= count; k++ {
			rows[k][lane] = 0
		}
		s.patterns.Counts[lane] = byte(min(count, s.r))
	}
}
