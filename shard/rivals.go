package shard

// Naming the rivals of the nearest codeword. A set of shards explains some columns
// exactly when its check columns span their syndromes. Two explanations differ by
// a codeword, so together they have more shards than there are checks.

import (
	"cmp"
	"slices"

	"github.com/rsmend/rsmend/internal/vec"
)

const (
	maxRivals   = 16
	rivalTrials = 1 << 13 // for each size of set
)

// A dispute is some neighbouring sectors and their explanations.
type dispute struct {
	Extent            // in the stripe
	reason     reason // of the first sector
	nearest    set
	stories    []set // the nearest first, unless it blames a good shard
	exhaustive bool  // no others fit as well
}

// disputes returns those of a region, or just the first.
func (s *stripe) disputes(r *region, all bool) (found []dispute) {
	if len(r.doubts) == 0 {
		return nil
	}
	w := s.codec.newWorker(s.columns(r.Extent), s.codec.view(s.missing.plus(r.erased)))
	defer w.release()
	for k := 0; k < len(r.doubts) && (all || k == 0); {
		first := r.doubts[k]
		d := w.dispute(first, s.good)
		for k++; k < len(r.doubts) && w.continues(&d, r.doubts[k]); k++ {
			d.End = r.doubts[k].End
		}
		d.Extent = Extent{r.Start + d.Start, r.Start + d.End}
		found = append(found, d)
	}
	return found
}

// continues reports whether a doubt is more of a dispute.
func (w *worker) continues(d *dispute, next doubt) bool {
	if next.nearest != d.nearest || next.Start/sector > (d.End-1)/sector+1 {
		return false
	}
	return !slices.ContainsFunc(d.stories, func(story set) bool {
		return story.size() < w.view.checks && w.skipConsistent(w.checking(story), d.End, next.End) < next.End
	})
}

func (w *worker) dispute(d doubt, good set) dispute {
	result := dispute{Extent: d.Extent, reason: d.reason, nearest: d.nearest}
	if !d.nearest.meets(good) {
		result.stories = []set{d.nearest}
	}
	if d.reason == otherBlanks {
		result.stories, result.exhaustive = append(result.stories, d.rival), true
		return result
	}

	checks := w.view.checks
	search := rivalSearch{worker: w, doubt: d, syndromes: w.syndromeSpan(d.Extent), chosen: span{field: w.codec.spec.Field}}
	search.choose(d.suspect)
	for size := max(search.syndromes.rank(), checks+1-d.nearest.size()); size < checks; size++ {
		search.run(size)
	}
	// As many shards as there are checks explain anything, so they come last.
	fitted := len(search.found) > 0
	search.found = slices.DeleteFunc(search.found, good.meets)
	if !fitted || len(result.stories)+len(search.found) == 0 {
		search.choose(d.suspect.minus(good))
		search.run(checks)
	}

	data := func(story set) int { return story.within(between(0, w.codec.data)).size() }
	slices.SortStableFunc(search.found, func(p, q set) int { return cmp.Compare(data(p), data(q)) })
	result.exhaustive = !search.cut
	if d.reason == blankParity && len(search.found) > 0 {
		// To blame more data is to suppose that it was a multiple of the rest.
		fewest := data(search.found[0])
		search.found = slices.DeleteFunc(search.found, func(story set) bool { return data(story) > fewest })
		result.exhaustive = result.exhaustive || fewest == 0
	}
	result.stories = append(result.stories, search.found...)
	return result
}

func (w *worker) syndromeSpan(e Extent) span {
	s, syndromes := span{field: w.codec.spec.Field}, make([]byte, w.view.checks)
	for at := e.Start; at < e.End; at += min(vec.Lanes, e.End-at) {
		for dirty := w.solve(at, e.End).Dirty; dirty != 0 && s.rank() < len(syndromes); dirty &= dirty - 1 {
			w.view.code().Syndromes(w.scratch, syndromes, vec.Lowest(dirty))
			s.add(syndromes)
		}
	}
	return s
}

type rivalSearch struct {
	worker    *worker
	doubt     doubt
	syndromes span
	order     []int // the shards to choose from
	chosen    span
	found     []set
	trials    int
	cut       bool // some sets were not tried
}

// choose puts trusted parity first, so that a lost update is found at once even
// where the sets are too many to try.
func (s *rivalSearch) choose(shards set) {
	trusted, data := shards.minus(s.doubt.nearest), between(0, s.worker.codec.data)
	s.order = slices.Concat(trusted.minus(data).list(), shards.within(s.doubt.nearest).minus(data).list(), shards.within(data).list())
}

func (s *rivalSearch) run(size int) {
	s.trials = rivalTrials
	s.extend(set{}, s.order, size)
}

// extend adds so many more shards to a set.
func (s *rivalSearch) extend(story set, order []int, more int) {
	if story.covers(s.doubt.kept) || slices.ContainsFunc(s.found, story.covers) {
		return
	}
	if more == 0 {
		if s.chosen.includes(&s.syndromes) {
			s.found = append(s.found, story)
		}
		return
	}
	rank := s.chosen.rank()
	for k, i := range order[:max(0, len(order)-more+1)] {
		if s.trials--; s.trials < 0 || len(s.found) == maxRivals {
			s.cut = true
			return
		}
		next := story
		next.add(i)
		s.chosen.add(s.worker.checkColumn(i))
		s.extend(next, order[k+1:], more-1)
		s.chosen.truncate(rank)
	}
}
