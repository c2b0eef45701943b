package shard

import (
	"slices"

	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/shard/internal/stripe"
)

// A subject is the stripe of one call to Correct, Locate or Repair.
//
// It is cut into regions, and goes through two steps. judge finds out whether every column of
// every region can be repaired, and only reads. mend then counts the errors and removes them. So a
// stripe is changed wholly or not at all. Each step has one form for symbols that are bytes, in
// bytes.go, and one for wide symbols, in wide.go.
type subject struct {
	codec  *Codec
	shards [][]byte
	good   []int // the shards that the caller vouches for, ascending

	// measure sets these.
	size       int
	missing    int        // how many shards were missing when the call began; at most the parity
	missingSet stripe.Set // which, unless the symbols are wide
}

// A region is some columns in which the same shards are known to be bad, and what has been found
// in them. Without bad ranges, a stripe is one region.
type region struct {
	columns stripe.Columns
	bad     []int // present, but known to be bad; ascending
	mayKeep bool  // it may carry errors from judge to mend, which takes up to 1 MiB

	// judge sets these, and release gives them up.
	damage  stripe.Damage
	inDoubt *weighing // nil unless it has been weighed, and may have doubts
}

// A judgeMode says how much judge asks of a repair.
type judgeMode int

const (
	takeNearest       judgeMode = iota // that there is one
	weighAlternatives                  // and it notes where another explanation is plausible too
)

// measure returns an error unless the shards are a stripe of the codec's, with enough present.
func (s *subject) measure() (err error) {
	s.size, s.missing, err = s.codec.measure(s.shards)
	if err != nil {
		return err
	}
	if s.missing > 0 && !s.codec.isWide() {
		for i, shard := range s.shards {
			if len(shard) == 0 {
				s.missingSet.Add(i)
			}
		}
	}
	return s.codec.checkRecoverable(s.shards, s.missing)
}

// whole returns the one region of a stripe that has no hints.
func (s *subject) whole() region { return region{columns: interval.Of(0, s.size), mayKeep: true} }

// judge finds the damage in each region, or returns an error if some is beyond repair. Either way,
// the regions are to be released.
func (s *subject) judge(regions []region, how judgeMode) error {
	if s.codec.isWide() {
		return s.judgeWide(regions, how)
	}
	for i := range regions {
		if err := s.judgeBytes(&regions[i], how); err != nil {
			return err
		}
	}
	return nil
}

// isDamaged follows judge, and reports whether there is anything to mend.
func (s *subject) isDamaged(regions []region) bool {
	for i := range regions {
		if len(regions[i].bad) > 0 || !regions[i].damage.Dirty.Empty() {
			return true
		}
	}
	return s.missing > 0
}

// mend follows judge, and takes the nearest codewords. If it returns an error, it has written nothing.
func (s *subject) mend(regions []region, mode stripe.Mode) (Report, error) {
	if s.codec.isWide() {
		return s.mendWide(regions, mode), nil
	}
	return s.mendBytes(regions, mode)
}

// release returns what judge has taken from pools.
func release(regions []region) {
	for i := range regions {
		r := &regions[i]
		r.damage.Release()
		if r.inDoubt != nil {
			r.inDoubt.release()
			r.inDoubt = nil
		}
	}
}

// hasCheckLeft reports whether a region has more shards to trust than there are of data. Without
// one, there is nothing to judge them by.
func (s *subject) hasCheckLeft(r *region) bool { return s.missing+len(r.bad) < s.codec.parity }

// lostList returns the missing shards together with some bad ones, ascending.
func lostList(shards [][]byte, bad []int) []int {
	lost := append(stripe.Missing(shards), bad...)
	slices.Sort(lost)
	return lost
}

// checkApart returns an error if any two shards share memory. A stripe that turns out to be intact
// is not written, and is spared this.
func (s *subject) checkApart() error { return checkApart(s.shards, s.size, anyShard) }
