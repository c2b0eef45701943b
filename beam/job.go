package beam

// What each step does to a stripe. Nothing here knows of Beam.

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/rsmend/rsmend/internal/disk"
	"github.com/rsmend/rsmend/internal/replace"
	"github.com/rsmend/rsmend/scrub"
)

// A job is the Options as they travel to the workers.
type job struct {
	Repair, NoJournals bool
	Journals, Dir      []byte // as strings, Beam would spoil those that are not UTF-8
	RangeSize          int64
	ID                 string // names its journals
}

// A part is one range of a stripe.
type part struct {
	scrub.Range // as for scrub.Options
	Due         due
	Report      *scrub.Report `json:",omitempty"`
	Journals    []string      `json:",omitempty"`
	Error       string        `json:",omitempty"`
}

// A due says when a part is to be repaired.
type due int

const (
	never due = iota
	now
	last // some file ends before it does
)

// maxParts bounds those of one stripe, whose reports come together in memory.
const maxParts = 4096

// scrubFiles is a variable so that a test can make it fail.
var scrubFiles = scrub.Files

func (j *job) path(name string) string {
	here, _ := os.Getwd()
	dir := string(j.Dir)
	if dir == "" || dir == here || name == "" || filepath.IsAbs(name) {
		return name
	}
	return dir + string(filepath.Separator) + name // to clean it would change the meaning of "link/.."
}

func (j *job) scrub(ctx context.Context, s Stripe, r scrub.Range, journal *scrub.Journal) (*scrub.Report, error) {
	o, err := s.options()
	if err != nil {
		return nil, err
	}
	var paths []string
	for _, name := range s.Shards {
		paths = append(paths, j.path(name))
	}
	o.Offset, o.Length, o.Repair = r.Offset, r.Length, journal != nil
	report, err := scrubFiles(ctx, paths, o, *cmp.Or(journal, &scrub.Journal{}))
	for i := 0; err == nil && i < len(paths); i++ {
		report.Shards[i].Path = s.Shards[i]
	}
	return report, err
}

func (j *job) split(ctx context.Context, s Stripe) (parts []part) {
	const mib = 1 << 20
	whole := []part{{Range: scrub.Range{Offset: s.Offset, Length: s.Length}}}
	size := (min(max(cmp.Or(j.RangeSize, 256*mib), 1), 1<<60) + mib - 1) / mib * mib
	if !slices.ContainsFunc(s.Shards, func(name string) bool { return sizeOf(j.path(name)) > size }) || s.Length < 0 {
		return whole
	}
	// Scrubbing a little tells how long the shards should be. Any error will come up again.
	probe, err := j.scrub(ctx, s, scrub.Range{Offset: s.Offset, Length: disk.Sector}, nil)
	if err != nil {
		return whole
	}
	end := probe.ShardSize
	if s.Length > 0 && s.Length < end-s.Offset {
		end = s.Offset + s.Length
	}
	size = max(size, (end/maxParts/mib+1)*mib)
	for at := probe.Offset; at < end; at = (at/size + 1) * size {
		parts = append(parts, part{Range: scrub.Range{Offset: at, Length: min(size-at%size, end-at)}})
	}
	if len(parts) < 2 {
		return whole
	}
	return parts
}

func sizeOf(path string) int64 {
	f, _, size, err := disk.Open(path)
	if err == nil {
		_ = f.Close() // only read
	}
	return size
}

func (j *job) survey(ctx context.Context, s Stripe, p *part) {
	var err error
	if j.Repair && len(j.Journals) == 0 && !j.NoJournals {
		err = errors.New("a repair needs a directory for its journals, or to be told to keep none")
	} else if p.Report, err = j.scrub(ctx, s, p.Range, nil); err == nil {
		return
	}
	p.Error = err.Error()
}

// decide says when each part is due, which is never unless the whole stripe allows it.
func decide(s Stripe, parts []part) []part {
	if slices.ContainsFunc(parts, func(p part) bool { return p.Error != "" || p.Report.Uncorrectable != nil && !s.Salvage }) {
		return parts
	}
	for i := range parts {
		p := &parts[i]
		if p.Report.Status != scrub.Clean {
			p.Due = now
		}
		if slices.ContainsFunc(p.Report.Shards, func(f scrub.ShardReport) bool { return lacking(p.Report, f) > 0 || f.State == scrub.Missing }) {
			p.Due = last
		}
	}
	return parts
}

// lacking returns how much of a report's range lies past the end of a shard.
func lacking(r *scrub.Report, f scrub.ShardReport) int64 {
	if f.State != scrub.Missing && f.State != scrub.Truncated {
		return 0
	}
	return max(0, r.Offset+r.Length-max(f.Size, r.Offset))
}

// repair tries a few times, since a twin of this bundle may be changing the files meanwhile.
func (j *job) repair(ctx context.Context, s Stripe, p *part) {
	var after *scrub.Report
	var err error
	for range 3 {
		journal := scrub.Journal{Off: j.NoJournals}
		if err = nil; !j.NoJournals {
			p.Journals, journal.Path, err = j.journals(s, p.Offset)
		}
		if err == nil {
			after, err = j.scrub(ctx, s, p.Range, &journal)
		}
		if _, kept := os.Stat(journal.Path); kept == nil {
			p.Journals = append(p.Journals, journal.Path)
		}
		if err == nil && (after.Status != scrub.Uncorrectable || p.Report.Status == scrub.Uncorrectable) || ctx.Err() != nil {
			break
		}
	}
	if err != nil {
		p.Error = err.Error()
		return
	}
	p.Report = credit(p.Report, after)
}

// journals returns those that earlier tries at a range have left, and the name of the next.
func (j *job) journals(s Stripe, offset int64) (earlier []string, next string, err error) {
	key, err := encodeStripe(s)
	name := fmt.Sprintf("%x", sha256.Sum256(key))
	dir := filepath.Join(j.path(string(j.Journals)), j.ID, name[:2])
	for try := 0; err == nil; try++ {
		next = filepath.Join(dir, fmt.Sprintf("%s-%d-%d.undo", name[:24], offset, try))
		if _, err = os.Lstat(next); err == nil {
			earlier = append(earlier, next)
		}
	}
	if errors.Is(err, fs.ErrNotExist) {
		err = replace.MakeDirs(dir, 0o700)
	}
	return earlier, next, err
}

// credit returns the report of a repair, with the damage that the survey found. Some may have been
// mended since, by a try that was lost.
func credit(before, after *scrub.Report) *scrub.Report {
	if after.Status != scrub.Clean && after.Status != scrub.Repaired {
		return after
	}
	r := *before
	r.Cached = before.Cached || after.Cached
	r.Status, r.Warning, r.Shards = after.Status, after.Warning, slices.Clone(before.Shards)
	for i, found := range before.Shards {
		f, then := &r.Shards[i], after.Shards[i]
		f.Backup = then.Backup
		missed := lacking(before, found)
		f.Written, f.Repaired = found.UnreadableBytes+missed, found.CorruptBytes+found.UnreadableBytes+missed > 0 || found.State == scrub.Missing
		for _, corrupt := range found.Corrupt {
			f.Written += corrupt.Length
		}
		if len(found.Corrupt) >= 1000 { // the last has grown over right bytes
			f.Written = max(then.Written, found.CorruptBytes+found.UnreadableBytes+missed)
		}
	}
	return &r
}

func (j *job) finish(ctx context.Context, s Stripe, parts []part) Report {
	r := Report{Stripe: &s}
	var reports []*scrub.Report
	for _, p := range parts {
		if p.Due == last && r.Error == "" {
			j.repair(ctx, s, &p)
		}
		r.Error, r.Journals, reports = cmp.Or(r.Error, p.Error), append(r.Journals, p.Journals...), append(reports, p.Report)
	}
	if r.Error != "" {
		return r
	}
	o, _ := s.options() // which the parts were scrubbed with
	var err error
	o.Repair = j.Repair
	if r.Report, err = scrub.Merge(o, reports...); err != nil {
		r.Error = err.Error()
	} else if len(r.Journals) == 1 {
		r.Journal = r.Journals[0]
	}
	return r
}
