package scrub

// The wording of Report.Lines. Like that in summary.go it is released, and no code reads it.

import (
	"fmt"
	"strings"

	"github.com/rsmend/rsmend/internal/disk"
	"github.com/rsmend/rsmend/internal/words"
	"github.com/rsmend/rsmend/scrub/internal/stored"
)

// People are shown only so much. JSON has the rest.
const (
	shownDoubts       = 8
	shownExplanations = 4 // in the first line of a doubt
)

// Lines returns the report for people: a line for each fault, and then the status and
// the summary. They hold the shards' names as given, which may need escaping.
func (r *Report) Lines() (lines []string) {
	for i := range r.Shards {
		s := &r.Shards[i]
		for _, fault := range s.faults(r.ShardSize) {
			lines = append(lines, fmt.Sprintf("%s (shard %d): %s", s.Path, i, fault))
		}
	}
	for _, d := range r.Ambiguous[:min(shownDoubts, len(r.Ambiguous))] {
		lines = append(lines, d.lines()...)
	}
	if len(r.Ambiguous) > shownDoubts {
		lines = append(lines, "ambiguous: more ranges, which --json lists")
	}
	if r.Unchecked != nil {
		lines = append(lines, "unchecked: bytes "+describe(r.Unchecked...)+
			", where no parity is left to check the other shards or the matrix with")
	}
	if r.Status == Failed && r.refused() {
		lines = append(lines, "undecided: bytes "+describe(r.Uncorrectable...))
	}
	if r.Cached {
		lines = append(lines, "cached: "+disk.CachedWarning)
	}
	if r.Journal != "" {
		lines = append(lines, "to undo: rsmend undo "+words.ShellQuote(r.Journal))
	}
	return append(lines, string(r.Status)+": "+r.Summary)
}

func (r *ShardReport) faults(rightSize int64) (faults []string) {
	switch {
	case r.Error != "":
		faults = append(faults, "lost: "+r.Error)
	case r.State == Missing:
		faults = append(faults, "missing")
	case r.State == Truncated || r.State == Oversized:
		sizes := words.Counted(r.Size, "byte") + " instead of " + words.Counted(rightSize, "byte")
		faults = append(faults, string(r.State)+": "+sizes)
	}
	if r.UnreadableBytes > 0 {
		faults = append(faults, "unreadable: "+words.Counted(r.UnreadableBytes, "byte")+" in "+describe(r.Unreadable...))
	}
	if r.CorruptBytes > 0 {
		faults = append(faults, "corrupt: "+words.Counted(r.CorruptBytes, "wrong byte")+" in "+describe(r.Corrupt...))
	}
	if r.Obstacle != "" {
		faults = append(faults, "cannot be rebuilt where it is: "+r.Obstacle)
	}
	if r.Backup != "" {
		faults = append(faults, "what was there is kept as "+r.Backup)
	}
	return faults
}

// lines returns a line for the doubt, and one for each explanation that ends in its flags.
func (d *Doubt) lines() []string {
	lines := []string{fmt.Sprintf("ambiguous: bytes %s: %s: %s", describe(d.Range), d.eitherOr(), d.Reason)}
	if d.Likeliest < 0 {
		lines = append(lines, "  likelier, none of these: sectors are misplaced, "+
			"or --data, --parity, --matrix or the order of the files is wrong")
	}
	firstIsLikelier := d.Likeliest >= 0 && len(d.Remedies) > 1
	for k, remedy := range d.Remedies {
		condition := "if " + areWrong(remedy.Shards)
		if k == 0 && firstIsLikelier {
			condition = "likelier, " + condition
		}
		if remedy.Unchecked {
			condition += ", which leaves no parity to check with"
		}
		lines = append(lines, "  "+condition+": "+remedy.Flags)
	}
	return lines
}

// eitherOr returns, say, "either shard 3 is wrong, or shards 10, 11 are wrong".
func (d *Doubt) eitherOr() string {
	var choices []string
	for _, shards := range d.Explanations[:min(shownExplanations, len(d.Explanations))] {
		choices = append(choices, areWrong(shards))
	}
	switch {
	case len(d.Explanations) > shownExplanations:
		choices = append(choices, "others are")
	case len(d.Explanations) == 1:
		choices = append(choices, "not")
	}
	return "either " + strings.Join(choices, ", or ")
}

func areWrong(shards []int) string {
	if len(shards) == 1 {
		return fmt.Sprintf("shard %d is wrong", shards[0])
	}
	return fmt.Sprintf("shards %s are wrong", numbers(shards, ", "))
}

func describe(list ...Range) string {
	intervals := make([]stored.Interval, len(list))
	for i, r := range list {
		intervals[i] = r.interval()
	}
	return stored.Describe(intervals...)
}
