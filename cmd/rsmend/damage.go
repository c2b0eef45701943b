package main

import (
	"math"
	"math/bits"
	"math/rand/v2"

	"github.com/rsmend/rsmend"
)

// A damager harms a stream in place, one chunk after another.
type damager interface{ apply(chunk []byte) }

// A chance is a source of random choices and of wrong symbols.
type chance struct {
	*rand.Rand
	symbols int
}

// newChance returns a chance whose symbols are those of code, or bytes if it is nil.
func newChance(seed, sequence uint64, code *rsmend.Code) chance {
	c := chance{rand.New(rand.NewPCG(seed, sequence)), 256}
	if code != nil {
		c.symbols = 1 << (bits.Len(uint(code.Params().Poly)) - 1)
	}
	return c
}

// flip changes b to some other symbol.
func (c chance) flip(b *byte) { *b ^= byte(1 + c.IntN(c.symbols-1)) }

// wordNoise changes the same number of symbols in every codeword. Its chunks
// must be whole frames.
type wordNoise struct {
	rng        chance
	errors     int
	interleave int
	positions  []int // a permutation of a codeword's positions
}

// newWordNoise takes parameters with their defaults filled in, as Code.Params gives them.
func newWordNoise(p rsmend.Params, errors int, rng chance) *wordNoise {
	return &wordNoise{rng, errors, p.Interleave, rng.Perm(p.N)}
}

func (w *wordNoise) apply(chunk []byte) {
	n := len(w.positions)
	for frame := 0; frame < len(chunk); frame += n * w.interleave {
		for word := range w.interleave {
			// The first steps of a shuffle choose distinct positions.
			for i := range w.errors {
				j := i + w.rng.IntN(n-i)
				w.positions[i], w.positions[j] = w.positions[j], w.positions[i]
				w.rng.flip(&chunk[frame+w.positions[i]*w.interleave+word])
			}
		}
	}
}

// scatterNoise changes each byte with the same probability.
type scatterNoise struct {
	rng  chance
	rate float64
	skip int64 // bytes to spare before the next change
}

func newScatterNoise(rate float64, rng chance) *scatterNoise {
	s := &scatterNoise{rng: rng, rate: rate}
	s.skip = s.gap()
	return s
}

// gap draws from the geometric distribution, so the cost is per change and not
// per byte.
func (s *scatterNoise) gap() int64 {
	return int64(min(s.rng.ExpFloat64()/-math.Log1p(-s.rate), 1<<61))
}

func (s *scatterNoise) apply(chunk []byte) {
	for ; s.skip < int64(len(chunk)); s.skip += 1 + s.gap() {
		s.rng.flip(&chunk[s.skip])
	}
	s.skip -= int64(len(chunk))
}

// burstNoise changes every byte of some runs of the same length.
type burstNoise struct {
	rng    chance
	length int64
	next   func() int64 // the start of each run in turn, ascending
	start  int64        // of the current run
	pos    int64        // of the next chunk
}

// never is a position that no stream reaches.
const never = 1 << 62

// burstAt returns a single burst.
func burstAt(offset, length int64, rng chance) *burstNoise {
	return &burstNoise{rng: rng, length: length, start: offset, next: func() int64 { return never }}
}

// burstsEvery returns one burst at a random place within each interval.
func burstsEvery(interval, length int64, rng chance) *burstNoise {
	cell := -interval
	next := func() int64 {
		cell += interval
		return cell + rng.Int64N(interval-length+1)
	}
	return &burstNoise{rng: rng, length: length, start: next(), next: next}
}

func (b *burstNoise) apply(chunk []byte) {
	end := b.pos + int64(len(chunk))
	for b.start < end {
		for i := max(b.start, b.pos); i < min(b.start+b.length, end); i++ {
			b.rng.flip(&chunk[i-b.pos])
		}
		if b.start+b.length > end {
			break
		}
		b.start = b.next()
	}
	b.pos = end
}
