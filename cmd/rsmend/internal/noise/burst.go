package noise

import "github.com/rsmend/rsmend/internal/interval"

// never is an offset that no stream reaches.
const never int64 = 1 << 62

// Burst changes every byte of one interval of the stream.
func (s Source) Burst(burst interval.Interval[int64]) Damager {
	noMore := func() interval.Interval[int64] { return interval.At(never, 0) }
	return &bursts{random: s.generator(burstSequence), current: burst, next: noMore}
}

// BurstsEvery changes so many bytes in a row, at a random place within each period of the stream.
// The length must be from 1 to the period.
func (s Source) BurstsEvery(period, length int64) Damager {
	random := s.generator(burstSequence)
	var periodStart int64
	next := func() interval.Interval[int64] {
		start := periodStart + random.rng.Int64N(period-length+1)
		periodStart += period
		return interval.At(start, length)
	}
	return &bursts{random: random, current: next(), next: next}
}

type bursts struct {
	random  generator
	current interval.Interval[int64]        // the first burst that has not been finished
	next    func() interval.Interval[int64] // gives the later ones, in order
	offset  int64                           // of the next batch
}

func (b *bursts) Apply(batch []byte) {
	here := interval.At(b.offset, int64(len(batch)))
	b.offset = here.End
	for b.current.Start < here.End {
		hit := b.current.Intersect(here).Shift(-here.Start)
		for i := hit.Start; i < hit.End; i++ {
			b.random.change(&batch[i])
		}
		if b.current.End > here.End {
			return
		}
		b.current = b.next()
	}
}
