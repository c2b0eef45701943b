package vec

// Combine in pure Go. Many rows need no look-ups: each is added to one bucket for either
// nibble of its coefficient, and the buckets are multiplied at the end, 8 bytes at a time.
//
// That takes no product but by x. The buckets whose numbers have the top bit set are summed,
// and folded onto those without it; then the same for the next bit, by Horner's rule.

import "encoding/binary"

// A chunk is 32 columns, in order. The compiler keeps a struct in registers, and not an array.
type chunk struct{ a, b, c, d uint64 }

const chunkBytes = 32

func (s chunk) plus(t chunk) chunk {
	return chunk{a: s.a ^ t.a, b: s.b ^ t.b, c: s.c ^ t.c, d: s.d ^ t.d}
}

// double multiplies each byte of v by x, modulo x⁸ + poly.
func double(v, poly uint64) uint64 {
	const lowest = 0x0101010101010101
	shifted := (v & (0x7f * lowest)) << 1
	carries := (v >> 7) & lowest
	return shifted ^ carries*poly
}

func (u *Unit) combineGeneric(dst, coefficients, rows []byte, pitch int) {
	if u.Field.Bits() < 8 || len(dst) < chunkBytes || len(coefficients) < worthBuckets {
		clear(dst)
		for i, c := range coefficients {
			u.scaleGeneric(dst, rows[i*pitch:], c, Accumulate)
		}
		return
	}
	for end := chunkBytes; end < len(dst)+chunkBytes; end += chunkBytes {
		at := min(end, len(dst)) - chunkBytes // the last chunk overlaps
		combineChunk((*[chunkBytes]byte)(dst[at:]), coefficients, rows[at:], pitch, uint64(byte(u.Field.Poly())))
	}
}

func combineChunk(dst *[chunkBytes]byte, coefficients, rows []byte, pitch int, poly uint64) {
	var buckets [2][16]chunk // by the high nibble, and by the low
	order := binary.LittleEndian
	for i, c := range coefficients {
		r := (*[chunkBytes]byte)(rows[i*pitch:])
		row := chunk{a: order.Uint64(r[:]), b: order.Uint64(r[8:]), c: order.Uint64(r[16:]), d: order.Uint64(r[24:])}
		high, low := &buckets[0][c>>4], &buckets[1][c&15]
		*high = high.plus(row)
		*low = low.plus(row)
	}
	var sum chunk
	for nibble := range buckets {
		b := &buckets[nibble]
		for bit := 8; bit > 0; bit /= 2 {
			sum = chunk{a: double(sum.a, poly), b: double(sum.b, poly), c: double(sum.c, poly), d: double(sum.d, poly)}
			for i := range bit {
				taken := b[(bit+i)&15] // the masks spare checks of the bounds
				sum = sum.plus(taken)
				b[i&15] = b[i&15].plus(taken)
			}
		}
	}
	order.PutUint64(dst[:], sum.a)
	order.PutUint64(dst[8:], sum.b)
	order.PutUint64(dst[16:], sum.c)
	order.PutUint64(dst[24:], sum.d)
}

// Pitch returns the length, from n up, at which Combine is quickest.
func (u *Unit) Pitch(n int) int {
	width := u.Width()
	if u.generic() && u.Field.Bits() == 8 && n >= worthPadding {
		width = chunkBytes
	}
	return (n + width - 1) &^ (width - 1)
}
