package faults

import (
	"math/rand/v2"
	"slices"
)

// A Reader is the code that a stripe is read with.
type Reader interface {
	Codec
	Verify(shards [][]byte) (bool, error)
}

// minChecks is how many checks a trial leaves, however many shards are missing. With
// fewer, no wrong shard can be located.
const minChecks = 2

// A Trial says how to make a damaged stripe.
type Trial struct {
	Source Source
	Kind   Kind
	Writer Codec // the Reader, but for WrongSplit and WrongMatrix
	Reader Reader

	// Grain divides the offsets at which the code can update or rebuild part of a
	// stripe. It is a power of two: 64 for Leopard, and otherwise 1.
	Grain int
}

// A Case is a damaged stripe, and what may be asked of a decoder. Its missing shards are
// nil in Found.
type Case struct {
	*Stripe
	WithinCapacity bool // a decoder should mend it; never for a misplacement, or if it is apart
	Apart          Apart
}

// Case makes a damaged stripe. It starts again if the fault changes nothing.
func (t Trial) Case(rng *rand.Rand) Case {
	lost := t.drawLost(rng)
	for {
		sample := t.Source.Sample(rng, t.Writer.DataShards(), t.Kind == Stale)
		s := adopt(t.Writer, rng, sample.data)
		s.Lost = lost
		withinCapacity := t.damage(s, sample)
		for _, i := range lost {
			s.Found[i] = nil
		}
		if t.Kind.misreads() || len(s.Wrong()) > 0 {
			apart := t.classify(s, withinCapacity)
			return Case{Stripe: s, WithinCapacity: withinCapacity && apart == Counted, Apart: apart}
		}
	}
}

// drawLost chooses the missing shards.
func (t Trial) drawLost(rng *rand.Rand) []int {
	count := t.drawLostCount(rng)
	lost := rng.Perm(t.Reader.DataShards() + t.Reader.ParityShards())[:count]
	slices.Sort(lost)
	return lost
}

// drawLostCount gives a misplacement any number that leaves minChecks. Other faults have none in two
// trials of three.
func (t Trial) drawLostCount(rng *rand.Rand) int {
	most := t.Reader.ParityShards() - minChecks
	if t.Kind == Rebuilt {
		most-- // it makes two shards wrong, which must be fewer than the checks
	}
	if t.Kind.Misplaces() {
		return between(rng, 0, most)
	}
	losesAny := most > 0 && oneIn(rng, 3)
	if !losesAny {
		return 0
	}
	return between(rng, 1, most)
}

// damage applies the trial's fault.
func (t Trial) damage(s *Stripe, sample Sample) (withinCapacity bool) {
	switch t.Kind {
	case Garbage:
		s.garbleShards()
		return true
	case SwappedSectors:
		row := s.rng.IntN(sample.rows())
		s.swap(rowColumns(row))
	case SwappedShards:
		s.swap(s.allColumns())
	case Rotated:
		s.rotate(len(s.Found))
	case RotatedData:
		s.rotate(t.Writer.DataShards())
	case WrongSplit, WrongMatrix:
		// The fault is in the reading.
	default:
		return s.strike(t.Kind, sample, t.Grain)
	}
	return false
}
