package shard

// The one doubt of Correct. With just two checks, two shards in each other's places can pass for
// errors in a third.

import (
	"fmt"
	"slices"

	"github.com/rsmend/rsmend/shard/internal/ambiguity"
	"github.com/rsmend/rsmend/shard/internal/stripe"
)

// swapEvidence is how many different values the difference of two shards must have for even Correct
// to take their exchange for likelier than corruption that imitates it. It is a judgement: a stripe
// of TestCorrectWithinTheBound that is refused would show it too low, and one of
// TestSwappedShardsAreNeverRepairedWrongly that is not, too high.
const swapEvidence = 16

// checkOrder follows judge on the whole stripe. It returns an error if the stripe is intact but for
// two shards that have changed places.
func (s *subject) checkOrder(whole *region) error {
	hasTwoChecks := s.codec.parity-s.missing == 2
	if s.codec.isWide() || !hasTwoChecks || whole.damage.Dirty.Len() < swapEvidence {
		return nil
	}
	// An exchange of whole shards shows wherever they differ, so the first dirty tile is enough.
	work := s.byteRegion(whole)
	weighed := s.newByteWeighing(&work, 0)
	defer weighed.release()
	work.ShowFirstTile(&whole.damage, weighed)
	if !weighed.findings.InDoubt() {
		return nil
	}
	for _, pair := range exchangedPairs(weighed) {
		i, k := pair[0], pair[1]
		if differVariously(s.shards[i], s.shards[k]) && s.isIntactIfSwapped(whole, i, k) {
			return fmt.Errorf("shard: shards %d and %d are in each other's places: %w", i, k, ErrUncorrectable)
		}
	}
	return nil
}

// exchangedPairs returns the pairs of shards that a weighing suspects of having changed places.
func exchangedPairs(w *weighing) (pairs [][]int) {
	for d := range w.doubts() {
		if d.Reason == ambiguity.Exchanged {
			pairs = append(pairs, d.Explanations[1]) // the first is the nearest codeword's
		}
	}
	return pairs
}

// differVariously reports whether a + b has at least swapEvidence different bytes.
func differVariously(a, b []byte) bool {
	var differences stripe.Set // it has room for every byte
	for i := range a {
		differences.Add(int(a[i] ^ b[i]))
		if differences.Len() == swapEvidence {
			return true
		}
	}
	return false
}

func (s *subject) isIntactIfSwapped(whole *region, i, k int) bool {
	swapped := *s
	swapped.shards = slices.Clone(s.shards)
	swapped.shards[i], swapped.shards[k] = s.shards[k], s.shards[i]
	work := swapped.byteRegion(whole)
	return work.Verify()
}
