package faults

// The classes LikeBlanking and InEmptyRows.

import (
	"bytes"
	"slices"

	"github.com/rsmend/rsmend/internal/interval"
)

// IsBlanked reports whether the shards as found are another codeword of r with some sectors blanked.
// That holds for each row in which it is not the stripe as written: no more than half the checks are
// blanked, and its data is either the data as written, or has no sector that is a combination of the
// others. Any decoder may propose that codeword, since this checks it from the bytes.
func (s *Stripe) IsBlanked(r Reader, other [][]byte) bool {
	if !agree(r, other) {
		return false
	}
	data := r.DataShards()
	for row := range s.rows() {
		found := allWithin(s.Found, rowColumns(row))
		written := allWithin(s.Want, rowColumns(row))
		proposed := allWithin(other, rowColumns(row))
		if equalShards(proposed, written) {
			continue
		}
		blanked, onlyBlanked := countBlanked(found, proposed)
		checks := countPresent(found) - data
		if !onlyBlanked || 2*blanked > checks {
			return false
		}
		ordinaryData := blanked == 0 || equalShards(proposed[:data], written[:data]) || !anyDependent(proposed[:data])
		if !ordinaryData {
			return false
		}
	}
	return true
}

// countBlanked returns how many sectors were found otherwise than is proposed, if each is blank where it differs.
func countBlanked(found, proposed [][]byte) (count int, onlyBlanked bool) {
	for i := range found {
		if found[i] == nil || bytes.Equal(found[i], proposed[i]) {
			continue
		}
		if !blankWhereDiffers(found[i], proposed[i]) {
			return 0, false
		}
		count++
	}
	return count, true
}

func countPresent(shards [][]byte) (count int) {
	for _, shard := range shards {
		if shard != nil {
			count++
		}
	}
	return count
}

// blankWhereDiffers reports whether a is blank from its first difference from b to its last. There must be one.
func blankWhereDiffers(a, b []byte) bool {
	first, last := 0, len(a)-1
	for a[first] == b[first] {
		first++
	}
	for a[last] == b[last] {
		last--
	}
	return blank(a[first : last+1])
}

// overwrittenInEmptyRows reports whether some unbroken run reaches no row that is in use.
func (s *Stripe) overwrittenInEmptyRows() bool {
	slices.SortFunc(s.overwritten, func(a, b run) int { return a.columns.Start - b.columns.Start })
	byShard := make([]interval.List[int], len(s.Found))
	for _, r := range s.overwritten {
		byShard[r.shard] = byShard[r.shard].Append(r.columns)
	}
	return slices.ContainsFunc(slices.Concat(byShard...), s.writtenEmpty)
}

// writtenEmpty reports whether every sector was blank, in each row that some columns reach.
func (s *Stripe) writtenEmpty(columns columnRange) bool {
	for row := range columns.Align(Sector).Split(Sector) {
		for _, shard := range s.Want {
			if !blank(within(shard, row)) {
				return false
			}
		}
	}
	return true
}
