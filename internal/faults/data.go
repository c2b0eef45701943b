package faults

import (
	"bytes"
	"encoding/binary"
	"math/rand/v2"
	"strings"
	"sync"
)

// Data returns data shards of so many sectors. In each row of sectors, from one to
// all are in use, and hold text, random bytes or one short record. With flash, the
// others are as often 0xff as zeros, and one in use may be all 0xff.
func Data(rng *rand.Rand, shards, sectors int, flash bool) [][]byte {
	data := newShards(shards, sectors*Sector)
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

// newShards returns shards of zeros.
func newShards(count, size int) [][]byte {
	shards := make([][]byte, count)
	for i := range shards {
		shards[i] = make([]byte, size)
	}
	return shards
}

// sector returns the part of a shard that lies in a row.
func sector(shard []byte, row int) []byte { return shard[row*Sector:][:Sector] }

// prose is a mebibyte of common words. Cutting text out of it is much quicker than
// choosing each word.
var prose = sync.OnceValue(func() []byte {
	words := strings.Fields("the of and to in a is that for it as was with be by on not he this are or his from at which")
	rng := rand.New(rand.NewPCG(0, 0))
	var b []byte
	for len(b) < 1<<20 {
		b = append(b, words[rng.IntN(len(words))]...)
		b = append(b, ' ')
	}
	return b
})

func text(rng *rand.Rand, b []byte) {
	all := prose()
	for len(b) > 0 {
		n := min(len(b), Sector)
		start := rng.IntN(len(all) - n)
		copy(b, all[start:start+n])
		b = b[n:]
	}
}

func random(rng *rand.Rand, b []byte) {
	// Unlike rng, a generator of a concrete type is inlined.
	var source rand.PCG
	source.Seed(rng.Uint64(), rng.Uint64())
	for len(b) >= 8 {
		binary.LittleEndian.PutUint64(b, source.Uint64())
		b = b[8:]
	}
	for i := range b {
		b[i] = byte(source.Uint64())
	}
}

func fill(b []byte, value byte) {
	if len(b) == 0 {
		return
	}
	b[0] = value
	for done := 1; done < len(b); done *= 2 {
		copy(b[done:], b[:done])
	}
}

// blank reports whether b is all 0x00 or all 0xff.
func blank(b []byte) bool {
	if len(b) == 0 {
		return true
	}
	if b[0] != 0 && b[0] != 0xff {
		return false
	}
	return bytes.Equal(b[1:], b[:len(b)-1])
}
