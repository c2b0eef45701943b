package faults

import (
	"math/rand/v2"
	"strings"
	"sync"
)

// Data returns data shards of so many sectors. In each row, from one to
// all are in use, and hold text, random bytes or one short record. With flash, the
// others are as often 0xff as zeros, and one in use may be all 0xff.
func Data(rng *rand.Rand, shards, sectors int, flash bool) [][]byte {
	data := newShards(shards, sectors*Sector)
	for row := range sectors {
		used := between(rng, 1, shards)
		erased := flash && oneIn(rng, 2)
		order := rng.Perm(shards)
		if erased {
			fillRow(data, row, 0xff)
		}
		for _, i := range order[:used] {
			allOnes := flash && oneIn(rng, 4)
			if allOnes {
				fill(sector(data[i], row), 0xff)
			} else {
				Use(rng, sector(data[i], row))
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
		length := min(len(b), between(rng, 16, 127))
		start := between(rng, 0, len(b)-length)
		text(rng, b[start:start+length])
	}
}

func fillRow(shards [][]byte, row int, value byte) {
	for _, shard := range shards {
		fill(sector(shard, row), value)
	}
}

// prose is a mebibyte of common words. Cutting text out of it is much quicker than
// choosing each word.
var prose = sync.OnceValue(func() []byte {
	const common = "the of and to in a is that for it as was with be by on not he this are or his from at which"
	words := strings.Fields(common)
	rng := rand.New(rand.NewPCG(0, 0))
	var b []byte
	for len(b) < 1<<20 {
		b = append(b, pick(rng, words...)...)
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
