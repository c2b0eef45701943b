package cadu

// The rules for believing a marker that has wrong bits. The fewer places a rule looks at, the more
// wrong bits it can forgive. Each rule only reads the capture; the decoder acts on its answer.

// inStep reports whether there is a marker at m, where one is due.
func (f *Format) inStep(in *capture, m marker) bool {
	wrong := in.wrongBits(m)
	if wrong <= maxWrongInStep {
		return true
	}
	return wrong <= maxWrongBetween && in.wrongBits(f.after(m, 1)) <= maxWrongInStep
}

// countConfirmed returns how many frames in a row, from the one at first, are followed by a marker
// in step. It stops at limit.
func (f *Format) countConfirmed(in *capture, first marker, limit int) int {
	count := 0
	for count < limit && f.inStep(in, f.after(first, count+1)) {
		count++
	}
	return count
}

// lookBack returns the first of the markers that are in step before an exact one, which the search
// has passed over for their wrong bits. It goes back no further than the bit floor.
func (f *Format) lookBack(in *capture, exact marker, floor int64) marker {
	first := exact
	for range maxLookBack {
		previous := f.after(first, -1)
		if previous.bit < floor || !f.inStep(in, previous) {
			break
		}
		first = previous
	}
	return first
}

// findSlipped returns the best marker, of either polarity, that is so near to a bit where one was
// due that the frame before it might decode in spite of the slip. Of equals it takes the first.
func (f *Format) findSlipped(in *capture, due int64) (best marker, found bool) {
	// A slip of s bytes makes s errors, and a frame can repair half as many as it has parity.
	parity := f.code.FrameSize - f.code.DataSize
	reach := 8 * int64(min(parity/2+1, f.code.FrameSize))

	fewest := maxWrongSlipped + 1
	for bit := due - reach; bit <= due+reach; bit++ {
		for polarity := range polarities {
			m := marker{bit, polarity}
			wrong := in.wrongBits(m)
			if wrong < fewest {
				best = m
				fewest = wrong
			}
		}
	}
	return best, fewest <= maxWrongSlipped
}
