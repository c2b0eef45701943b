package cadu

import "github.com/rsmend/rsmend/internal/interval"

// A Sink takes what Decode finds, in the order of the input.
type Sink interface {
	// Frames takes some that are right, and how many symbols of each codeword were changed.
	// Both slices are overwritten after the call.
	Frames(frames []byte, counts []int) error

	Lost(Loss) error
}

// A Loss is one or more neighbouring frames that were sent, and cannot be delivered.
type Loss struct {
	Cause  Cause
	Frames int
	Input  interval.Interval[int64] // in bytes, with the markers
}

// A Cause says why a frame was lost.
type Cause int

const (
	Corrupt   Cause = iota // it does not decode
	OutOfStep              // it may have slipped, or has no marker
	Truncated              // the input ends within it
)

// A ledger accounts for the input from start to end. Each part is delivered, or lost, or else
// skipped as junk. The decoder tells it of the units that it has tried, and the ledger decides what
// the gaps between those were. All its offsets are in bits.
type ledger struct {
	sink    Sink
	period  int64 // the length of a unit
	settled int64 // everything before this is accounted for; 0 until the first unit
	skipped int64 // how much of that was junk
}

// deliver passes on the frames of some neighbouring units.
func (l *ledger) deliver(units interval.Interval[int64], frames []byte, counts []int) error {
	if err := l.settleGap(units.Start); err != nil {
		return err
	}
	l.settled = units.End
	return l.sink.Frames(frames, counts)
}

// lose reports the frame of one unit.
func (l *ledger) lose(cause Cause, unit interval.Interval[int64]) error {
	// The search goes on from within a lost unit. If it finds another that starts more than half a
	// unit before the end of that one, both are taken for the same loss.
	if unit.Start < l.settled-l.period/2 {
		return nil
	}
	if err := l.settleGap(unit.Start); err != nil {
		return err
	}
	l.settled = unit.End
	return l.sink.Lost(Loss{Cause: cause, Frames: 1, Input: inBytes(unit)})
}

// settleGap accounts for the input from l.settled up to end, in which no unit was found. If that
// follows a unit and is about as long as whole ones, it held frames that have lost their markers.
func (l *ledger) settleGap(end int64) error {
	gap := interval.Of(l.settled, end)
	if gap.Empty() {
		return nil
	}
	units := (gap.Len() + l.period/2) / l.period // to the nearest
	slip := gap.Len() - units*l.period
	keepsStep := units > 0 && max(slip, -slip) <= maxGapSlip
	if keepsStep && l.settled > 0 {
		return l.sink.Lost(Loss{Cause: OutOfStep, Frames: int(units), Input: inBytes(gap)})
	}
	l.skipped += gap.Len()
	return nil
}

// inBytes rounds down both the start and the length.
func inBytes(bits interval.Interval[int64]) interval.Interval[int64] {
	return interval.At(bits.Start/8, bits.Len()/8)
}
