package burst

// Columns with two explanations.
//
// Most columns of a burst fail on their own, but some lie within half the distance of a wrong
// codeword: about one in a thousand of garbage, and many more where sparse data has been zeroed
// or is stale. And a few columns of unrelated damage happen to fit a burst's shards. Both kinds
// are contested, and only the damage around one can tell which it is. So every one in the region
// is weighed, and if any is undecided the stripe is refused.

import (
	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/internal/vec"
	"github.com/rsmend/rsmend/shard/internal/stripe"
)

// A verdict says whose a run of contested columns is.
type verdict int

const (
	claimed   verdict = iota // the suspects': they are wrong around it, and no other shards are
	disowned                 // not theirs: other shards are wrong around it
	isolated                 // there is too little around it to tell
	undecided                // there is evidence for both
)

// A neighbourhood counts the columns near a run of contested ones. A column supports the
// suspects if it is dirty, and they are its only explanation.
type neighbourhood struct {
	length int // of the run

	supportBefore, supportAfter int
	supportFailed               int  // of those, how many cannot be repaired on their own
	supportAdjoins              bool // one of them touches the run

	foreign          int
	foreignAdjoining int // of those, how many touch the run: 0, 1 or 2
}

func surveyAround(columns *classifier, run stripe.Columns) neighbourhood {
	n := neighbourhood{length: run.Len()}
	for x := max(0, run.Start-near); x < run.Start; x++ {
		n.count(columns.class(x), x-run.Start)
	}
	for x := run.End; x < run.End+min(near, columns.size()-run.End); x++ {
		n.count(columns.class(x), x-run.End+1)
	}
	return n
}

// count takes a column at a distance from the run: −1 is just before it, and 1 just after.
func (n *neighbourhood) count(c class, distance int) {
	adjoins := distance == -1 || distance == 1
	switch {
	case c.foreign:
		n.foreign++
		if adjoins {
			n.foreignAdjoining++
		}
	case c.dirty && !c.contested:
		if distance < 0 {
			n.supportBefore++
		} else {
			n.supportAfter++
		}
		if c.failed {
			n.supportFailed++
		}
		n.supportAdjoins = n.supportAdjoins || adjoins
	}
}

func (n *neighbourhood) verdict() verdict {
	support := n.supportBefore + n.supportAfter
	amidSupport := n.supportAdjoins || n.supportBefore > 0 && n.supportAfter > 0
	outnumbered := n.supportFailed == 0 && n.foreign >= foreignMajority*(support+n.length+1)
	enclosed := n.foreignAdjoining == 2 && n.foreign >= foreignPerEnclosed*n.length
	switch {
	case amidSupport && n.foreign == 0:
		return claimed
	case outnumbered || enclosed:
		return disowned
	case support == 0:
		return isolated
	}
	return undecided
}

// settleContested weighs the columns outside the bursts that are contested for one set of shards.
// It returns those that are the shards', as more bursts.
func settleContested(columns *classifier, shards stripe.Set, bursts []stripe.Burst) ([]stripe.Burst, *Refusal) {
	columns.suspect(shards)
	s := gapPass{columns: columns, room: maxBursts - len(bursts)}
	from := 0
	for _, b := range bursts {
		if refusal := s.settleGap(from, b.Columns.Start); refusal != nil {
			return nil, refusal
		}
		from = b.Columns.End
	}
	if refusal := s.settleGap(from, columns.size()); refusal != nil {
		return nil, refusal
	}
	if s.precedents < precedentsPerIsolated*s.isolated {
		return nil, &Refusal{Column: s.firstIsolated, Cause: Undecided}
	}
	return s.claims, nil
}

// A gapPass is one pass over the gaps between the bursts, for one set of suspects.
//
// An isolated column is either a stray part of a burst, or a few unrelated errors that fit the
// suspects by chance. The second is believed only if there are precedents: other columns with
// several errors, on their own amid clean ones, that the suspects do not explain.
type gapPass struct {
	columns *classifier
	room    int            // for claims
	claims  []stripe.Burst // ascending

	isolated      int // how many columns are
	firstIsolated int
	precedents    int
}

// settleGap takes the columns from from to to−1.
func (s *gapPass) settleGap(from, to int) *Refusal {
	for x := s.columns.nextDirty(from, to); x < to; x = s.columns.nextDirty(x, to) {
		if !s.columns.class(x).contested {
			if s.isPrecedent(x) {
				s.precedents++
			}
			x++
			continue
		}
		run := s.contestedRun(x, to)
		if refusal := s.settleRun(run); refusal != nil {
			return refusal
		}
		x = run.End
	}
	return nil
}

// contestedRun returns the contested columns from one on, short of to.
func (s *gapPass) contestedRun(first, to int) stripe.Columns {
	end := first + 1
	for end < to && s.columns.class(end).contested {
		end++
	}
	return interval.Of(first, end)
}

func (s *gapPass) settleRun(run stripe.Columns) *Refusal {
	around := surveyAround(s.columns, run)
	switch around.verdict() {
	case claimed:
		if len(s.claims) >= s.room {
			return &Refusal{Column: run.Start, Cause: TooManyBursts}
		}
		s.claims = append(s.claims, stripe.Burst{Columns: run, Shards: s.columns.suspects})
	case disowned: // each column keeps its own repair
	case isolated:
		if s.isolated == 0 {
			s.firstIsolated = run.Start
		}
		s.isolated += run.Len()
	case undecided:
		return &Refusal{Column: run.Start, Cause: Undecided}
	}
	return nil
}

func (s *gapPass) isPrecedent(column int) bool {
	tile := s.columns.tile(column)
	foreignInSeveral := tile.foreign&tile.multiple&laneBit(column) != 0
	return foreignInSeveral && vec.Count(tile.dirty) <= mostScattered
}
