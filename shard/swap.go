package shard

import (
	"fmt"
	"slices"

	"github.com/rsmend/rsmend/shard/internal/ambiguity"
)

// swapEvidence is how many different differences two shards must have before even Correct
// takes their exchange for likelier than corruption that imitates it.
const swapEvidence = 16

// checkOrder is the one doubt of Correct. It returns an error if the stripe is intact but for two
// shards that have changed places, which with two checks can pass for errors in a third.
func (s *stripe) checkOrder(dirty Extent) error {
	c, shards := s.codec, s.shards
	if c.parity-s.missing.size() != 2 || dirty.length() < swapEvidence {
		return nil
	}
	v := c.view(s.missing)
	w := c.newWorker(shards, v)
	defer w.release()
	g, first := watcher{worker: w}, w.newScan(dirty.Start, dirty.End, nil)
	if first.next() {
		g.observe(&first.piece)
	}
	findings := g.finish()
	for d := range findings.Disputes(w.stripe(nil), 0) {
		if d.Reason != ambiguity.Exchanged {
			continue
		}
		i, k := d.Explanations[1][0], d.Explanations[1][1]
		swapped := slices.Clone(shards)
		swapped[i], swapped[k] = swapped[k], swapped[i]
		if differVariously(shards[i], shards[k]) && !c.newJob((*job).verify, swapped, v, 0, s.size).run().failed {
			return fmt.Errorf("shard: shards %d and %d are in each other's places: %w", i, k, ErrUncorrectable)
		}
	}
	return nil
}

func differVariously(a, b []byte) bool {
	var differences set
	for i := 0; i < len(a) && differences.size() < swapEvidence; i++ {
		differences.add(int(a[i] ^ b[i]))
	}
	return differences.size() == swapEvidence
}
