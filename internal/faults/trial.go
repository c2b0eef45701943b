package faults

import "math/rand/v2"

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
	s = New(c, rng, Data(rng, c.DataShards(), u.Sectors, u.Flash))
	withinCapacity = k < Stale
	for _, row := range rng.Perm(u.Sectors)[:u.Faults] {
		from, to := u.place(rng, row)
		place := func() (int, int) { return from, to }
		if rng.IntN(2) == 0 {
			place = func() (int, int) { return u.place(rng, row) }
		}
		switch k {
		case Stale:
			data := Clone(s.Want[:c.DataShards()])
			Use(rng, data[rng.IntN(len(data))][from:to])
			s.Update(data, from, to)
		case Rebuilt:
			s.Rebuild(from, to)
		default:
			withinCapacity = 2*s.Hit(k, place) <= c.ParityShards() && withinCapacity
		}
	}
	return s, withinCapacity
}

func (u Suite) place(rng *rand.Rand, row int) (from, to int) {
	if !u.Unaligned {
		return row * Sector, (row + 1) * Sector
	}
	n := 512 + rng.IntN(2*Sector-511)
	from = rng.IntN(u.Sectors*Sector - n + 1)
	return from, from + n
}
