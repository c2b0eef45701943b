package shard

// Dividing a stripe's columns among goroutines.

import (
	"sync"

	"github.com/rsmend/rsmend/internal/parallel"
	"github.com/rsmend/rsmend/shard/internal/ambiguity"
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
	region    region // for judging and mending
	weigh     bool
	good      []int
	write     bool

	mu    sync.Mutex
	found findings
}

// findings are what the workers of a job report.
type findings struct {
	dirty    Extent // holds every column that is not a codeword
	failed   bool
	failedAt int // the first column that cannot be repaired on its own
	weighed  ambiguity.Findings
	tally    *tally
}

// BenchmarkShardVerify sets these, under WithConcurrency.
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

// partColumns is a whole number of sectors, or if they are weighed, of stretches.
func (c *Codec) partColumns(weigh bool) int {
	columns := max(sector, bytesPerPart/c.total()&^(sector-1))
	if weigh {
		return (columns + ambiguity.Stretch - 1) &^ (ambiguity.Stretch - 1)
	}
	return columns
}

// run does the job and disposes of it.
func (j *job) run() findings {
	if goroutines := j.codec.goroutines(j.to - j.from); goroutines > 1 {
		each := j.codec.partColumns(j.weigh)
		parallel.Run(j, (j.to-1)/each-j.from/each+1, goroutines)
	} else {
		w := j.codec.newWorker(j.shards, j.view)
		j.do(j, w, j.from, j.to)
		j.dismiss(w)
	}
	found := j.found
	*j = job{}
	jobs.Put(j)
	return found
}

func (j *job) Work(parts *parallel.Parts) {
	w := j.codec.newWorker(j.shards, j.view)
	defer j.dismiss(w)
	each := j.codec.partColumns(j.weigh)
	for part, ok := parts.Next(); ok; part, ok = parts.Next() {
		start := (j.from/each + part) * each
		if !j.do(j, w, max(start, j.from), start+min(each, j.to-start)) {
			parts.Abandon()
		}
	}
}

// dismiss takes over a worker's tally, and releases it.
func (j *job) dismiss(w *worker) {
	if w.tally != nil {
		j.mu.Lock()
		defer j.mu.Unlock()
		j.found.tally = j.found.tally.merge(w.tally)
	}
	w.release()
}

// fail records a column at or before which the job cannot go on.
func (j *job) fail(column int) {
	j.mu.Lock()
	defer j.mu.Unlock()
	if !j.found.failed || column < j.found.failedAt {
		j.found.failed, j.found.failedAt = true, column
	}
}
