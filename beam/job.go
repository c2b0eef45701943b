package beam

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"os"
	"path/filepath"

	"github.com/rsmend/rsmend/internal/cli"
	"github.com/rsmend/rsmend/scrub"
)

// A job is the Options as they travel to the workers. A stripe goes through these steps: split, survey, then with
// Repair decide and repair, and last finish. All are methods of job but decide, which needs no options.
type job struct {
	Repair     bool
	NoJournals bool
	Journals   []byte // as a string, Beam would spoil one that is not UTF-8
	Dir        []byte // likewise
	RangeSize  int64
	ID         string // names the directory of its journals, apart from those of other jobs
}

func newJob(o Options) job {
	return job{
		Repair:     o.Repair,
		NoJournals: o.NoJournals,
		Journals:   []byte(o.Journals),
		Dir:        []byte(o.Dir),
		RangeSize:  o.RangeSize,
		ID:         rand.Text()[:10],
	}
}

var errNoJournals = errors.New("a repair needs a directory for its journals, or to be told to keep none")

// survey gives a part its Report, and writes nothing.
func (j *job) survey(ctx context.Context, s Stripe, p *part) {
	if j.Repair && len(j.Journals) == 0 && !j.NoJournals {
		p.fail(errNoJournals)
		return
	}
	report, err := j.verify(ctx, s, p.Range)
	p.Report = report
	if err != nil {
		p.fail(err)
	}
}

// finish takes all the parts of a stripe in order, makes the repairs that had to wait for that, and
// returns the stripe's report. After an error it repairs no more, but still lists every journal.
func (j *job) finish(ctx context.Context, s Stripe, parts []part) Report {
	r := Report{Stripe: &s}
	var reports []*scrub.Report
	for _, p := range parts {
		if p.Plan == repairInOrder && r.Error == "" {
			j.repair(ctx, s, &p)
		}
		r.Error = cmp.Or(r.Error, p.Error)
		r.Journals = append(r.Journals, p.Journals...)
		reports = append(reports, p.Report)
	}
	if r.Error != "" {
		return r
	}
	o, _ := s.options() // an error would have been the parts' too
	o.Repair = j.Repair
	merged, err := scrub.Merge(o, reports...)
	if err != nil {
		r.Error = cli.Message(err)
		return r
	}
	if len(r.Journals) == 1 {
		merged.Journal = r.Journals[0]
	}
	r.Report = merged
	return r
}

// A request is what differs between the scrubs of one stripe.
type request struct {
	columns scrub.Range
	repair  bool
	journal scrub.Journal
}

func (j *job) verify(ctx context.Context, s Stripe, columns scrub.Range) (*scrub.Report, error) {
	return j.scrub(ctx, s, request{columns: columns})
}

// scrubFiles is a variable so that a test can make it fail.
var scrubFiles = scrub.Files

// scrub is scrub.Files, but its report names the shards as the manifest does.
func (j *job) scrub(ctx context.Context, s Stripe, r request) (*scrub.Report, error) {
	o, err := s.options()
	if err != nil {
		return nil, err
	}
	o.Offset = r.columns.Offset
	o.Length = r.columns.Length
	o.Repair = r.repair
	paths := make([]string, len(s.Shards))
	for i, name := range s.Shards {
		paths[i] = j.path(name)
	}
	report, err := scrubFiles(ctx, paths, o, r.journal)
	if err != nil {
		return report, err
	}
	for i, name := range s.Shards {
		report.Shards[i].Path = name
	}
	return report, nil
}

// path returns the path by which this worker can open a file. It is the name itself wherever
// that will do, so that messages quote the manifest.
func (j *job) path(name string) string {
	if name == "" || filepath.IsAbs(name) {
		return name
	}
	dir := string(j.Dir)
	here, _ := os.Getwd() // if that fails, dir is used
	if dir == "" || dir == here {
		return name
	}
	return dir + string(filepath.Separator) + name // to clean it would change the meaning of "link/.."
}
