package faults

// The faults themselves.

import (
	"bytes"
	"slices"

	"github.com/rsmend/rsmend/internal/interval"
)

// A Place chooses the bytes of a shard that a fault covers.
type Place func() (from, to int)

// Hit damages shards in one of the first four ways, and returns how many.
func (s *Stripe) Hit(k Kind, place Place) int {
	count := between(s.rng, 1, s.checks())
	for _, i := range s.drawSurvivors(count) {
		s.damage(k, run{i, interval.Of(place())})
	}
	return count
}

// garbleShards makes garbage of whole shards, within capacity.
func (s *Stripe) garbleShards() {
	count := between(s.rng, 1, s.checks()/2)
	for _, i := range s.drawSurvivors(count) {
		s.damage(Garbled, run{i, s.allColumns()})
	}
}

// damage spoils a run, and notes it if it was overwritten.
func (s *Stripe) damage(k Kind, r run) {
	found := within(s.Found[r.shard], r.columns)
	s.spoil(k, found)
	changed := !bytes.Equal(found, within(s.Want[r.shard], r.columns))
	if changed && k != Flipped {
		s.overwritten = append(s.overwritten, r)
	}
}

// spoil applies one of the first four kinds to some bytes.
func (s *Stripe) spoil(k Kind, b []byte) {
	switch k {
	case Zeroed:
		clear(b)
	case Filled:
		fill(b, 0xff)
	case Garbled:
		random(s.rng, b)
	default:
		at := s.rng.IntN(len(b))
		bit := s.rng.IntN(8)
		b[at] ^= 1 << bit
	}
}

// Update writes new data shards over some columns, and loses some of the writes: at least one, and fewer
// than there are checks.
func (s *Stripe) Update(data [][]byte, from, to int) {
	for i := range data {
		copy(s.Want[i][from:to], data[i][from:to])
	}
	must(s.codec.Encode(s.Want))
	columns := interval.Of(from, to)
	writes := s.survivorsThatDiffer(allWithin(s.Found, columns), allWithin(s.Want, columns))
	s.rng.Shuffle(len(writes), func(a, b int) { writes[a], writes[b] = writes[b], writes[a] })
	lostWrites := min(between(s.rng, 1, s.checks()-1), len(writes))
	for _, i := range writes[lostWrites:] {
		copy(s.Found[i][from:to], s.Want[i][from:to])
	}
}

// Rebuild rots a shard over some columns, and rebuilds others there with its help.
// It needs three checks.
func (s *Stripe) Rebuild(from, to int) {
	count := between(s.rng, 1, s.checks()-2)
	rebuilt := s.drawSurvivors(count)
	part := make([][]byte, len(s.Found))
	var inputs []int // Reconstruct reads the first shards that it has, as many as the data
	for i, shard := range s.Found {
		part[i] = shard[from:to:to]
		if slices.Contains(rebuilt, i) {
			part[i] = part[i][:0] // missing, and to be rebuilt into the same memory
		} else if len(inputs) < s.codec.DataShards() {
			inputs = append(inputs, i)
		}
	}
	rot := pick(s.rng, Garbled, Flipped)
	rotten := pick(s.rng, inputs...)
	s.spoil(rot, part[rotten])
	must(s.codec.Reconstruct(part))
}

// swap exchanges some columns of two surviving shards.
func (s *Stripe) swap(columns columnRange) {
	pair := s.drawSurvivors(2)
	a := within(s.Found[pair[0]], columns)
	b := within(s.Found[pair[1]], columns)
	saved := bytes.Clone(a)
	copy(a, b)
	copy(b, saved)
}

// rotate moves the first count shards round. A step of one place either way is the
// likeliest mistake, so it has two chances in three.
func (s *Stripe) rotate(count int) {
	anyStep := between(s.rng, 1, count-1)
	step := pick(s.rng, 1, count-1, anyStep)
	copy(s.Found, slices.Concat(s.Found[step:count], s.Found[:step]))
}

// strike applies one of the first six kinds of fault, as often as the sample says. An update or a
// rebuild covers whole multiples of grain.
func (s *Stripe) strike(k Kind, sample Sample, grain int) (withinCapacity bool) {
	withinCapacity = k.spoilsInPlace()
	for _, row := range s.rng.Perm(sample.rows())[:sample.faults] {
		columns := sample.place(s.rng, row)
		switch k {
		case Stale:
			columns = columns.Align(grain)
			s.Update(sample.update(s.rng, columns), columns.Start, columns.End)
		case Rebuilt:
			columns = columns.Align(grain)
			s.Rebuild(columns.Start, columns.End)
		default:
			// Half the time, each shard is hit in a place of its own.
			scattered := oneIn(s.rng, 2)
			hit := s.Hit(k, func() (from, to int) {
				if scattered {
					columns = sample.place(s.rng, row)
				}
				return columns.Start, columns.End
			})
			withinCapacity = withinCapacity && 2*hit <= s.checks()
		}
	}
	return withinCapacity
}
