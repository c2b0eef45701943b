package block

// Repairing bursts. A strip is a stripe whose shards are its pieces, and those that fail their
// checks are rebuilt as if they were missing.

import (
	"errors"
	"sync/atomic"

	"github.com/rsmend/rsmend/internal/parallel"
	"github.com/rsmend/rsmend/shard"
	"github.com/rsmend/rsmend/stream/internal/buffer"
)

// Each pattern of erasures takes longer to prepare than a block takes to decode. So the strips
// are rebuilt together: each erases every row that has failed in any. After bursts the parity
// allows that. A rebuildEffort says what to do when it does not.
type rebuildEffort int

const (
	onlyTogether   rebuildEffort = iota // leave the strips as they are
	evenSeparately                      // give each strip its own pattern
)

// rebuildStrips repairs the strips whose failed pieces can be erased.
func (d *Decoder) rebuildStrips(effort rebuildEffort) error {
	strips := d.failed.erasableStrips()
	if len(strips) == 0 {
		return nil
	}
	sharedRows := d.failed.rowsIn(strips)
	if len(sharedRows) > d.matrix.header.Parity {
		if effort == onlyTogether {
			return nil
		}
		sharedRows = nil
	}
	codec, err := d.coder.codec(d.rebuilder.codecs, &d.matrix.layout, 1)
	if err != nil {
		return err
	}
	job := rebuildJob{
		matrix:     &d.matrix,
		failed:     &d.failed,
		codec:      codec,
		strips:     strips,
		sharedRows: sharedRows,
	}
	changed, err := d.rebuilder.run(job, d.coder.workers)
	d.addChanged(changed)
	return err
}

// A rebuildJob is some strips to rebuild.
type rebuildJob struct {
	matrix     *matrix
	failed     *failedPieces
	codec      *shard.Codec
	strips     []int
	sharedRows []int // to erase in every strip; nil if each erases only its own failed pieces
}

// A rebuilder shares the strips of a job among goroutines, as a parallel.Task.
type rebuilder struct {
	codecs  *codeCache[*shard.Codec]
	job     rebuildJob
	workers []rebuildWorker
	joined  atomic.Int32 // how many of the workers have been taken by a goroutine
}

// A rebuildWorker is what one goroutine has to itself.
type rebuildWorker struct {
	shards  [][]byte // the pieces of one strip
	rebuilt []byte   // StripColumns bytes for each row that is erased

	// These are the results of its part of the job.
	changed int
	err     error
}

// run does a job, and returns how many stored bytes it found wrong.
func (r *rebuilder) run(job rebuildJob, workers int) (changed int, err error) {
	if r.workers == nil {
		r.workers = make([]rebuildWorker, workers)
	}
	r.job = job
	r.joined.Store(0)
	parallel.Run(r, len(job.strips), workers)
	for _, w := range r.workers[:r.joined.Load()] {
		changed += w.changed
		err = errors.Join(err, w.err)
	}
	return changed, err
}

func (r *rebuilder) Work(parts *parallel.Parts) {
	w := &r.workers[r.joined.Add(1)-1]
	w.changed = 0
	w.err = nil
	for w.err == nil {
		i, ok := parts.Next()
		if !ok {
			return
		}
		erased := r.job.sharedRows
		if erased == nil {
			erased = r.job.failed.rowsIn(r.job.strips[i : i+1])
		}
		w.err = w.rebuild(&r.job, r.job.strips[i], erased)
	}
}

// rebuild computes the erased rows of a strip, and replaces those of them that had failed.
func (w *rebuildWorker) rebuild(job *rebuildJob, strip int, erased []int) error {
	m := job.matrix
	w.shards = w.shards[:0]
	for row := range m.layout.Rows {
		w.shards = append(w.shards, m.piece(row, strip))
	}
	// To Reconstruct, an empty shard is missing, and its capacity is the place to rebuild it.
	w.rebuilt = buffer.Resize(w.rebuilt, len(erased)*StripColumns)
	for i, row := range erased {
		w.shards[row] = w.rebuilt[i*StripColumns:][:0:StripColumns]
	}
	if err := job.codec.Reconstruct(w.shards); err != nil {
		return err
	}
	for _, row := range erased {
		if !job.failed.has(row, strip) {
			continue
		}
		piece := m.piece(row, strip)
		w.changed += xorAndCount(piece, w.shards[row])
		copy(piece, w.shards[row])
		w.changed += m.checkErrors(row, strip)
	}
	job.failed.forget(strip)
	return nil
}
