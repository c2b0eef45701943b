package noise

// A Frame is the shape of some interleaved codewords.
type Frame struct {
	WordSize int // the symbols of each that are sent
	Depth    int // how many there are; byte b belongs to codeword b % Depth
}

// InEveryWord changes so many symbols of every codeword, at most its size. The batches must be
// whole frames.
func (s Source) InEveryWord(frame Frame, errors int) Damager {
	random := s.generator(wordSequence)
	return &wordErrors{random: random, frame: frame, errors: errors, positions: random.rng.Perm(frame.WordSize)}
}

type wordErrors struct {
	random    generator
	frame     Frame
	errors    int
	positions []int // a permutation of a codeword's positions
}

func (w *wordErrors) Apply(batch []byte) {
	size, depth := w.frame.WordSize, w.frame.Depth
	for start := 0; start < len(batch); start += size * depth {
		for word := range depth {
			// The first steps of a shuffle choose distinct positions.
			for i := range w.errors {
				j := i + w.random.rng.IntN(size-i)
				w.positions[i], w.positions[j] = w.positions[j], w.positions[i]
				w.random.change(&batch[start+w.positions[i]*depth+word])
			}
		}
	}
}
