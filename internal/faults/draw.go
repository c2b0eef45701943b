package faults

import (
	"encoding/binary"
	"math/rand/v2"
)

// oneIn is true once in n times. It takes one draw.
func oneIn(rng *rand.Rand, n int) bool { return rng.IntN(n) == 0 }

// between returns a number from least to most, both included. It takes one draw.
func between(rng *rand.Rand, least, most int) int { return least + rng.IntN(most-least+1) }

// pick returns one of some choices. It takes one draw.
func pick[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

// random fills b. It takes two draws, whatever the length.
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
