package scrub

import (
	"slices"

	"github.com/rsmend/rsmend/scrub/internal/examine"
	"github.com/rsmend/rsmend/scrub/internal/stored"
)

// A Doubt is damage that has more than one explanation.
type Doubt struct {
	Range
	Explanations [][]int `json:"explanations"` // the wrong shards in each; Options.Force takes the first
	Likeliest    int     `json:"likeliest"`    // as in shard.AmbiguousError
	Reason       string  `json:"reason"`

	Remedies []Remedy `json:"remedies"` // one for each explanation, the likelier first

	amidBlanks bool // all the shards that the first explanation trusts are blank there

	_ struct{} // so that fields can be added
}

// A Remedy is how to repair the range of a Doubt, if one of its explanations is true.
type Remedy struct {
	Shards    []int  `json:"shards"`    // the explanation
	Flags     string `json:"flags"`     // to add to the command
	Unchecked bool   `json:"unchecked"` // they leave no parity to check the result with

	_ struct{} // so that fields can be added
}

func doubtOf(d *examine.Doubt) Doubt {
	return Doubt{
		Range:        rangeOf(d.Range),
		Explanations: d.Refusal.Explanations,
		Likeliest:    d.Refusal.Likeliest,
		Reason:       d.Refusal.Reason,
		amidBlanks:   d.AmidBlanks,
	}
}

// addDoubt takes doubts in order. One that goes on from the last is joined to it, so that one set of flags
// settles both.
func (r *Report) addDoubt(d Doubt) {
	n := len(r.Ambiguous)
	switch {
	case n > 0 && d.goesOnFrom(&r.Ambiguous[n-1]):
		last := &r.Ambiguous[n-1]
		last.Length = d.end() - last.Offset
	case n < maxRanges:
		r.Ambiguous = append(r.Ambiguous, d)
	}
}

// goesOnFrom reports whether d has the explanations of an earlier doubt, and starts within a sector of its end.
func (d *Doubt) goesOnFrom(earlier *Doubt) bool {
	gap := d.Offset - earlier.end()
	return gap < stored.Sector && slices.EqualFunc(earlier.Explanations, d.Explanations, slices.Equal)
}

// favourGarbage is for a stripe whose parity is in use. The codec sees one chunk, and if one shard has bytes
// there amid blanks, it supposes that their parity was never written. In such a stripe they are likelier garbage.
func (r *Report) favourGarbage() {
	for k := range r.Ambiguous {
		d := &r.Ambiguous[k]
		if d.amidBlanks && len(d.Explanations[0]) == 1 {
			d.Likeliest = 0
		}
	}
}

// remedies returns one for each explanation of a doubt, the likeliest first. They keep to the range in doubt.
// Outside it, suspects would use up the parity that finds other damage.
func (r *Report) remedies(d *Doubt, o *Options) (remedies []Remedy) {
	for k, shards := range d.Explanations {
		suspects := union(o.Suspects, shards)
		remedy := Remedy{
			Shards:    shards,
			Flags:     remedyFlags(d.Range, suspects),
			Unchecked: r.erasures(d.interval(), suspects) >= o.Parity,
		}
		if k == d.Likeliest {
			remedies = slices.Insert(remedies, 0, remedy)
		} else {
			remedies = append(remedies, remedy)
		}
	}
	return remedies
}

// erasures returns how many shards would have to be rebuilt in some columns, with some suspects.
func (r *Report) erasures(columns stored.Interval, suspects []int) int {
	count := len(suspects)
	for i := range r.Shards {
		if !slices.Contains(suspects, i) && r.Shards[i].lacksSome(columns) {
			count++
		}
	}
	return count
}
