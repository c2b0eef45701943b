package stream

import (
	"github.com/rsmend/rsmend/internal/disk"
	"github.com/rsmend/rsmend/stream/internal/block"
	"github.com/rsmend/rsmend/stream/internal/input"
)

// A repairer does what can be done for one block, once that has been placed. It decodes it where it
// lies. If that fails, it traces it, and decodes it along its trail. It discards no input, so a block
// can be tried and then not taken.
type repairer struct {
	window    *input.Window
	scanner   *input.Scanner
	budget    *budget
	pauses    *pauseWatch
	ahead     *lookahead
	decoder   *decoder
	tracer    *tracer
	aligner   *aligner
	salvaging bool
}

// An attempt is what became of repairing a block.
type attempt struct {
	block   input.Placement
	outcome block.Outcome
	trail   trail // zero if the block decoded where it lies
	skipped bool  // it was not worth decoding along its trail, and the decoder has nothing of it
}

// decodedInPlace reports whether the block decoded where it lies, and so was never traced.
func (a *attempt) decodedInPlace() bool { return !a.trail.traced() }

// try repairs a block as best it can, unless it has just done so. The decoder then has its data.
func (r *repairer) try(p input.Placement) attempt {
	if r.decoder.holds(p) {
		return r.decoder.held
	}
	r.pauses.stoppedWaiting = false
	a := r.tryOnce(p)
	if !a.outcome.OK && r.pauses.stoppedWaiting && !r.salvaging {
		// The only other course is an error, so it costs nothing to wait for the rest.
		r.pauses.waitRegardless = true
		a = r.tryOnce(p)
		r.pauses.waitRegardless = false
	}
	r.decoder.held = a
	return a
}

func (r *repairer) tryOnce(p input.Placement) attempt {
	a := attempt{block: p}
	arrived := r.ahead.await(p.End(), p)
	if arrived && r.worthDecodingInPlace(p) {
		a.outcome = r.decoder.decodeInPlace(p)
		if a.outcome.OK {
			return a
		}
	}
	a.trail = r.tracer.trace(p)
	if r.worthAligning(p, &a.trail) {
		a.outcome = r.aligner.decode(p.Header, &a.trail)
	} else {
		a.skipped = true
	}
	return a
}

// worthDecodingInPlace is true, even without credit, of a block whose last or middle header is in
// place. Most of it is there, and will pay for the decoding when it is discarded.
func (r *repairer) worthDecodingInPlace(p input.Placement) bool {
	if r.budget.hasCredit() {
		return true
	}
	l := p.Layout()
	return r.scanner.HasCopy(p, l.Copies()-1) || r.scanner.HasCopy(p, l.Copies()/2)
}

// worthAligning is true, even without credit, of a block whose trail claims enough to pay for it.
func (r *repairer) worthAligning(p input.Placement, t *trail) bool {
	claimed := t.claimed - max(p.Start, r.window.Floor())
	return r.budget.hasCredit() || paysForDecoding(claimed, p.Size())
}

// failure returns the error that must stop the reading, if there is one. Without it, input that could
// not be read would be taken for damage.
//
// The plain end of the input is no failure. To salvage, nor is a medium's error that cannot be read
// around. That is an end too, and is returned when all before it has been delivered.
func (r *repairer) failure() error {
	err := r.window.Err()
	switch {
	case r.decoder.err != nil:
		return r.decoder.err
	case isEOF(err), r.salvaging && disk.Unreadable(err):
		return nil
	}
	return err
}
