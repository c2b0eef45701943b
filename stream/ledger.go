package stream

import (
	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/stream/internal/block"
	"github.com/rsmend/rsmend/stream/internal/input"
)

// A ledger accounts for the output: how long it is, what was repaired, and what was lost.
//
// Without salvage, a loss is an error. With salvage it is reported, and the method returns nil.
// So a caller returns what error it gets, and otherwise carries on as salvage would.
type ledger struct {
	window *input.Window
	report func(*DamageError) // nil unless salvaging

	produced  int64 // bytes of output, with the zeros for what was lost
	gap       int64 // the zeros for the latest missing blocks, until they are taken
	stats     Stats
	firstLoss *DamageError // of those that were reported
}

func (l *ledger) salvaging() bool { return l.report != nil }

// addGap moves the output past n zeros, which stand for blocks that are missing.
func (l *ledger) addGap(n int64) {
	l.produced += n
	l.gap = n
}

// takeGap returns the zeros of the latest gap, once.
func (l *ledger) takeGap() int64 {
	n := l.gap
	l.gap = 0
	return n
}

// count adds a block to the statistics. One that was disturbed, by a shift or a bad sector, counts
// as repaired even if none of its bytes was wrong.
func (l *ledger) count(outcome block.Outcome, disturbed bool) {
	l.stats.Blocks++
	switch {
	case !outcome.OK:
		l.stats.Failed++
	case outcome.Changed > 0 || disturbed:
		l.stats.Repaired++
		l.stats.Changed += int64(outcome.Changed)
	}
}

// describe returns the error for some data that is lost, by damage in some part of the input.
// The data counts from the end of what has been produced. The part is cut down to the input
// that exists, and if it is empty, only its End counts.
func (l *ledger) describe(cause Cause, data, where interval.Interval[int64]) *DamageError {
	end := max(0, min(where.End, l.window.End()))
	start := max(0, min(where.Start, end))
	return &DamageError{
		Cause:       cause,
		Offset:      l.produced + data.Start,
		Length:      data.Len(),
		InputOffset: start,
		InputLength: end - start,
	}
}

// loseData accounts for damage, which is given as for describe.
func (l *ledger) loseData(cause Cause, data, where interval.Interval[int64]) error {
	loss := l.describe(cause, data, where)
	if !l.salvaging() {
		return loss
	}
	if l.firstLoss == nil {
		l.firstLoss = loss
	}
	l.report(loss)
	return nil
}

// loseUnknown accounts for damage whose loss of data, if any, cannot be measured.
func (l *ledger) loseUnknown(cause Cause, where interval.Interval[int64]) error {
	return l.loseData(cause, interval.Interval[int64]{}, where)
}
