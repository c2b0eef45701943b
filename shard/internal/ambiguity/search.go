package ambiguity

// Searching for other shards that explain some errors. A column's syndromes are
//
//	S_j = Σ v_i·X_i^j·e_i.
//
// Newton's step, S_j+1 + X·S_j, takes out the shard whose locator is X and leaves one syndrome fewer.
// Some shards explain the column exactly when their steps leave only zeros.

import "slices"

// syndromes returns those of one error in each of some shards.
func (s *Stripe) syndromes(shards []int, errors []uint16) []uint16 {
	field, eq := s.Field, s.Equations()
	sums := make([]uint16, s.checks())
	for k, i := range shards {
		term := field.mul(errors[k], eq.Multipliers[i])
		for j := 0; j < len(sums) && term != 0; j++ {
			sums[j] ^= term
			term = field.mul(term, eq.Locators[i])
		}
	}
	return sums
}

// A search tries sets of shards, depth first, for as long as its budget lasts. Sets that begin alike share
// their first steps. Fill in the first group of fields, call run once, and read found.
type search struct {
	stripe  *Stripe
	budget  int   // of products in the field; negative once it has run out
	nearest []int // a set with all of these is no alternative
	// inverted are shards whose one possible error is to have every bit wrong, ascending. If there
	// are any, they are the first candidates, and there is one column.
	inverted []int

	columns int     // how many are to be explained; S_j of column k is at j·columns + k
	chosen  []int   // the shards whose steps have been taken
	found   [][]int // the alternatives, each ascending
}

// gaveUp reports whether some sets were not tried.
func (s *search) gaveUp() bool { return s.budget < 0 || len(s.found) == MaxAlternatives }

// run finds the sets of at most maxSize candidates that explain some columns of errors. Each column has an
// error for each blamed shard. It tries the smaller sets first, and the candidates in their order.
func (s *search) run(blamed []int, errors [][]uint16, candidates []int, maxSize int) {
	checks := s.stripe.checks()
	minSize := max(1, checks+1-len(s.nearest)) // two explanations differ by a codeword
	maxSize = min(maxSize, len(candidates))
	if minSize > maxSize {
		return
	}
	s.columns = len(errors)
	cost := s.columns * len(blamed) * checks
	if cost == 0 || cost > s.budget {
		s.budget = -1 // with no columns, the errors were too many to keep
		return
	}
	s.budget -= cost
	syndromes := make([]uint16, s.columns*checks)
	for k, column := range errors {
		for j, x := range s.stripe.syndromes(blamed, column) {
			syndromes[j*s.columns+k] = x
		}
	}
	// Each step keeps its result while the later ones are tried, and pays a product for each element.
	stack := make([]uint16, min(maxSize*len(syndromes), s.budget+len(syndromes)))
	for size := minSize; size <= maxSize; size++ {
		s.choose(syndromes, stack, candidates, size)
	}
}

// choose tries each way to add so many more candidates to the chosen shards, which have left some
// syndromes. The stack is the memory for their steps.
func (s *search) choose(syndromes, stack []uint16, candidates []int, more int) {
	if more == 0 {
		if countNonZero(syndromes) == 0 {
			s.record()
		}
		return
	}
	for k := 0; k+more <= len(candidates) && !s.gaveUp(); k++ {
		left := s.step(stack, syndromes, candidates[k])
		s.budget -= len(left) + 1
		s.chosen = append(s.chosen, candidates[k])
		s.choose(left, stack[len(left):], candidates[k+1:], more-1)
		s.chosen = s.chosen[:len(s.chosen)-1]
	}
}

// step takes a shard's errors out of some syndromes, and returns what is left, at the start of dst.
func (s *search) step(dst, syndromes []uint16, shard int) []uint16 {
	field, eq := s.stripe.Field, s.stripe.Equations()
	if has(s.inverted, shard) {
		// The error is known, so it is subtracted, and costs no syndrome.
		term := field.mul(field.allOnes(), eq.Multipliers[shard])
		for j, x := range syndromes {
			dst[j] = x ^ term
			term = field.mul(term, eq.Locators[shard])
		}
		return dst[:len(syndromes)]
	}
	dst = dst[:len(syndromes)-s.columns]
	for j := range dst {
		dst[j] = syndromes[j+s.columns] ^ field.mul(eq.Locators[shard], syndromes[j])
	}
	return dst
}

// record adds the chosen shards to what was found, unless they only add right shards to a known explanation.
func (s *search) record() {
	explanation := slices.Sorted(slices.Values(s.chosen))
	if s.includes(explanation, s.nearest) {
		return
	}
	for _, known := range s.found {
		if s.includes(explanation, known) {
			return
		}
	}
	s.found = append(s.found, explanation)
}

// includes is hasAll, and charges the budget for it.
func (s *search) includes(explanation, known []int) bool {
	s.budget -= len(known) + len(explanation)
	return hasAll(explanation, known)
}
