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
	f, eq := s.Field, s.Equations()
	sums := make([]uint16, s.checks())
	for k, i := range shards {
		term := f.mul(errors[k], eq.Multipliers[i])
		for j := 0; j < len(sums) && term != 0; j++ {
			sums[j] ^= term
			term = f.mul(term, eq.Locators[i])
		}
	}
	return sums
}

// A search tries sets of shards, for as long as its budget of products lasts.
type search struct {
	*Stripe
	budget   int
	nearest  []int // a set with all of these is no rival
	inverted []int // shards whose one possible error is to have every bit wrong

	columns int   // whose syndromes are interleaved
	story   []int // the shards that have been chosen so far
	found   [][]int
}

// cut reports whether some sets were not tried.
func (s *search) cut() bool { return s.budget < 0 || len(s.found) == MostRivals }

// run finds the sets of at most so many shards that explain some columns of errors in the blamed. It
// tries the smaller sets first, and the shards in the given order, which starts with the inverted.
func (s *search) run(blamed []int, errors [][]uint16, order []int, most int) {
	checks, least := s.checks(), max(1, s.checks()+1-len(s.nearest))
	most = min(most, len(order))
	if least > most {
		return
	}
	s.columns = len(errors)
	if cost := s.columns * len(blamed) * checks; cost == 0 || cost > s.budget {
		s.budget = -1
		return
	}
	syndromes := make([]uint16, s.columns*checks)
	for k, column := range errors {
		s.budget -= len(blamed) * checks
		for j, x := range s.syndromes(blamed, column) {
			syndromes[j*s.columns+k] = x
		}
	}
	spare := make([]uint16, min(most*len(syndromes), s.budget+len(syndromes)))
	for size := least; size <= most; size++ {
		s.choose(syndromes, spare, order, size)
	}
}

// choose adds so many more shards to the story. spare is the memory for their steps.
func (s *search) choose(syndromes, spare []uint16, from []int, more int) {
	if more == 0 {
		if countWrong(syndromes) == 0 {
			s.record()
		}
		return
	}
	for k := 0; k+more <= len(from) && !s.cut(); k++ {
		left := s.step(spare, syndromes, from[k])
		s.budget -= len(left) + 1
		s.story = append(s.story, from[k])
		s.choose(left, spare[len(left):], from[k+1:], more-1)
		s.story = s.story[:len(s.story)-1]
	}
}

// step takes a shard's errors out of some syndromes, and returns what is left.
func (s *search) step(dst, src []uint16, shard int) []uint16 {
	f, eq := s.Field, s.Equations()
	if has(s.inverted, shard) {
		term := f.mul(f.symbol(f.onesSector, 0), eq.Multipliers[shard])
		for j, x := range src {
			dst[j] = x ^ term
			term = f.mul(term, eq.Locators[shard])
		}
		return dst[:len(src)]
	}
	dst = dst[:len(src)-s.columns]
	for j := range dst {
		dst[j] = src[j+s.columns] ^ f.mul(eq.Locators[shard], src[j])
	}
	return dst
}

// record adds the story to those found, unless it only adds innocent shards to one that is known.
func (s *search) record() {
	story := slices.Sorted(slices.Values(s.story))
	within := func(known []int) bool {
		s.budget -= len(known) + len(story)
		return covers(story, known)
	}
	if !within(s.nearest) && !slices.ContainsFunc(s.found, within) {
		s.found = append(s.found, story)
	}
}
