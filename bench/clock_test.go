package bench

import "testing"

var square uint64 = 3

// BenchmarkClock gives the clock rate, for setting speeds beside the processor's
// peak. It is a million dependent multiplications, which take three cycles each on
// x86-64.
func BenchmarkClock(b *testing.B) {
	for b.Loop() {
		square = squareRepeatedly(square)
	}
	if square%2 == 0 {
		b.Fatal("an odd number has an even square")
	}
}

//go:noinline
func squareRepeatedly(x uint64) uint64 {
	for range 1_000_000 {
		x *= x
	}
	return x
}
