package shard

// A stripe is read twice, so that it is changed either wholly or not at all,
// with no log of changes: first to judge that every column can be repaired, and
// then to count and mend.

import (
	"fmt"

	"github.com/rsmend/rsmend/internal/vec"
)

// Correct repairs the corrupt shards in place, rebuilds the missing ones as
// [Codec.Reconstruct] does, and reports both. The package comment says how much
// damage it can bear. With as many shards missing as there is parity, nothing is
// left to check the others with, and they are trusted.
//
// It is all or nothing: a stripe beyond repair comes back untouched, with an
// error that matches [ErrUncorrectable] and gives the offset. On an intact stripe
// it writes nothing, does not allocate once warm, and is as quick as Verify.
func (c *Codec) Correct(shards [][]byte) (Report, error) { return c.correct(shards, true) }

// Locate returns what [Codec.Correct] would, but only reads the stripe.
func (c *Codec) Locate(shards [][]byte) (Report, error) { return c.correct(shards, false) }

func (c *Codec) correct(shards [][]byte, write bool) (Report, error) {
	size, missing, err := c.measure(shards)
	if err == nil {
		err = c.recoverable(shards, missing)
	}
	if err != nil {
		return Report{}, err
	}
	from := 0
	if missing.empty() && c.direct(size) {
		if from = c.whole.check.matrix.Compare(shards[c.data:], shards, 0, size); from == size {
			return Report{}, nil
		}
	}

	var v *view
	var found findings
	if missing.size() < c.parity {
		v = c.view(missing)
		found = c.newJob((*job).judge, shards, v, from, size).run()
	}
	if found.dirty.empty() && missing.empty() {
		return Report{}, nil
	}
	if err := checkApart(shards, size, between(0, c.total())); err != nil {
		return Report{}, err
	}
	var bursts []burst
	if found.failed {
		if bursts, err = c.findBursts(shards, v, found.failedAt, size); err != nil {
			return Report{}, err
		}
		found.dirty.End = size
	}

	if !found.dirty.empty() {
		if err := c.checkOrder(shards, v, found.dirty, size); err != nil {
			return Report{}, err
		}
		j := c.newJob((*job).mend, shards, v, found.dirty.Start, found.dirty.End)
		j.bursts, j.write = bursts, write
		found = j.run()
	}
	if write && !missing.empty() {
		c.rebuild(shards, size, missing, missing)
	}
	report := newReport(found.tally, len(shards), size, missing)
	report.BurstRepair = len(bursts) > 0
	return report, nil
}

// checkApart refuses shards to be written that share memory with any other, counting
// the capacity that a missing one would be rebuilt in.
func checkApart(shards [][]byte, size int, written set) error {
	for i := range written.all {
		for k, other := range shards {
			if k == i || cap(shards[i]) < size || cap(other) < size || len(other) == 0 && !written.has(k) {
				continue
			}
			if vec.Overlap(shards[i][:size], other[:size]) {
				return fmt.Errorf("shard: shards %d and %d share memory", i, k)
			}
		}
	}
	return nil
}
