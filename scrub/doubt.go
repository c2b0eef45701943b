package scrub

import (
	"fmt"
	"slices"
	"strings"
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

func (r *Report) addDoubt(d Doubt) {
	n := len(r.Ambiguous)
	switch {
	case n > 0 && d.Offset-r.Ambiguous[n-1].end() < sector && slices.EqualFunc(r.Ambiguous[n-1].Explanations, d.Explanations, slices.Equal):
		r.Ambiguous[n-1].Length = d.end() - r.Ambiguous[n-1].Offset
	case n < maxRanges:
		r.Ambiguous = append(r.Ambiguous, d)
	}
}

// usesParity reports whether a chunk has information in several parity shards, so that it is not just garbage.
func (s *scrubber) usesParity(c *chunk) bool {
	used := 0
	for _, b := range c.bytes[s.options.Data:] {
		if len(b) > 0 && !isBlank(b) {
			used++
		}
	}
	return used > 1
}

// favourGarbage is for a stripe whose parity is in use. The codec sees one chunk, and if that is empty
// it supposes that the parity was never written.
func (r *Report) favourGarbage() {
	for k, d := range r.Ambiguous {
		if d.amidBlanks && len(d.Explanations[0]) == 1 {
			r.Ambiguous[k].Likeliest = 0
		}
	}
}

// remedies keep to the range in doubt. Outside it, suspects would use up the parity that finds other damage.
func (s *scrubber) remedies(d Doubt) (remedies []Remedy) {
	for k, shards := range d.Explanations {
		suspects := slices.Compact(slices.Sorted(slices.Values(slices.Concat(s.options.Suspects, shards))))
		lost := len(suspects)
		for i, shard := range s.report.Shards {
			if !slices.Contains(suspects, i) && shard.lacksSome(d.Range) {
				lost++
			}
		}
		flags := fmt.Sprintf("--offset %d --length %d --suspect %s", d.Offset, d.Length, numbers(suspects, " --suspect "))
		remedy := Remedy{Shards: shards, Flags: flags, Unchecked: lost >= s.options.Parity}
		if k == d.Likeliest {
			remedies = slices.Insert(remedies, 0, remedy)
		} else {
			remedies = append(remedies, remedy)
		}
	}
	return remedies
}

func (r *ShardReport) lacksSome(of Range) bool {
	unreadable := slices.ContainsFunc(r.Unreadable, func(bad Range) bool { return bad.within(of).Length > 0 })
	return unreadable || r.State != Padded && r.Size < of.end()
}

// lines returns a line for the doubt, and one for each explanation that ends in its flags.
func (d *Doubt) lines() []string {
	lines := []string{fmt.Sprintf("ambiguous: bytes %s: %s: %s", describe(d.Range), d.stories(), d.Reason)}
	if d.Likeliest < 0 {
		lines = append(lines, "  likelier, none of these: sectors are misplaced, or --data, --parity, --matrix or the order of the files is wrong")
	}
	for k, r := range d.Remedies {
		line := "  if " + areWrong(r.Shards)
		if k == 0 && d.Likeliest >= 0 && len(d.Remedies) > 1 {
			line = "  likelier, if " + areWrong(r.Shards)
		}
		if r.Unchecked {
			line += ", which leaves no parity to check with"
		}
		lines = append(lines, line+": "+r.Flags)
	}
	return lines
}

func (d *Doubt) stories() string {
	const shown = 4
	var stories []string
	for _, shards := range d.Explanations[:min(shown, len(d.Explanations))] {
		stories = append(stories, areWrong(shards))
	}
	if len(stories) < len(d.Explanations) {
		stories = append(stories, "others are")
	} else if len(stories) == 1 {
		stories = append(stories, "not")
	}
	return "either " + strings.Join(stories, ", or ")
}

func areWrong(shards []int) string {
	if len(shards) == 1 {
		return fmt.Sprintf("shard %d is wrong", shards[0])
	}
	return fmt.Sprintf("shards %s are wrong", numbers(shards, ", "))
}
