package faults

import (
	"bytes"
	"cmp"
	"math/big"
	"slices"
)

// Apart says why no decoder can tell a stripe from one that calls for another answer.
// It is decided from the bytes and from how they were made, and never by a decoder.
type Apart int

// The classes that a trial counts apart.
const (
	// Counted is none of them.
	Counted Apart = iota

	// Codeword: the shards as found agree under the code that they are read with, so
	// there is nothing to notice.
	Codeword

	// LikeRot: all the shards but one agree, and that one holds independent information,
	// just as a rotten one would. An update that missed all the surviving parity is like
	// this, but a Trial makes none: it loses fewer writes than there are checks.
	LikeRot

	// LikeBlanking: the shards are byte for byte another stripe of ordinary data,
	// with a few sectors blanked. That is the plainest damage, and must be mended. A wrong split
	// that reads blank data as parity is like this. See [Stripe.IsBlanked].
	LikeBlanking

	// InEmptyRows: within capacity, an unbroken run of garbage or of a fill lies wholly
	// in rows that were written empty. That is byte for byte the only copy of some data
	// under blanked parity. It excuses a refusal, but not a wrong repair.
	InEmptyRows

	// Aparts is how many values there are.
	Aparts
)

func (a Apart) String() string {
	return [Aparts]string{"counted", "a valid codeword", "like rot", "like blanked sectors", "in empty rows"}[a]
}

// ExcusesWrongRepair reports whether the best of decoders may return wrong bytes.
func (a Apart) ExcusesWrongRepair() bool { return a != Counted && a != InEmptyRows }

func (t Trial) classify(s *Stripe, withinCapacity bool) Apart {
	switch {
	case withinCapacity && s.overwrittenInEmptyRows():
		return InEmptyRows
	case withinCapacity:
		return Counted // every other codeword is farther away
	case agree(t.Reader, s.Found):
		return Codeword
	case t.Kind.Misplaces():
		return Counted // each healthy sector is a combination of the others in its row
	case t.oneIndependentDissenter(s):
		return LikeRot
	}
	return Counted
}

// complete returns the shards with the nil ones rebuilt, and whether they all agree.
func complete(r Reader, shards [][]byte) ([][]byte, bool) {
	shards = slices.Clone(shards)
	must(r.Reconstruct(shards))
	ok, err := r.Verify(shards)
	must(err)
	return shards, ok
}

// agree reports whether the shards that are not nil belong to one codeword.
func agree(r Reader, shards [][]byte) bool {
	// Most stripes that disagree do so at once.
	if _, ok := complete(r, columns(shards, 0, block)); !ok {
		return false
	}
	_, ok := complete(r, shards)
	return ok
}

// block is the fewest columns that every code can work on.
const block = 64

// columns returns a range of each shard that is not nil.
func columns(shards [][]byte, from, to int) [][]byte {
	part := make([][]byte, len(shards))
	for i, shard := range shards {
		if shard != nil {
			part[i] = shard[from:to]
		}
	}
	return part
}

// without returns the shards with one more of them nil.
func without(shards [][]byte, i int) [][]byte {
	shards = slices.Clone(shards)
	shards[i] = nil
	return shards
}

// IsBlanked reports whether the shards as found are another codeword of r with some sectors blanked.
// That holds for each row in which it is not the stripe as written: no more than half the checks are
// blanked, and its data is either the data as written, or has no sector that is a combination of the
// others. Any decoder may propose that codeword, since this checks it from the bytes.
func (s *Stripe) IsBlanked(r Reader, other [][]byte) bool {
	if !agree(r, other) {
		return false
	}
	for from := 0; from < len(other[0]); from += Sector {
		found, row := columns(s.Found, from, from+Sector), columns(other, from, from+Sector)
		written, data := columns(s.Want, from, from+Sector), r.DataShards()
		if slices.EqualFunc(row, written, bytes.Equal) {
			continue
		}
		blanked, checks := 0, -data
		for i := range found {
			if found[i] == nil {
				continue
			}
			checks++
			if bytes.Equal(found[i], row[i]) {
				continue
			}
			if !blankWhereDiffers(found[i], row[i]) {
				return false
			}
			blanked++
		}
		natural := blanked == 0 || slices.EqualFunc(row[:data], written[:data], bytes.Equal) || !repeats(row[:data])
		if 2*blanked > checks || !natural {
			return false
		}
	}
	return true
}

// blankWhereDiffers reports whether a is blank from its first difference from b to its last.
func blankWhereDiffers(a, b []byte) bool {
	for a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	for a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	return blank(a)
}

// repeats reports whether some sector that is not blank is a combination of the others.
func repeats(sectors [][]byte) bool {
	for i, b := range sectors {
		if !blank(b) && !independent(b, without(sectors, i)) {
			return true
		}
	}
	return false
}

// oneIndependentDissenter reports whether all the shards but one agree on a wrong
// codeword, and that one holds independent information. If only blank parity speaks
// against it, a decoder can see the doubt and refuse, so that does not qualify.
func (t Trial) oneIndependentDissenter(s *Stripe) bool {
	wrong := s.Wrong()
	if len(wrong) < s.checks() {
		return false // codewords differ in more shards than there are checks
	}
	from := firstWrongBlock(s.Found[wrong[0]], s.Want[wrong[0]])
	probe := columns(s.Found, from, from+block)
	for i := range s.Found {
		if s.isLost(i) {
			continue
		}
		if _, ok := complete(t.Reader, without(probe, i)); !ok {
			continue
		}
		others := without(s.Found, i)
		codeword, ok := complete(t.Reader, others)
		if ok {
			return t.rotInEachRow(s.Found[i], codeword[i], others)
		}
	}
	return false
}

// rotInEachRow reports whether a shard looks rotten in every row where it is not what
// the others imply. One row that does not is enough for a decoder to refuse the stripe.
func (t Trial) rotInEachRow(found, implied []byte, others [][]byte) bool {
	for row := range len(found) / Sector {
		a := sector(found, row)
		b := sector(implied, row)
		if bytes.Equal(a, b) {
			continue
		}
		neighbours := columns(others, row*Sector, (row+1)*Sector)
		parity := neighbours[t.Reader.DataShards():]
		if !inUseWhereDiffer(parity, a, b) || !independent(a, neighbours) {
			return false
		}
	}
	return true
}

// firstWrongBlock returns the offset of the first block that differs. There must be one.
func firstWrongBlock(found, want []byte) int {
	at := 0
	for bytes.Equal(found[at:at+block], want[at:at+block]) {
		at += block
	}
	return at
}

// inUseWhereDiffer reports whether some shard is not blank over the columns in which
// a and b differ.
func inUseWhereDiffer(shards [][]byte, a, b []byte) bool {
	for _, shard := range shards {
		var along []byte
		for at, value := range shard {
			if a[at] != b[at] {
				along = append(along, value)
			}
		}
		if !blank(along) {
			return true
		}
	}
	return false
}

// independent reports whether a shard is not blank, and is no linear combination of the
// others. It works over GF(2) on bit planes, and so needs no field or matrix.
func independent(shard []byte, others [][]byte) bool {
	if blank(shard) {
		return false
	}
	known := span{}
	for _, other := range others {
		known.add(other)
	}
	rank := len(known)
	known.add(shard)
	return len(known) > rank
}

// A span is a basis of vectors over GF(2), each filed under its length in bits.
type span map[int]*big.Int

// add extends the span by the bit planes of a shard.
func (s span) add(shard []byte) {
	for bit := range 16 {
		v := plane(shard, bit)
		for s[v.BitLen()] != nil {
			v.Xor(v, s[v.BitLen()])
		}
		if v.BitLen() > 0 {
			s[v.BitLen()] = v
		}
	}
}

// plane returns one bit of each 16-bit symbol. As in Leopard16, a symbol is two bytes
// that are half a block apart. What is dependent as bytes is dependent as such symbols.
func plane(shard []byte, bit int) *big.Int {
	const half = block / 2
	packed := make([]byte, len(shard)/16)
	for symbol := range len(shard) / 2 {
		at := symbol/half*block + symbol%half + bit/8*half
		value := (shard[at] >> (bit % 8)) & 1
		packed[symbol/8] |= value << (symbol % 8)
	}
	return new(big.Int).SetBytes(packed)
}

// overwrittenInEmptyRows reports whether some unbroken run reaches no row that is in use.
func (s *Stripe) overwrittenInEmptyRows() bool {
	for _, r := range joined(s.overwritten) {
		if s.writtenEmpty(r.from, r.to) {
			return true
		}
	}
	return false
}

// joined sorts runs, and makes one of those that touch.
func joined(runs []run) []run {
	slices.SortFunc(runs, func(a, b run) int { return cmp.Or(a.shard-b.shard, a.from-b.from) })
	var whole []run
	for _, r := range runs {
		last := len(whole) - 1
		touches := last >= 0 && whole[last].shard == r.shard && whole[last].to >= r.from
		if touches {
			whole[last].to = max(whole[last].to, r.to)
		} else {
			whole = append(whole, r)
		}
	}
	return whole
}

// writtenEmpty reports whether every sector was blank, in each row that a range reaches.
func (s *Stripe) writtenEmpty(from, to int) bool {
	for row := from / Sector; row*Sector < to; row++ {
		for _, shard := range s.Want {
			if !blank(sector(shard, row)) {
				return false
			}
		}
	}
	return true
}
