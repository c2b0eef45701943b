package rstest

import "math"

// FSK64 passes 6-bit symbols through JT65's noncoherent 64-FSK, in place, at a ratio of signal to noise
// in 2,500 Hz. A symbol's reliability is how far the strongest tone stands above the next.
func (r Rand) FSK64(symbols []byte, decibels float64) (reliability []byte) {
	const baud = 11025.0 / 4096
	amplitude := math.Sqrt(2 * math.Pow(10, decibels/10) * 2500 / baud)
	for i, sent := range symbols {
		var first, second float64 // the two greatest powers
		for tone := range byte(64) {
			power := 2 * r.ExpFloat64()
			if tone == sent {
				x, y := amplitude+r.NormFloat64(), r.NormFloat64()
				power = x*x + y*y
			}
			second = max(second, min(first, power))
			if power > first {
				first = power
				symbols[i] = tone
			}
		}
		reliability = append(reliability, byte(min(255, 80*(math.Sqrt(first)-math.Sqrt(second)))))
	}
	return reliability
}

// BPSK passes bytes through white noise, in place, at a ratio Eb/N0 for a code of some rate. A byte
// is as reliable as its weakest bit.
func (r Rand) BPSK(symbols []byte, decibels, rate float64) (reliability []byte) {
	deviation := 1 / math.Sqrt(2*rate*math.Pow(10, decibels/10))
	for i := range symbols {
		weakest := math.Inf(1)
		for bit := range 8 {
			level := 1 + deviation*r.NormFloat64()
			weakest = min(weakest, math.Abs(level))
			if level < 0 {
				symbols[i] ^= 1 << bit
			}
		}
		reliability = append(reliability, byte(min(255, 255*weakest)))
	}
	return reliability
}
