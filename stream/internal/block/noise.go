package block

// Repairing noise, which spoils too many checks for erasures to be of use.

import (
	"errors"
	"sync/atomic"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/internal/parallel"
)

// decodeErrors decodes every column for errors.
//
// That can leave a codeword with too many of them: at 1% noise, one in every 150 GiB. But with
// its neighbours repaired, the checks that still fail point at its errors, and those can be erased.
func (d *Decoder) decodeErrors() error {
	l := &d.matrix.layout
	code, err := d.coder.code(rsmend.Params{N: l.Rows, K: l.DataRows, Interleave: l.Columns}, d.coder.workers)
	if err != nil {
		return err
	}
	stats, err := code.DecodeBatch(d.matrix.cells, nil, nil)
	if err != nil && !errors.Is(err, rsmend.ErrUncorrectable) {
		return err
	}
	d.addChanged(stats.Changed)

	d.rechecker.run(&d.matrix, &d.failed, d.coder.workers)
	d.addChanged(int(d.rechecker.wrongInPassed.Load()))
	for strip := range l.Strips {
		// Rebuilding counts the wrong bytes in the checks of the strips that it takes.
		willRebuild := stats.Failed > 0 && !d.failed.tooMany(strip)
		if !willRebuild {
			d.addChanged(int(d.rechecker.wrongInFailed[strip].Load()))
		}
	}
	if stats.Failed == 0 {
		return nil
	}
	return d.rebuildStrips(evenSeparately)
}

// A rechecker tests the checks again after errors have been decoded, as a parallel.Task.
//
// The checks have no parity, so noise is still in them. One that is wrong in one byte only was
// itself hit, and its piece passes: an error in the piece would scramble all four bytes.
type rechecker struct {
	matrix      *matrix
	failed      *failedPieces
	noisy       [maxStrips]bool // the strips to test: those that had failed pieces
	rowsPerPart int             // memory is far quicker along a row than down a strip

	// The results, in bytes of checks.
	wrongInPassed atomic.Int32
	wrongInFailed [maxStrips]atomic.Int32 // by strip
}

// run replaces the record of failed pieces with a fresh one.
func (r *rechecker) run(m *matrix, failed *failedPieces, workers int) {
	*r = rechecker{matrix: m, failed: failed, rowsPerPart: piecesPerPart / m.layout.Strips}
	for strip := range m.layout.Strips {
		r.noisy[strip] = failed.anyIn(strip)
	}
	failed.forgetAll()
	parallel.Run(r, r.allRows().Parts(r.rowsPerPart), workers)
}

func (r *rechecker) allRows() interval.Interval[int] { return interval.Of(0, r.matrix.layout.Rows) }

func (r *rechecker) Work(parts *parallel.Parts) {
	for part, ok := parts.Next(); ok; part, ok = parts.Next() {
		rows := r.allRows().Part(r.rowsPerPart, part)
		for row := rows.Start; row < rows.End; row++ {
			r.recheckRow(row)
		}
	}
}

func (r *rechecker) recheckRow(row int) {
	for strip := range r.matrix.layout.Strips {
		if !r.noisy[strip] {
			continue
		}
		wrong := r.matrix.checkErrors(row, strip)
		failed := wrong > 1
		r.failed.set(row, strip, failed)
		switch {
		case failed:
			r.wrongInFailed[strip].Add(int32(wrong))
		case wrong == 1:
			r.wrongInPassed.Add(1)
		}
	}
}
