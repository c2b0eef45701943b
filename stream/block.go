package stream

// Reading one block, once it has been placed.

import "cmp"

// An attempt is what became of decoding a block. The decoder has its data.
type attempt struct {
	placement
	outcome
	trail   trail // if it was not sound in place
	skipped bool  // it was not worth decoding
}

// decode runs the decoder, whose own errors end the input.
func (r *Reader) decode(h header, block []byte) outcome {
	r.latest = attempt{}
	result, err := r.decoder.decode(h, block)
	if r.broken = cmp.Or(r.broken, err); !result.ok {
		r.spend(attemptCost + len(block))
	}
	return result
}

// decodeInPlace assumes that none of a block has shifted.
func (r *Reader) decodeInPlace(p placement) outcome {
	l := p.layout()
	if block := r.in.bytes(p.start, l.size()); block != nil {
		return r.decode(p.header, block)
	}
	return outcome{}
}

// try decodes a block as best it can, unless it has just done so.
func (r *Reader) try(p placement) *attempt {
	if r.latest.placement == p {
		return &r.latest
	}
	r.hasty = false
	a := r.attempt(p)
	if !a.ok && r.hasty && r.onLoss == nil {
		// The alternative is an error, so it costs nothing to wait for the rest.
		r.patient = true
		a, r.patient = r.attempt(p), false
	}
	r.latest = a
	return &r.latest
}

func (r *Reader) attempt(p placement) attempt {
	a, l := attempt{placement: p}, p.layout()
	// A block that is mostly there pays for itself, when it is passed.
	whole := r.await(p.end(), p)
	if whole && (r.credit > 0 || r.in.inPlace(p, l.copies()-1) || r.in.inPlace(p, l.copies()/2)) {
		if a.outcome = r.decodeInPlace(p); a.ok {
			return a
		}
	}
	a.trail = r.trace(p)
	if a.skipped = r.credit <= 0 && a.trail.claimed-max(p.start, r.in.floor) < int64(l.size()/earnedByByte); !a.skipped {
		a.outcome = r.decodeTraced(p.header, &a.trail)
	}
	return a
}

// read makes a block's data, or what is left of it, the next output.
func (r *Reader) read(p placement) error {
	a, from := r.try(p), max(p.start, r.in.floor)
	if err := r.failure(); err != nil && a.trail.anchors != nil || r.broken != nil {
		return err
	}
	ending := p
	if a.trail.anchors != nil {
		ending = a.trail.ending(p.header)
	}
	if a.trail.again {
		r.noteOverlap(ending.start-p.start, from, ending.end())
	}
	r.count(a.outcome, p.start != r.expected || a.trail.anchors != nil || r.in.holed(p.start, p.end()))
	r.expected, r.torn = ending.end(), !a.ok && !a.trail.complete
	r.data = r.decoder.data()
	switch {
	case a.ok && (a.changed > 0 || a.trail.anchors != nil):
		// Bytes inserted or deleted near the end look like a burst there. To find out
		// would hold up this block, so it is left to the search for the next.
		r.loose = ending
		r.discard(min(a.trail.claimed, ending.end()-headerSize))
	case a.ok:
		r.discard(r.expected)
	default:
		r.discard(a.trail.claimed)
		if err := r.abandon(a, from); err != nil {
			return err
		}
	}
	r.accept(p.header)
	r.latest = attempt{}
	return nil
}

// abandon reports the losses of a block that is beyond repair.
func (r *Reader) abandon(a *attempt, from int64) error {
	cause, lost := Corrupt, []span{{0, a.length}}
	if r.expected > r.in.end() && r.in.err != nil {
		cause = Truncated
	}
	if r.data = nil; r.onLoss != nil && a.skipped {
		r.zeros += int64(a.length)
	} else if r.onLoss != nil {
		lost, r.data = r.decoder.salvage(), r.decoder.data()
	}
	for _, s := range lost {
		if err := r.lose(cause, int64(s.start), int64(s.end-s.start), from, r.expected); err != nil {
			return err
		}
	}
	return nil
}

// settle finds the end of the previous block, if that was left open, and judges its stream if
// that ends there.
func (r *Reader) settle() error {
	if r.loose.version == version {
		r.findEnd(r.loose)
	}
	r.loose = placement{}
	return r.judgeOverlap()
}

func (r *Reader) findEnd(p placement) {
	claimed := r.expected
	if _, ok := r.dueInPlace(); ok {
		// Nothing has shifted.
	} else if end, ok := r.editedEnd(p); ok && end != r.expected {
		// A wrong byte can look just like an edit. What follows will tell.
		r.unedited, r.expected = r.expected, end
		claimed = min(claimed, end)
	} else if t := r.trace(p); t.complete {
		if t.again {
			r.noteOverlap(t.claimed-r.expected, p.start, t.claimed)
		}
		r.expected, claimed = t.claimed, t.claimed
	} else {
		claimed = min(t.claimed, claimed)
	}
	r.discard(claimed)
}

// mayEndAt reports whether the previous block can be taken to end at a position.
func (r *Reader) mayEndAt(pos int64) bool { return pos == r.expected || pos == r.unedited && pos > 0 }

// followedAt takes the position of whatever comes after the previous block.
func (r *Reader) followedAt(pos int64) {
	if r.mayEndAt(pos) {
		r.expected = pos
	}
	r.unedited = 0
}

func (r *Reader) count(result outcome, displaced bool) {
	r.stats.Blocks++
	switch {
	case !result.ok:
		r.stats.Failed++
	case result.changed > 0 || displaced:
		r.stats.Repaired++
		r.stats.Changed += int64(result.changed)
	}
}

// accept moves the output past the block with header h.
func (r *Reader) accept(h header) {
	l := h.layout()
	r.unedited, r.again = 0, false
	r.previous, r.open, r.stored = h, !h.last, r.storedBefore(&h)+int64(l.size())
	r.produced += int64(h.length)
}
