package beam

// Repairing a part. A runner may retry a bundle, or run a twin of it at the same time. So some other
// try may have done part of the repair already, or be doing it now.

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/rsmend/rsmend/internal/replace"
	"github.com/rsmend/rsmend/scrub"
)

// repair takes a part that has been surveyed, and replaces its Report or gives it an Error.
func (j *job) repair(ctx context.Context, s Stripe, p *part) {
	survey := p.Report
	var repair *scrub.Report
	var err error
	for range repairTries {
		repair, err = j.tryRepair(ctx, s, p)
		if ctx.Err() != nil {
			break
		}
		if err == nil && !newlyRefused(survey, repair) {
			break
		}
	}
	if err != nil {
		p.fail(err)
		return
	}
	p.Report = combine(survey, repair)
}

// newlyRefused reports whether a repair has refused what the survey did not. It may have read a twin's writes
// half made.
func newlyRefused(survey, repair *scrub.Report) bool {
	return repair.Status == scrub.Uncorrectable && survey.Status != scrub.Uncorrectable
}

// tryRepair also brings the part's list of journals up to date, whether it fails or not.
func (j *job) tryRepair(ctx context.Context, s Stripe, p *part) (*scrub.Report, error) {
	if j.NoJournals {
		return j.scrub(ctx, s, request{columns: p.Range, repair: true, journal: scrub.Journal{Off: true}})
	}
	earlier, path, err := j.journals(s, p.Range.Offset)
	p.Journals = earlier
	var report *scrub.Report
	if err == nil {
		report, err = j.scrub(ctx, s, request{columns: p.Range, repair: true, journal: scrub.Journal{Path: path}})
	}
	if exists(path) { // a try that writes nothing leaves no journal
		p.Journals = append(p.Journals, path)
	}
	return report, err
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// journals returns those that earlier tries at a range have left, and the path for the next. Any worker
// can work those out, so a try that was lost does not lose its journal. They are
//
//	JOURNALS/ID/ab/ab0123456789abcdef012345-OFFSET-TRY.undo
//
// where the digits start a hash of the stripe, and the first two keep the directories small.
func (j *job) journals(s Stripe, offset int64) (earlier []string, next string, err error) {
	key, err := encodeStripe(s)
	if err != nil {
		return nil, "", err
	}
	hash := fmt.Sprintf("%x", sha256.Sum256(key))
	dir := filepath.Join(j.path(string(j.Journals)), j.ID, hash[:2])
	for try := 0; ; try++ {
		path := filepath.Join(dir, fmt.Sprintf("%s-%d-%d.undo", hash[:24], offset, try))
		_, err := os.Lstat(path)
		if errors.Is(err, fs.ErrNotExist) {
			return earlier, path, replace.MakeDirs(dir, 0o700)
		}
		if err != nil {
			return earlier, path, err
		}
		earlier = append(earlier, path)
	}
}

// combine returns the report of a repair, but with the damage that the survey found. The repair
// itself may have found less, or none, if another try has mended some.
func combine(survey, repair *scrub.Report) *scrub.Report {
	if repair.Status != scrub.Clean && repair.Status != scrub.Repaired {
		return repair
	}
	r := *survey
	r.Status = repair.Status
	r.Warning = repair.Warning
	r.Cached = survey.Cached || repair.Cached
	r.Shards = slices.Clone(survey.Shards)
	for i := range r.Shards {
		markRepaired(&r.Shards[i], lacking(survey, r.Shards[i]), repair.Shards[i])
	}
	return &r
}

// maxRanges is the most that a list in a scrub.Report has. The last has then grown over right bytes.
const maxRanges = 1000

// markRepaired takes a shard as it was surveyed, when it lacked so many bytes, and fills in what all
// the tries together have done to it.
func markRepaired(shard *scrub.ShardReport, lacked int64, lastTry scrub.ShardReport) {
	rebuilt := shard.UnreadableBytes + lacked
	shard.Repaired = shard.CorruptBytes+rebuilt > 0 || shard.State == scrub.Missing
	shard.Backup = lastTry.Backup
	if len(shard.Corrupt) >= maxRanges {
		shard.Written = max(lastTry.Written, shard.CorruptBytes+rebuilt) // each is a lower bound
		return
	}
	shard.Written = rebuilt
	for _, corrupt := range shard.Corrupt {
		shard.Written += corrupt.Length
	}
}
