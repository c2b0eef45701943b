package cadu

import (
	"errors"
	"io"
	"math"

	"github.com/rsmend/rsmend/internal/interval"
)

// Decode reads units to the end of r, and returns how many bytes lay outside any. A frame is
// passed on once the marker after it has come. An error from r or from the sink ends it.
func (f *Format) Decode(r io.Reader, sink Sink) (skipped int64, err error) {
	d := decoder{
		format: f,
		batch:  batch{format: f},
		ledger: ledger{sink: sink, period: f.period},
	}
	err = d.run(r)
	return d.ledger.skipped / 8, err
}

// A state says how sure a decoder is of where the next unit starts.
type state int

const (
	searching state = iota // it has no idea
	checking               // it has a marker, which may be only some data that looks like one
	locked                 // a frame has decoded between two markers, and all since have been in step
)

// A decoder keeps in step with the units of a capture.
//
//	searching ── an exact marker ──▶ checking ── the next is in step, ──▶ locked
//	                                             and the frame decodes
//
// When a marker is not in step, it judges the frame before it alone. Then it is checking again if
// there is a marker nearby, and otherwise searching.
type decoder struct {
	format *Format
	in     capture
	batch  batch
	ledger ledger

	state state
	at    marker // the start of the next unit; or while searching, the bit to search from
	tried int64  // no unit that starts before this bit is tried again
}

func (d *decoder) run(r io.Reader) error {
	for !d.in.final {
		readErr := d.in.refill(r, d.firstNeeded())
		if err := d.drain(); err != nil {
			return err
		}
		if readErr != nil && !errors.Is(readErr, io.EOF) {
			return readErr
		}
	}
	return d.ledger.settleGap(d.in.end())
}

// firstNeeded returns the first bit that may be looked at again. The search can look back, with a
// unit to spare here, but never into what is settled.
func (d *decoder) firstNeeded() int64 {
	furthestBack := d.format.after(d.at, -(maxLookBack + 1)).bit
	return min(d.at.bit, max(furthestBack, d.ledger.settled))
}

// drain does all that can be done with the input that has come.
func (d *decoder) drain() error {
	for {
		if d.state == searching {
			d.search()
		}
		if d.state == searching {
			return nil
		}
		var err error
		confirmed := d.format.countConfirmed(&d.in, d.at, d.maxBatch())
		switch {
		case confirmed > 0:
			err = d.takeConfirmed(confirmed)
		case d.mayYetBeConfirmed():
			return nil
		default:
			err = d.takeUnconfirmed()
		}
		if err != nil {
			return err
		}
	}
}

// search moves to the next marker, or else as far as it can in the input that has come.
func (d *decoder) search() {
	exact, found := d.in.findExact(d.at.bit)
	if !found {
		d.at.bit = max(d.at.bit, d.in.end()-markerBits) // the next read may complete a marker
		return
	}
	d.at = d.format.lookBack(&d.in, exact, max(d.ledger.settled, d.tried))
	d.state = checking
}

// maxBatch returns how many frames may be decoded at once. Until one has decoded, the markers
// may be false, and the work on any more would be wasted.
func (d *decoder) maxBatch() int {
	if d.state == checking {
		return 1
	}
	return math.MaxInt
}

// mayYetBeConfirmed reports whether to wait for input. The rule inStep may need the next two markers.
func (d *decoder) mayYetBeConfirmed() bool {
	return !d.in.final && d.in.end() < d.format.after(d.at, 2).frameStart()
}

// takeConfirmed delivers or loses so many frames, each of which is followed by a marker in step.
func (d *decoder) takeConfirmed(frames int) error {
	if err := d.batch.decode(&d.in, d.at, frames); err != nil {
		return err
	}
	d.rejectCancellingSlips(frames)
	if d.state == checking && d.batch.changes(0) == failed {
		return d.loseAndSearch(Corrupt) // the markers may be part of some frame's data
	}
	d.state = locked

	for next := 0; next < frames; {
		var err error
		good := d.batch.goodFrom(next)
		if good.Empty() {
			err = d.loseInStep(Corrupt)
			next++
		} else {
			err = d.deliver(good)
			next = good.End
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (d *decoder) rejectCancellingSlips(frames int) {
	for i := range frames {
		// The count spares a look at the ends of most frames.
		if d.batch.changes(i) < minCancellingRepairs {
			continue
		}
		if d.batch.endRepairs(&d.in, i).showCancellingSlips() {
			d.batch.reject(i)
		}
	}
}

// takeUnconfirmed delivers or loses one frame that is not followed by a marker in step.
func (d *decoder) takeUnconfirmed() error {
	due := d.format.after(d.at, 1)
	if due.bit > d.in.end() {
		return d.loseAndSearch(Truncated)
	}
	next, nextIsNear := d.format.findSlipped(&d.in, due.bit)
	frame, err := d.examine(next, nextIsNear)
	if err != nil {
		return err
	}

	cause, lost := frame.judge()
	if lost {
		err = d.loseAndSearch(cause)
	} else {
		err = d.deliver(interval.At(0, 1))
		d.state = searching
	}
	if nextIsNear && next.bit >= d.at.bit {
		d.at = next
		d.state = checking
	}
	return err
}

// examine gathers the evidence about the frame at d.at, and leaves that frame in the batch.
func (d *decoder) examine(next marker, nextIsNear bool) (unconfirmedFrame, error) {
	due := d.format.after(d.at, 1)
	frame := unconfirmedFrame{endsInput: d.in.end()-due.bit < 8, shiftedChanges: failed}
	if nextIsNear {
		frame.nextIsNear = true
		frame.slip = next.bit - due.bit
		frame.nextInverted = next.polarity != due.polarity
	}
	if frame.slip > 0 {
		if err := d.batch.decode(&d.in, d.format.after(next, -1), 1); err != nil {
			return frame, err
		}
		frame.shiftedChanges = d.batch.changes(0)
	}
	if err := d.batch.decode(&d.in, d.at, 1); err != nil {
		return frame, err
	}
	frame.changes = d.batch.changes(0)
	frame.ends = d.batch.endRepairs(&d.in, 0)
	return frame, nil
}

// deliver passes on some frames of the batch, the first of which is at d.at, and moves past them.
func (d *decoder) deliver(which interval.Interval[int]) error {
	units := d.nextUnits(which.Len())
	d.at.bit = units.End
	frames, counts := d.batch.part(which)
	return d.ledger.deliver(units, frames, counts)
}

// loseInStep loses the frame at d.at, and moves to the marker after it.
func (d *decoder) loseInStep(cause Cause) error {
	unit := d.nextUnits(1)
	d.at.bit = unit.End
	return d.ledger.lose(cause, unit)
}

// loseAndSearch loses the frame at d.at, and searches on from within it, since it may be short.
func (d *decoder) loseAndSearch(cause Cause) error {
	unit := d.nextUnits(1)
	d.at.bit = d.at.frameStart()
	d.tried = d.at.bit
	d.state = searching
	return d.ledger.lose(cause, unit)
}

// nextUnits returns the bits of so many units from d.at, as far as they have come.
func (d *decoder) nextUnits(count int) interval.Interval[int64] {
	end := d.format.after(d.at, count).bit
	return interval.Of(d.at.bit, min(end, d.in.end()))
}
