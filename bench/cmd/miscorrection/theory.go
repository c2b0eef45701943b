package main

// The chance that random errors mislead the decoder, from the weights of a maximum-distance code over GF(256).

import "math"

const fieldSize = 256

// theory returns the chance that a column with exactly e.bad random errors lies within reach of another
// codeword. The code is linear, so that is the share of the patterns of that weight that lie near a
// codeword other than zero.
func (e experiment) theory() float64 {
	n := e.data + e.parity
	near := 0.0
	for weight := e.parity + 1; weight <= min(n, e.bad+e.reach()); weight++ {
		near += e.codewords(weight) * e.patternsNear(weight)
	}
	return near / choose(n, e.bad) / power(fieldSize-1, e.bad)
}

// reach is the most errors that the decoder corrects in a column.
func (e experiment) reach() int { return min(e.limit, e.parity/2) }

// patternsNear counts the patterns of e.bad errors within reach of one codeword of some weight. Such a pattern
// differs from the codeword in three ways: where that is not zero, it is zeroed or is altered to another
// value; and outside those places, it has errors of its own.
func (e experiment) patternsNear(weight int) (count float64) {
	n := e.data + e.parity
	for zeroed := range e.reach() + 1 {
		outside := e.bad - (weight - zeroed)
		if outside < 0 {
			continue
		}
		for altered := 0; zeroed+altered+outside <= e.reach(); altered++ {
			waysInside := choose(weight, zeroed) * choose(weight-zeroed, altered) * power(fieldSize-2, altered)
			waysOutside := choose(n-weight, outside) * power(fieldSize-1, outside)
			count += waysInside * waysOutside
		}
	}
	return count
}

// codewords counts those of some weight w. With r parity shards of n, that is
//
//	C(n, w) · Σ (−1)^j · C(w, j) · (256^(w−r−j) − 1),  for j from 0 to w−r−1.
func (e experiment) codewords(weight int) float64 {
	sum := 0.0
	for j := range weight - e.parity {
		sum += power(-1, j) * choose(weight, j) * (power(fieldSize, weight-e.parity-j) - 1)
	}
	return choose(e.data+e.parity, weight) * sum
}

func power(base, exponent int) float64 { return math.Pow(float64(base), float64(exponent)) }

func choose(n, k int) float64 {
	ways := 1.0
	for i := range k {
		ways *= float64(n-i) / float64(i+1)
	}
	return ways
}
