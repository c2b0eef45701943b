package scrub

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rsmend/rsmend/internal/disk"
	"github.com/rsmend/rsmend/internal/words"
)

// A Status is the state in which a scrub left its range.
type Status string

// The command exits with 0, 0, 3, 1 and 2 for these.
const (
	Clean         Status = "clean"
	Repaired      Status = "repaired"
	Repairable    Status = "repairable"    // damage was found, and not repaired
	Uncorrectable Status = "uncorrectable" // some is beyond repair, or in doubt
	Failed        Status = "failed"        // a shard could not be read or written; this comes with an error
)

// A Report is the outcome of a scrub. As JSON it is what "rsmend scrub --json" prints.
// A list has at most 1,000 ranges, and the last then grows to cover the rest.
type Report struct {
	Status    Status `json:"status"`
	ShardSize int64  `json:"shard_size"` // that every shard should have
	Range            // that was scrubbed

	Shards        []ShardReport `json:"shards"`
	Uncorrectable []Range       `json:"uncorrectable,omitempty"` // all that was refused, exact to 4 KiB
	Ambiguous     []Doubt       `json:"ambiguous,omitempty"`     // the first 1,000 of those that are in doubt
	Unchecked     []Range       `json:"unchecked,omitempty"`     // no parity was left to check these with
	BurstRepair   bool          `json:"burst_repair"`            // as in shard.Report
	Cached        bool          `json:"cached,omitempty"`        // Files could not bypass the page cache

	Journal string `json:"journal,omitempty"` // the path for Undo, if anything was written
	Warning string `json:"warning,omitempty"` // why the journal is not in the usual place
	Summary string `json:"summary"`           // for people: what was done, and what would do more

	_ struct{} // so that fields can be added
}

// A ShardReport describes one shard as it was found.
type ShardReport struct {
	Path            string  `json:"path"`
	State           State   `json:"file"`
	Size            int64   `json:"size"`
	CorruptBytes    int64   `json:"corrupt_bytes"`
	Corrupt         []Range `json:"corrupt,omitempty"` // these cover the wrong bytes
	UnreadableBytes int64   `json:"unreadable_bytes,omitempty"`
	Unreadable      []Range `json:"unreadable,omitempty"`
	Written         int64   `json:"written_bytes"`
	Repaired        bool    `json:"repaired"` // it was damaged, and all of the range is now right

	Error    string `json:"error,omitempty"`    // why it could not be opened, or stopped answering
	Obstacle string `json:"obstacle,omitempty"` // why it cannot be rebuilt where it is
	Backup   string `json:"backup,omitempty"`   // the new name of a file that could not be opened, and was rebuilt

	_ struct{} // so that fields can be added
}

// noteReach records what keeps a shard from being read or written.
func (r *ShardReport) noteReach(m *member) {
	if m.lost != nil {
		r.Error = cause(m.lost).Error()
	}
	if m.obstacle != nil && (r.State != Padded || r.CorruptBytes > 0) {
		r.Obstacle = m.obstacle.Error()
	}
}

// A State says how a shard's size compares with the others'.
type State string

// An oversized shard is never shortened.
const (
	Whole     State = "whole"
	Missing   State = "missing" // or it cannot be opened
	Truncated State = "truncated"
	Oversized State = "oversized"
	Padded    State = "padded" // short or absent, as Options.ZeroPad allows
)

func (s *scrubber) newReport() *Report {
	r := &Report{ShardSize: s.stripe.size, Range: s.task}
	for _, m := range s.stripe.members {
		state := Whole
		switch {
		case m.padded && (m.Size < r.ShardSize || m.Reader == nil):
			state = Padded
		case m.Reader == nil:
			state = Missing
		case m.Size < r.ShardSize:
			state = Truncated
		case m.Size > r.ShardSize:
			state = Oversized
		}
		shard := ShardReport{Path: m.Name, State: state, Size: m.Size}
		shard.noteReach(&m)
		r.Shards = append(r.Shards, shard)
	}
	return r
}

// damaged reports whether a shard was wrong in the range, or without some of it.
func (r *Report) damaged(shard int) bool {
	s := &r.Shards[shard]
	return s.CorruptBytes > 0 || s.UnreadableBytes > 0 || s.State == Missing || s.State == Truncated && s.Size < r.end()
}

// headless returns a damaged shard that ends before an offset, or nil.
func (r *Report) headless(offset int64) *ShardReport {
	for i := range r.Shards {
		if r.damaged(i) && r.Shards[i].Size < offset {
			return &r.Shards[i]
		}
	}
	return nil
}

// conclude settles the status and the summary.
func (s *scrubber) conclude(why obstacles) {
	r := s.report
	var damaged, unrepaired, oversized, blocked int
	var written int64
	for i, shard := range r.Shards {
		if r.damaged(i) {
			if damaged++; !shard.Repaired {
				unrepaired++
			}
		}
		if shard.State == Oversized {
			oversized++
		}
		if shard.Error != "" || shard.Obstacle != "" {
			blocked++
		}
		written += shard.Written
	}
	for k, d := range r.Ambiguous {
		r.Ambiguous[k].Remedies = s.remedies(d)
	}
	start := s.options.Header
	if start == 0 {
		start = min(r.Offset, 1)
	}
	r.Status = Uncorrectable
	switch headless := r.headless(start); {
	case why.failure != nil:
		r.Status, r.Summary = Failed, words.Counted(blocked, "shard")+" out of reach"
		if written > 0 {
			r.Summary += fmt.Sprintf("; wrote %s to the others", words.Counted(written, "byte"))
		}
	case why.stop != "":
		r.Summary = why.stop
	case r.Uncorrectable != nil:
		r.Summary = fmt.Sprintf("bytes %s; %s", describe(r.Uncorrectable...), s.advice(written))
	case oversized > 0:
		r.Summary = fmt.Sprintf("either the extra bytes are junk or the other files are truncated; wrote %s, and shortened nothing", words.Counted(written, "byte"))
	case headless != nil && why.headless != "":
		r.Summary = fmt.Sprintf("%s: %s", headless.Path, why.headless)
	case unrepaired > 0 && s.options.Repair:
		r.Status, r.Summary = Repairable, "a file can be rebuilt only from its end; scrub the earlier ranges first"
	case slices.ContainsFunc(r.Shards, func(s ShardReport) bool { return s.Obstacle != "" }) && unrepaired > 0:
		r.Status, r.Summary = Repairable, words.Counted(damaged, "damaged shard")+"; --repair needs a place for each that cannot be rebuilt where it is"
	case r.headless(r.Offset) != nil && unrepaired > 0 && !s.options.ZeroPad:
		r.Status, r.Summary = Repairable, words.Counted(damaged, "damaged shard")+"; --repair would write the repairs after those of the earlier ranges"
	case unrepaired > 0:
		r.Status, r.Summary = Repairable, words.Counted(damaged, "damaged shard")+"; --repair would write the repairs"
	case damaged > 0:
		r.Status, r.Summary = Repaired, fmt.Sprintf("wrote %s to %s", words.Counted(written, "byte"), words.Counted(damaged, "shard"))
	default:
		r.Status, r.Summary = Clean, fmt.Sprintf("%s of each of %d shards", words.Counted(r.Length, "byte"), len(r.Shards))
	}
	if r.Unchecked != nil && r.Status != Uncorrectable && r.Status != Failed {
		r.Summary += ", on trust where unchecked"
	}
}

// advice follows the ranges that were refused.
func (s *scrubber) advice(written int64) string {
	r, done := s.report, "nothing was written"
	if written > 0 {
		done = fmt.Sprintf("wrote %s elsewhere", words.Counted(written, "byte"))
	}
	var short []int
	for i, shard := range r.Shards[:s.options.Data] {
		isShort := shard.State != Whole && shard.State != Oversized && shard.Error == ""
		if isShort && !slices.Contains(s.options.Suspects, i) {
			short = append(short, i)
		}
	}
	switch {
	case r.Ambiguous != nil:
		return done + ". If you know which shards are wrong, add the flags for that explanation; --force takes the nearest codeword, which may be wrong"
	case r.Unchecked != nil && s.options.Strict:
		return done + "; without --strict, what is unchecked would be rebuilt on trust"
	case s.options.ZeroPad && len(short) > 0:
		return fmt.Sprintf("%s. Shards %s are short or absent, and were taken for zeros; name any that have lost data with --suspect", done, numbers(short, ", "))
	case len(short) > s.options.Parity:
		return done + "; if short or absent data files stand for zeros, use --zero-pad"
	case r.Uncorrectable[0] == r.Range && written == 0:
		return "that is all of it, so check --data, --parity and the file names"
	case s.options.Salvage:
		return done
	}
	return done + "; --repair --salvage would repair the rest"
}

func numbers(list []int, separator string) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(list), "[]"), " ", separator)
}

// Lines returns the report for people: a line for each fault, and then the status and
// the summary. They hold the shards' names as given, which may need escaping.
func (r *Report) Lines() (lines []string) {
	for i, s := range r.Shards {
		add := func(fault string) { lines = append(lines, fmt.Sprintf("%s (shard %d): %s", s.Path, i, fault)) }
		switch {
		case s.Error != "":
			add("lost: " + s.Error)
		case s.State == Missing:
			add("missing")
		case s.State == Truncated || s.State == Oversized:
			add(fmt.Sprintf("%s: %s instead of %s", s.State, words.Counted(s.Size, "byte"), words.Counted(r.ShardSize, "byte")))
		}
		if s.UnreadableBytes > 0 {
			add(fmt.Sprintf("unreadable: %s in %s", words.Counted(s.UnreadableBytes, "byte"), describe(s.Unreadable...)))
		}
		if s.CorruptBytes > 0 {
			add(fmt.Sprintf("corrupt: %s in %s", words.Counted(s.CorruptBytes, "wrong byte"), describe(s.Corrupt...)))
		}
		if s.Obstacle != "" {
			add("cannot be rebuilt where it is: " + s.Obstacle)
		}
		if s.Backup != "" {
			add("what was there is kept as " + s.Backup)
		}
	}
	const shown = 8
	for _, d := range r.Ambiguous[:min(shown, len(r.Ambiguous))] {
		lines = append(lines, d.lines()...)
	}
	if len(r.Ambiguous) > shown {
		lines = append(lines, "ambiguous: more ranges, which --json lists")
	}
	if r.Unchecked != nil {
		lines = append(lines, fmt.Sprintf("unchecked: bytes %s, where no parity is left to check the other shards or the matrix with", describe(r.Unchecked...)))
	}
	if r.Status == Failed && r.Uncorrectable != nil {
		lines = append(lines, fmt.Sprintf("undecided: bytes %s", describe(r.Uncorrectable...)))
	}
	if r.Cached {
		lines = append(lines, "cached: "+disk.CachedWarning)
	}
	if r.Journal != "" {
		lines = append(lines, "to undo: rsmend undo "+words.ShellQuote(r.Journal))
	}
	return append(lines, string(r.Status)+": "+r.Summary)
}
