package noise

import "math"

// maxGap is longer than any stream, and leaves room to add to it.
const maxGap = 1 << 61

// Scattered changes each byte with the same probability, which is above 0 and at most 1.
func (s Source) Scattered(rate float64) Damager {
	d := &scatter{random: s.generator(scatterSequence), rate: rate}
	d.next = d.gap()
	return d
}

type scatter struct {
	random generator
	rate   float64
	next   int64 // the next byte to change, counted from the start of the next batch
}

// gap returns how many bytes to spare before a change. It draws from the geometric distribution,
// so the cost is for each change, not each byte.
func (s *scatter) gap() int64 {
	gap := s.random.rng.ExpFloat64() / -math.Log1p(-s.rate)
	return int64(min(gap, maxGap))
}

func (s *scatter) Apply(batch []byte) {
	for s.next < int64(len(batch)) {
		s.random.change(&batch[s.next])
		s.next += 1 + s.gap()
	}
	s.next -= int64(len(batch))
}
