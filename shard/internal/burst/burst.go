// Package burst explains the columns of a stripe that have too many errors to be decoded alone.
//
// Say that three shards of a 10+4 stripe return garbage for a sector. Each column has three
// errors, where four checks can locate two. But all the columns have them in the same three
// shards, and only one choice of three fits them all. Once those are named they are as good as
// erasures. That works for up to one shard fewer than there are checks.
//
// [Find] takes three steps:
//
//	kapturowski.go  Name the shards, from the syndromes of a few columns that fail.
//	chain.go        Follow the failed columns for as long as those shards explain them.
//	contested.go    Decide about the columns that the shards explain, but that alone would be
//	                repaired in another way.
//
// Each looks at columns through classify.go. Where a step cannot be sure, the stripe is refused.
package burst

import (
	"fmt"
	"slices"

	"github.com/rsmend/rsmend/shard/internal/stripe"
)

// A Refusal says why the columns of a region cannot all be explained.
type Refusal struct {
	Column int // of the region
	Cause  Cause
}

// A Cause is a kind of Refusal.
type Cause int

// String says what each means.
const (
	TooManyShards Cause = iota
	TooManyBursts
	Undecided
)

func (c Cause) String() string {
	switch c {
	case TooManyShards:
		return "too many shards are corrupt"
	case TooManyBursts:
		return fmt.Sprintf("there are more than %d bursts, or they are in more than %d sets of shards",
			maxBursts, maxSets)
	default:
		return "the damage could be part of a burst or not, and the repair depends on which"
	}
}

// Find returns bursts that explain every failed column of a region, given the first. They ascend
// and do not overlap. It only reads the stripe.
func Find(region stripe.Region, firstFailure int) ([]stripe.Burst, *Refusal) {
	mostShards := min(region.Checks()-1, region.MaxErrors())
	if mostShards <= region.Checks()/2 { // decoding has found that many already
		return nil, &Refusal{Column: firstFailure, Cause: TooManyShards}
	}
	columns := newClassifier(region)
	defer columns.release()

	chains := chainer{columns: columns, mostShards: mostShards}
	if refusal := chains.explainFrom(firstFailure); refusal != nil {
		return nil, refusal
	}
	bursts := chains.bursts
	for _, shards := range withUnion(chains.sets, mostShards) {
		claims, refusal := settleContested(columns, shards, bursts)
		if refusal != nil {
			return nil, refusal
		}
		bursts = append(bursts, claims...)
		slices.SortFunc(bursts, func(a, b stripe.Burst) int { return a.Columns.Start - b.Columns.Start })
	}
	return bursts, nil
}

// withUnion appends the union of some sets to them, if it is new and could be a burst's. Shards
// that are corrupt in different places may all be corrupt in another.
func withUnion(sets []stripe.Set, mostShards int) []stripe.Set {
	var union stripe.Set
	for _, shards := range sets {
		union = union.Union(shards)
	}
	if union.Len() > mostShards || slices.Contains(sets, union) {
		return sets
	}
	return append(sets, union)
}
