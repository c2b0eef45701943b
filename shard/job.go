package shard

import (
	"sync"

	"github.com/rsmend/rsmend/internal/team"
)

// A job is something to do to every column of a stripe. Each kind is a method,
// which returns false to call off the columns after its own.
type job struct {
	do        func(j *job, w *worker, from, to int) bool
	codec     *Codec
	view      *view
	shards    [][]byte
	from, to  int
	transform *transform
	bursts    []burst
	write     bool

	sync.Mutex
	findings
}

// findings are what the workers of a job report.
type findings struct {
	dirty    Extent // holds every column that is not a codeword
	failed   bool
	failedAt int // the first column that cannot be repaired on its own
	tally    *tally
}

const (
	bytesPerWorker = 256 << 10 // less does not repay waking a goroutine
	bytesPerPart   = 128 << 10
)

var jobs = sync.Pool{New: func() any { return new(job) }}

// newJob returns a job on the columns from from to to−1, which must be run.
func (c *Codec) newJob(do func(*job, *worker, int, int) bool, shards [][]byte, v *view, from, to int) *job {
	j := jobs.Get().(*job)
	j.do, j.codec, j.shards, j.view, j.from, j.to = do, c, shards, v, from, to
	return j
}

// goroutines returns how many should share so many columns.
func (c *Codec) goroutines(columns int) int {
	if c.options.Workers == 1 {
		return 1
	}
	return min(c.options.Workers, columns/(bytesPerWorker/c.total()))
}

func (j *job) partColumns() int { return max(chunk, bytesPerPart/j.codec.total()&^(chunk-1)) }

// run does the job and disposes of it.
func (j *job) run() findings {
	if goroutines := j.codec.goroutines(j.to - j.from); goroutines > 1 {
		team.Run(j, (j.to-j.from-1)/j.partColumns()+1, goroutines)
	} else {
		w := j.codec.newWorker(j.shards, j.view)
		j.do(j, w, j.from, j.to)
		j.dismiss(w)
	}
	found := j.findings
	*j = job{}
	jobs.Put(j)
	return found
}

func (j *job) Work(parts *team.Parts) {
	w := j.codec.newWorker(j.shards, j.view)
	defer j.dismiss(w)
	for part, ok := parts.Next(); ok; part, ok = parts.Next() {
		from := j.from + part*j.partColumns()
		if !j.do(j, w, from, from+min(j.partColumns(), j.to-from)) {
			parts.Abandon()
		}
	}
}

// dismiss takes over a worker's tally, and releases it.
func (j *job) dismiss(w *worker) {
	if w.tally != nil {
		j.Lock()
		defer j.Unlock()
		if j.tally == nil {
			j.tally = w.tally
		} else {
			j.tally.merge(w.tally)
		}
	}
	w.release()
}

// fail records a column at or before which the job cannot go on.
func (j *job) fail(column int) {
	j.Lock()
	defer j.Unlock()
	if !j.failed || column < j.failedAt {
		j.failed, j.failedAt = true, column
	}
}
