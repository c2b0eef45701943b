package vec

// Combine in pure Go. Many rows need no look-ups: each is added to one bucket for either
// nibble of its coefficient, and the buckets are multiplied at the end, 8 bytes at a time.

import "encoding/binary"

// A chunk is 32 columns.
type chunk struct{ a, b, c, d uint64 }

const (
	chunkBytes = 32

	// Buckets repay their fixed cost from so many rows, and so many columns of a chunk.
	// BenchmarkOneWord and BenchmarkSmallWord set these.
	worthBuckets, worthPadding = 5, 10
)

func (s chunk) plus(t chunk) chunk { return chunk{s.a ^ t.a, s.b ^ t.b, s.c ^ t.c, s.d ^ t.d} }

// double multiplies by x, modulo x⁸ + poly.
func double(v, poly uint64) uint64 {
	const lowest = 0x0101010101010101
	return v&(0x7f*lowest)<<1 ^ v>>7&lowest*poly
}

func (u *Unit) combineGeneric(dst, coefficients, rows []byte, pitch int) {
	if u.Field.Bits() < 8 || len(dst) < chunkBytes || len(coefficients) < worthBuckets {
		clear(dst)
		for i, c := range coefficients {
			u.scaleGeneric(dst, rows[i*pitch:], c, true)
		}
		return
	}
	for end := chunkBytes; end < len(dst)+chunkBytes; end += chunkBytes {
		at := min(end, len(dst)) - chunkBytes
		combineChunk((*[chunkBytes]byte)(dst[at:]), coefficients, rows[at:], pitch, uint64(byte(u.Field.Poly())))
	}
}

func combineChunk(dst *[chunkBytes]byte, coefficients, rows []byte, pitch int, poly uint64) {
	var buckets [2][16]chunk
	order := binary.LittleEndian
	for i, c := range coefficients {
		r := (*[chunkBytes]byte)(rows[i*pitch:])
		row := chunk{order.Uint64(r[:]), order.Uint64(r[8:]), order.Uint64(r[16:]), order.Uint64(r[24:])}
		high, low := &buckets[0][c>>4], &buckets[1][c&15]
		*high = high.plus(row)
		*low = low.plus(row)
	}
	var sum chunk
	for nibble := range buckets {
		b := &buckets[nibble]
		for bit := 8; bit > 0; bit /= 2 {
			sum = chunk{double(sum.a, poly), double(sum.b, poly), double(sum.c, poly), double(sum.d, poly)}
			for i := range bit {
				taken := b[(bit+i)&15]
				sum, b[i&15] = sum.plus(taken), b[i&15].plus(taken)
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
