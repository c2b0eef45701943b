// Package faults makes stripes with the data and the damage that disks have, for
// tests and for the trial in bench/cmd/miscorrection.
package faults

import (
	"bytes"
	"math/rand/v2"
	"slices"
)

// Sector is the size of a sector.
const Sector = 4096

// A Kind is a way for shards to go wrong.
type Kind int

// The first four hit from one shard to as many as there is parity.
const (
	Zeroed Kind = iota
	Filled      // with 0xff
	Garbled
	Flipped // one bit
	Stale   // from one to parity−1 writes of an update are lost
	Rebuilt // from one to parity−2 shards are rebuilt from a rotten one
	Kinds   // how many a Suite has
)

// Only a [Trial] has these kinds. All but the first are misplacements.
const (
	Garbage        Kind = Kinds + iota // in whole shards, from one to half the parity
	SwappedSectors                     // two of one row
	SwappedShards
	Rotated     // all the shards
	RotatedData // the data shards alone
	WrongSplit  // written with one data shard more or fewer, of as many in all
	WrongMatrix
	AllKinds // how many there are, with the first six
)

var kindNames = [AllKinds]string{
	"zeroed", "filled", "garbled", "flipped", "stale", "rebuilt", "garbage",
	"swapped-sectors", "swapped-shards", "rotated", "rotated-data", "wrong-split", "wrong-matrix",
}

func (k Kind) String() string { return kindNames[k] }

// Misplaces reports whether the bytes are healthy, but read in the wrong place or
// with the wrong code.
func (k Kind) Misplaces() bool { return k > Garbage }

// A Codec is what wrote a stripe.
type Codec interface {
	DataShards() int
	ParityShards() int
	Encode(shards [][]byte) error
	Reconstruct(shards [][]byte) error
}

// A Stripe is what was written, and what is read back.
type Stripe struct {
	Want, Found [][]byte
	Lost        []int // the shards that cannot be read, ascending; only a Trial loses any

	codec Codec
	rng   *rand.Rand

	overwritten []run // where garbage or a fill changed something
}

// A run is a range of bytes in one shard.
type run struct{ shard, from, to int }

// New returns an intact stripe with the given data shards.
func New(c Codec, rng *rand.Rand, data [][]byte) *Stripe {
	return adopt(c, rng, Clone(data))
}

// adopt is New without the copy: the stripe owns the data.
func adopt(c Codec, rng *rand.Rand, data [][]byte) *Stripe {
	parity := newShards(c.ParityShards(), len(data[0]))
	s := &Stripe{Want: slices.Concat(data, parity), codec: c, rng: rng}
	must(c.Encode(s.Want))
	s.Found = Clone(s.Want)
	return s
}

func must(err error) {
	if err != nil {
		panic(err)
	}
}

// Clone returns a deep copy.
func Clone(shards [][]byte) [][]byte {
	shards = slices.Clone(shards)
	for i := range shards {
		shards[i] = bytes.Clone(shards[i])
	}
	return shards
}

// A Place chooses the bytes of a shard that a fault covers.
type Place func() (from, to int)

// checks returns how many parity shards are left over once the lost shards are rebuilt.
func (s *Stripe) checks() int { return s.codec.ParityShards() - len(s.Lost) }

// survivors returns the shards that are not lost, in a random order.
func (s *Stripe) survivors() []int {
	return slices.DeleteFunc(s.rng.Perm(len(s.Found)), s.isLost)
}

func (s *Stripe) isLost(shard int) bool { return slices.Contains(s.Lost, shard) }

// Wrong returns the surviving shards that are not as they were written, ascending.
func (s *Stripe) Wrong() []int {
	var wrong []int
	for i := range s.Found {
		if !s.isLost(i) && !bytes.Equal(s.Found[i], s.Want[i]) {
			wrong = append(wrong, i)
		}
	}
	return wrong
}

// Hit damages shards in one of the first four ways, and returns how many.
func (s *Stripe) Hit(k Kind, place Place) int {
	count := 1 + s.rng.IntN(s.checks())
	for _, i := range s.survivors()[:count] {
		from, to := place()
		s.damage(k, run{i, from, to})
	}
	return count
}

// garbleShards makes garbage of whole shards, within capacity.
func (s *Stripe) garbleShards() {
	count := 1 + s.rng.IntN(s.checks()/2)
	for _, i := range s.survivors()[:count] {
		s.damage(Garbled, run{i, 0, len(s.Found[i])})
	}
}

// damage spoils a run, and notes it if it was overwritten.
func (s *Stripe) damage(k Kind, r run) {
	found := s.Found[r.shard][r.from:r.to]
	s.spoil(k, found)
	changed := !bytes.Equal(found, s.Want[r.shard][r.from:r.to])
	if changed && k != Flipped {
		s.overwritten = append(s.overwritten, r)
	}
}

func (s *Stripe) spoil(k Kind, b []byte) {
	switch k {
	case Zeroed:
		clear(b)
	case Filled:
		fill(b, 0xff)
	case Garbled:
		random(s.rng, b)
	default:
		b[s.rng.IntN(len(b))] ^= 1 << s.rng.IntN(8)
	}
}

// Update writes new data shards over some columns, and loses some of the writes.
func (s *Stripe) Update(data [][]byte, from, to int) {
	var written []int
	for i := range data {
		copy(s.Want[i][from:to], data[i][from:to])
	}
	must(s.codec.Encode(s.Want))
	for i := range s.Want {
		changed := !bytes.Equal(s.Want[i][from:to], s.Found[i][from:to])
		if changed && !s.isLost(i) {
			written = append(written, i)
		}
	}
	s.rng.Shuffle(len(written), func(a, b int) { written[a], written[b] = written[b], written[a] })
	stale := 1 + s.rng.IntN(s.checks()-1)
	written = written[min(stale, len(written)):]
	for _, i := range written {
		copy(s.Found[i][from:to], s.Want[i][from:to])
	}
}

// Rebuild rots a shard over some columns, and rebuilds others there with its help.
// It needs three checks.
func (s *Stripe) Rebuild(from, to int) {
	count := 1 + s.rng.IntN(s.checks()-2)
	rebuilt := s.survivors()[:count]
	part := make([][]byte, len(s.Found))
	var inputs []int
	for i, shard := range s.Found {
		part[i] = shard[from:to:to]
		if slices.Contains(rebuilt, i) {
			part[i] = part[i][:0]
		} else if len(inputs) < s.codec.DataShards() {
			inputs = append(inputs, i)
		}
	}
	s.spoil(Garbled+Kind(s.rng.IntN(2)), part[inputs[s.rng.IntN(len(inputs))]])
	must(s.codec.Reconstruct(part))
}

// swap exchanges some columns of two surviving shards.
func (s *Stripe) swap(from, to int) {
	pair := s.survivors()[:2]
	a := s.Found[pair[0]][from:to]
	b := s.Found[pair[1]][from:to]
	saved := bytes.Clone(a)
	copy(a, b)
	copy(b, saved)
}

// rotate moves the first count shards round. A step of one place either way is the
// likeliest mistake, so it has two chances in three.
func (s *Stripe) rotate(count int) {
	steps := [...]int{1, count - 1, 1 + s.rng.IntN(count-1)}
	step := steps[s.rng.IntN(len(steps))]
	copy(s.Found, slices.Concat(s.Found[step:count], s.Found[:step]))
}
