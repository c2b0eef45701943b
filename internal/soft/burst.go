package soft

// In an interleaved frame, neighbouring bytes belong to different words, and a burst hits them
// all. So where the words that are sure were wrong, the words between them probably are too.

// A burst is what the sure words of a frame say about another.
type burst struct {
	suspicion []int // by position: on how many sides, 0 to 2, the nearest byte of a sure word was wrong
	suspects  int   // the positions where that is not 0
}

// newBurst returns the burst that crosses a word. It has no suspects unless another word with
// errors has become sure since the last call, because the old ones have been tried.
func (d *decoder) newBurst(w *word) burst {
	repaired := 0
	for i := range d.words {
		if d.words[i].sure && len(d.words[i].best) > 0 {
			repaired++
		}
	}
	if repaired == w.repairedSeen {
		return burst{}
	}
	w.repairedSeen = repaired

	b := burst{suspicion: make([]int, d.n)}
	for _, side := range [...]int{-1, 1} {
		distance := d.distanceToSure(w, side)
		for position := range b.suspicion {
			if !d.changed(d.offset(w, position) + distance) {
				continue
			}
			if b.suspicion[position] == 0 {
				b.suspects++
			}
			b.suspicion[position]++
		}
	}
	return b
}

// distanceToSure returns how far it is from any byte of a word to the nearest of a sure word, of
// which there is one. side is −1 to look back, and 1 to look ahead.
func (d *decoder) distanceToSure(w *word, side int) int {
	depth := len(d.words)
	distance := side
	for !d.words[(w.index+distance+depth)%depth].sure {
		distance += side
	}
	return distance
}

// changed reports whether an offset is within the frame, and a candidate changes the byte there.
func (d *decoder) changed(at int) bool {
	return 0 <= at && at < len(d.work) && d.work[at] != d.search.Frame[at]
}
