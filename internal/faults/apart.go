package faults

import (
	"slices"

	"github.com/rsmend/rsmend/internal/interval"
)

// Apart says why no decoder can tell a stripe from one that calls for another answer.
// It is decided from the bytes and from how they were made, and never by a decoder.
type Apart int

// The classes that a trial counts apart.
const (
	// Counted is none of them.
	Counted Apart = iota

	// Codeword: the shards as found agree under the code that they are read with, so
	// there is nothing to notice.
	Codeword

	// LikeRot: all the shards but one agree, and that one holds independent information,
	// just as a rotten one would. An update that missed all the surviving parity is like
	// this, but a Trial makes none: it loses fewer writes than there are checks.
	LikeRot

	// LikeBlanking: the shards are byte for byte another stripe of ordinary data,
	// with a few sectors blanked. That is the plainest damage, and must be mended. A wrong split
	// that reads blank data as parity is like this. See [Stripe.IsBlanked].
	LikeBlanking

	// InEmptyRows: within capacity, an unbroken run of garbage or of a fill lies wholly
	// in rows that were written empty. That is byte for byte the only copy of some data
	// under blanked parity. It excuses a refusal, but not a wrong repair.
	InEmptyRows

	// Aparts is how many values there are.
	Aparts
)

func (a Apart) String() string {
	return [Aparts]string{"counted", "a valid codeword", "like rot", "like blanked sectors", "in empty rows"}[a]
}

// ExcusesWrongRepair reports whether the best of decoders may return wrong bytes.
func (a Apart) ExcusesWrongRepair() bool { return a != Counted && a != InEmptyRows }

// classify decides all but LikeBlanking, for which a decoder has to propose the other stripe.
func (t Trial) classify(s *Stripe, withinCapacity bool) Apart {
	switch {
	case withinCapacity && s.overwrittenInEmptyRows():
		return InEmptyRows
	case withinCapacity:
		return Counted // every other codeword is farther away
	case agree(t.Reader, s.Found):
		return Codeword
	case t.Kind.Misplaces():
		return Counted // each healthy sector is a combination of the others in its row
	case s.isLikeRot(t.Reader):
		return LikeRot
	}
	return Counted
}

// complete returns the shards with the nil ones rebuilt, and whether they all agree.
func complete(r Reader, shards [][]byte) (whole [][]byte, agreed bool) {
	whole = slices.Clone(shards)
	must(r.Reconstruct(whole))
	agreed, err := r.Verify(whole)
	must(err)
	return whole, agreed
}

// agree reports whether the shards that are not nil belong to one codeword.
func agree(r Reader, shards [][]byte) bool {
	// Most stripes that disagree do so at once.
	_, agreed := complete(r, allWithin(shards, interval.At(0, tile)))
	if agreed {
		_, agreed = complete(r, shards)
	}
	return agreed
}

// tile is the fewest columns that every code can work on.
const tile = 64
