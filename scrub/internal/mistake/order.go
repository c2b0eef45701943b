package mistake

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/rsmend/rsmend/scrub/internal/stored"
)

// An order rearranges the shards. Element i says which of them, as they were given, belongs in place i.
type order []int

// givenOrder leaves n shards as they are.
func givenOrder(n int) order {
	o := make(order, n)
	for i := range o {
		o[i] = i
	}
	return o
}

func (o order) isGiven() bool { return slices.IsSorted(o) }

// apply returns the shards in this order.
func (o order) apply(shards [][]byte) [][]byte {
	arranged := make([][]byte, len(o))
	for place, given := range o {
		arranged[place] = shards[given]
	}
	return arranged
}

// byNumbersInPath puts s2 before s10, and disk2/s before disk10/s.
func byNumbersInPath(paths []string) order { return sortedBy(paths, padNumbers) }

// byNumbersInName ignores the directories, and so puts b/s1 before a/s2.
func byNumbersInName(paths []string) order {
	return sortedBy(paths, func(path string) string { return padNumbers(filepath.Base(path)) })
}

func sortedBy(paths []string, key func(path string) string) order {
	o := givenOrder(len(paths))
	slices.SortStableFunc(o, func(i, j int) int { return cmp.Compare(key(paths[i]), key(paths[j])) })
	return o
}

var digits = regexp.MustCompile(`[0-9]+`)

// padNumbers gives every number the 20 digits of the largest uint64, so that text sorts as numbers do.
func padNumbers(s string) string {
	return digits.ReplaceAllStringFunc(s, func(number string) string { return fmt.Sprintf("%020s", number) })
}

func namesOf(stripe *stored.Stripe) []string {
	names := make([]string, len(stripe.Shards))
	for i := range names {
		names[i] = stripe.Shards[i].Name
	}
	return names
}
