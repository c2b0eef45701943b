package stream

// Looking ahead for headers. More evidence makes for better choices, and two things
// limit it. A live source must not be waited for once a sound block has come after the
// doubtful part. And junk must not make each of its bytes cost a whole look ahead.

import "iter"

// Work that may lead nowhere is paid for from a credit, in units of about a byte decoded.
// BenchmarkJunk sets these.
const (
	maxCredit    = 8 << 20
	earnedByByte = 16 // of input that is passed
	attemptCost  = 2048
	sightingCost = 512

	// shortHorizon is how many sightings are looked at when there is no credit.
	shortHorizon = 8
)

// discard gives up the input before pos, which earns credit.
func (r *Reader) discard(pos int64) {
	before := r.in.floor
	r.in.discard(pos)
	r.credit = min(maxCredit, r.credit+earnedByByte*(r.in.floor-before))
}

func (r *Reader) spend(cost int) { r.credit = max(-maxCredit, r.credit-int64(cost)) }

// sightings yields the headers between two positions, reading as needed. It may stop
// early for either reason above; id is that of the stream in hand.
func (r *Reader) sightings(from, to int64, id uint64) iter.Seq[sighting] {
	return func(yield func(sighting) bool) {
		in, horizon := &r.in, maxSightings
		if r.credit <= 0 {
			horizon = shortHorizon
		}
		for next := from; horizon > 0; {
			if i := in.index(next); i < len(in.found) {
				f := in.found[i]
				if r.spend(sightingCost); f.pos >= to || !yield(f) {
					return
				}
				next, horizon = f.pos+1, horizon-1
			} else if !in.scan(to) && (in.scanned >= to || len(in.found) == maxSightings || r.caughtUp(from, id) || !in.read(in.end()+readStep)) {
				return
			}
		}
	}
}

// caughtUp reports whether the source has paused after a block that starts from some
// position on, and is sound. Without salvage, only one that might be wanted next counts.
// With it, so does any that ends at the pause, as a block inside another's data seldom will.
func (r *Reader) caughtUp(from int64, id uint64) bool {
	in := &r.in
	if !in.paused || r.patient {
		return false
	}
	counts := func(p placement) bool {
		return p.version == version && p.start >= from && (p.id == id || p.start == r.expected || r.onLoss != nil && p.end() == in.end())
	}
	for in.scan(in.end()) {
	}
	for i := len(in.found) - 1; !counts(r.sound) && i >= max(0, len(in.found)-2*shortHorizon) && r.credit > 0; i-- {
		if f := &in.found[i]; !f.tested && counts(f.placement) && f.end() <= in.end() {
			if f.tested = true; r.decodeInPlace(f.placement).ok {
				r.sound = f.placement
			}
		}
	}
	r.hasty = r.hasty || counts(r.sound)
	return counts(r.sound)
}

// await reads up to a position in or after a block, and reports whether it got there.
func (r *Reader) await(to int64, p placement) bool {
	for r.in.end() < to && !r.overtaken(p) && r.in.read(to) {
	}
	return r.in.end() >= to
}

// overtaken reports whether the source has paused after a block that has lost some bytes.
func (r *Reader) overtaken(p placement) bool {
	in := &r.in
	if tail := in.bytes(in.end()-headerSize, len(magic)); !in.paused || r.patient || string(tail) != magic {
		return false
	}
	f, ok := in.at(in.end() - headerSize)
	switch l := p.layout(); {
	case !ok || !f.isLast():
		return false
	case f.header == p.header:
		r.hasty = true
		return true
	case f.id != p.id && in.inPlace(p, l.copiesWithin(int(in.end()-p.start))-1):
		return false // it may be the block's own data
	}
	return r.caughtUp(p.start+headerSize, p.id)
}
