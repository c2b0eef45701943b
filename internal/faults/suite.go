package faults

import "math/rand/v2"

// A Suite is a kind of stripe, whose data is made up by [Data], and of place for its faults.
type Suite struct {
	Name      string
	Sectors   int  // in a shard
	Faults    int  // in separate rows
	Flash     bool // see Data
	Unaligned bool // a fault is 512 to 8,192 bytes at any offset
}

// Suites are those of the trial.
var Suites = []Suite{
	{Name: "One sector", Sectors: 1, Faults: 1},
	{Name: "Many sectors", Sectors: 8, Faults: 2},
	{Name: "Off the sectors' edges", Sectors: 4, Faults: 1, Unaligned: true},
	{Name: "Pages of 0xff", Sectors: 1, Faults: 1, Flash: true},
}

// Shapes are the numbers of data and parity shards.
var Shapes = [][2]int{{4, 2}, {6, 3}, {8, 4}, {10, 4}, {12, 6}}

// Sample makes a Suite a [Source].
func (u Suite) Sample(rng *rand.Rand, shards int, _ bool) Sample {
	data := Data(rng, shards, u.Sectors, u.Flash)
	return Sample{data: data, faults: u.Faults, unaligned: u.Unaligned}
}

// Stripe returns a damaged stripe, and whether the damage is of the first four kinds
// and in no more than half as many shards as there is parity.
func (u Suite) Stripe(c Codec, rng *rand.Rand, k Kind) (s *Stripe, withinCapacity bool) {
	const anyOffset = 1
	sample := u.Sample(rng, c.DataShards(), k == Stale)
	s = adopt(c, rng, sample.data)
	withinCapacity = s.strike(k, sample, anyOffset)
	return s, withinCapacity
}
