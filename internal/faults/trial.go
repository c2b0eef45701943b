package faults

import (
	"math/rand/v2"
	"slices"
)

// A Suite is a kind of stripe and of place for its faults.
type Suite struct {
	Name      string
	Sectors   int // in a shard
	Faults    int // in separate rows of sectors
	Flash     bool
	Unaligned bool // a fault is 512 to 8,192 bytes at any offset
}

// Suites are those with made-up data.
var Suites = []Suite{
	{Name: "One sector", Sectors: 1, Faults: 1},
	{Name: "Many sectors", Sectors: 8, Faults: 2},
	{Name: "Off the sectors' edges", Sectors: 4, Faults: 1, Unaligned: true},
	{Name: "Pages of 0xff", Sectors: 1, Faults: 1, Flash: true},
}

// Shapes are the numbers of data and parity shards.
var Shapes = [][2]int{{4, 2}, {6, 3}, {8, 4}, {10, 4}, {12, 6}}

// Applies reports whether a kind of fault can befall so much parity.
func (k Kind) Applies(parity int) bool { return k != Rebuilt || parity > 2 }

// Stripe returns a damaged stripe, and whether the damage is of the first four kinds
// and in no more than half as many shards as there is parity.
func (u Suite) Stripe(c Codec, rng *rand.Rand, k Kind) (s *Stripe, withinCapacity bool) {
	sample := u.Sample(rng, c.DataShards(), k == Stale)
	s = adopt(c, rng, sample.data)
	return s, s.strike(k, sample, 1)
}

// A Reader is the code that a stripe is read with.
type Reader interface {
	Codec
	Verify(shards [][]byte) (bool, error)
}

// minChecks is how many checks a trial leaves, however many shards it loses. With
// fewer, no wrong shard can be located.
const minChecks = 2

// A Trial says how to make a damaged stripe.
type Trial struct {
	Source Source
	Kind   Kind
	Writer Codec // the Reader, but for WrongSplit and WrongMatrix
	Reader Reader

	// Grain divides the offsets at which the code can update or rebuild part of a
	// stripe. It is 64 for Leopard, and otherwise 1.
	Grain int
}

// A Case is a damaged stripe, and what may be asked of a decoder. Its lost shards are
// nil in Found.
type Case struct {
	*Stripe
	WithinCapacity bool // a decoder should mend it; never for a misplacement, or if it is apart
	Apart          Apart
}

// Case makes a damaged stripe. It starts again if the fault changes nothing.
func (t Trial) Case(rng *rand.Rand) Case {
	misread := t.Kind == WrongSplit || t.Kind == WrongMatrix
	lost := t.lose(rng)
	for {
		sample := t.Source.Sample(rng, t.Writer.DataShards(), t.Kind == Stale)
		s := adopt(t.Writer, rng, sample.data)
		s.Lost = lost
		within := t.damage(s, sample)
		for _, i := range lost {
			s.Found[i] = nil
		}
		if misread || len(s.Wrong()) > 0 {
			apart := t.classify(s, within)
			return Case{s, within && apart == Counted, apart}
		}
	}
}

// lose chooses the lost shards. A misplacement loses any number that leaves minChecks.
// Other faults lose none in two trials of three.
func (t Trial) lose(rng *rand.Rand) []int {
	most := t.Reader.ParityShards() - minChecks
	if t.Kind == Rebuilt {
		most-- // it makes two shards wrong, which must be fewer than the checks
	}
	count := 0
	if t.Kind.Misplaces() {
		count = rng.IntN(most + 1)
	} else if most > 0 {
		if rng.IntN(3) == 0 {
			count = 1 + rng.IntN(most)
		}
	}
	lost := rng.Perm(t.Reader.DataShards() + t.Reader.ParityShards())[:count]
	slices.Sort(lost)
	return lost
}

// damage applies the trial's fault.
func (t Trial) damage(s *Stripe, sample Sample) (withinCapacity bool) {
	switch t.Kind {
	case Garbage:
		s.garbleShards()
		return true
	case SwappedSectors:
		row := s.rng.IntN(sample.rows())
		s.swap(row*Sector, (row+1)*Sector)
	case SwappedShards:
		s.swap(0, sample.rows()*Sector)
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

// strike applies one of the first six kinds of fault, as often as the sample says.
func (s *Stripe) strike(k Kind, sample Sample, grain int) (withinCapacity bool) {
	withinCapacity = k < Stale
	for _, row := range s.rng.Perm(sample.rows())[:sample.faults] {
		from, to := sample.place(s.rng, row)
		switch k {
		case Stale:
			from, to = widen(from, to, grain)
			s.Update(sample.update(s.rng, from, to), from, to)
		case Rebuilt:
			from, to = widen(from, to, grain)
			s.Rebuild(from, to)
		default:
			place := func() (int, int) { return from, to }
			if s.rng.IntN(2) == 0 {
				place = func() (int, int) { return sample.place(s.rng, row) }
			}
			hit := s.Hit(k, place)
			withinCapacity = withinCapacity && 2*hit <= s.checks()
		}
	}
	return withinCapacity
}

// widen moves the ends of a range outward to multiples of grain.
func widen(from, to, grain int) (int, int) {
	return from / grain * grain, (to + grain - 1) / grain * grain
}
