package faults

import (
	"encoding/binary"
	"math/rand/v2"
	"strings"
)

// Data returns data shards of so many sectors. In each row of sectors, from one to
// all are in use, and hold text, random bytes or one short record. With flash, the
// others are as often 0xff as zeros, and one in use may be all 0xff.
func Data(rng *rand.Rand, shards, sectors int, flash bool) [][]byte {
	data := make([][]byte, shards)
	for i := range data {
		data[i] = make([]byte, sectors*Sector)
	}
	for row := range sectors {
		used, erased := 1+rng.IntN(shards), flash && rng.IntN(2) == 0
		for k, i := range rng.Perm(shards) {
			b := data[i][row*Sector:][:Sector]
			if erased {
				fill(b, 0xff)
			}
			if k < used && flash && rng.IntN(4) == 0 {
				fill(b, 0xff)
			} else if k < used {
				Use(rng, b)
			}
		}
	}
	return data
}

// Use writes text, random bytes or one short record into b.
func Use(rng *rand.Rand, b []byte) {
	switch rng.IntN(3) {
	case 0:
		text(rng, b)
	case 1:
		random(rng, b)
	default:
		n := min(len(b), 16+rng.IntN(112))
		text(rng, b[rng.IntN(len(b)-n+1):][:n])
	}
}

var words = strings.Fields("the of and to in a is that for it as was with be by on not he this are or his from at which")

func text(rng *rand.Rand, b []byte) {
	for len(b) > 0 {
		b = b[copy(b, words[rng.IntN(len(words))]):]
		b = b[copy(b, " "):]
	}
}

func random(rng *rand.Rand, b []byte) {
	var word [8]byte
	for len(b) > 0 {
		binary.LittleEndian.PutUint64(word[:], rng.Uint64())
		b = b[copy(b, word[:]):]
	}
}

func fill(b []byte, value byte) {
	for i := range b {
		b[i] = value
	}
}
