package faults

// Linear dependence among sectors. It works over GF(2) on bit planes, and so needs no field or
// matrix, and shares nothing with the code that a trial judges.

import "math/big"

// independent reports whether a shard is not blank, and is no linear combination of the others.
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

// anyDependent reports whether some sector that is not blank is a combination of the others.
func anyDependent(sectors [][]byte) bool {
	for i, b := range sectors {
		if !blank(b) && !independent(b, without(sectors, i)) {
			return true
		}
	}
	return false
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

// plane returns one bit of each wide symbol. As in Leopard16, a symbol is two bytes
// that are half a tile apart. What is dependent as bytes is dependent as such symbols.
func plane(shard []byte, bit int) *big.Int {
	const half = tile / 2
	symbols := len(shard) / 2
	packed := make([]byte, symbols/8)
	for symbol := range symbols {
		lowByte := symbol/half*tile + symbol%half
		value := shard[lowByte+bit/8*half] >> (bit % 8) & 1
		packed[symbol/8] |= value << (symbol % 8)
	}
	return new(big.Int).SetBytes(packed)
}
