package cadu

// The rules for refusing a frame that decodes.
//
// Suppose that a byte is dropped just after a marker. The frame is then the one that was sent,
// rotated by a byte, but for its last byte and those before the slip. In a cyclic code the rotation
// is a codeword, and the decoder "repairs" the frame into it, which makes every byte wrong. What
// gives this away is where the repairs lie: at the very start of the frame, or at its very end.

// endRepairs says what decoding changed at the ends of a frame.
type endRepairs struct {
	head        int  // how many of the first headSize bytes
	first, last bool // the first byte; the last byte
}

// showCancellingSlips judges a frame that has a marker in step on both sides. Two slips that cancel
// leave the markers so, and leave repairs at both ends.
func (e endRepairs) showCancellingSlips() bool {
	return e.head >= manyHeadRepairs && e.last
}

// An unconfirmedFrame is the evidence about a frame that is not followed by a marker in step.
// It may have slipped, or it may be a sound frame that is followed by junk, or by nothing.
type unconfirmedFrame struct {
	changes   int // in the frame, or failed
	ends      endRepairs
	endsInput bool // less than a byte follows it

	// If there is a marker near to where one was due:
	nextIsNear   bool
	slip         int64 // how many bits late it is; negative if it is early
	nextInverted bool  // it has the other polarity

	// shiftedChanges is for the frame that would end at a late marker. It is failed if there is none.
	shiftedChanges int
}

// judge reports whether the frame is lost, and if so why.
func (u *unconfirmedFrame) judge() (cause Cause, lost bool) {
	switch {
	case u.nextIsNear && u.slip < 0: // some of its bits were dropped
		return OutOfStep, true
	case u.nextIsNear && u.nextInverted: // it may be the complement of what was sent
		return OutOfStep, true
	case u.changes == failed:
		return Corrupt, true
	case u.repairsShowSlip(), u.decodesAsWellShifted():
		return OutOfStep, true
	}
	return 0, false
}

func (u *unconfirmedFrame) repairsShowSlip() bool {
	if u.endsInput {
		// Most slips would have moved the end of the input, so it takes more to show one.
		return u.ends.head >= manyHeadRepairs
	}
	if u.ends.first || u.ends.head >= fewHeadRepairs {
		return true
	}
	// A wrong last byte may be one that came in place of a dropped one, unless the next marker
	// shows that none was dropped.
	return u.ends.last && !u.nextIsNear
}

// decodesAsWellShifted reports whether the bits that made the next marker late may as well have
// come at the start of the frame as after its end.
func (u *unconfirmedFrame) decodesAsWellShifted() bool {
	return u.shiftedChanges != failed && u.shiftedChanges <= u.changes
}
