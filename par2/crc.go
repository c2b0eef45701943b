package par2

// CRC-32 as a polynomial, whose highest bit is the constant term.

import "hash/crc32"

func crcProduct(a, b uint32) (product uint32) {
	for ; a != 0; a <<= 1 {
		product ^= b * (a >> 31)
		b = b>>1 ^ crc32.IEEE*(b&1)
	}
	return product
}

// crcShift returns x^(8n).
func crcShift(n int64) uint32 {
	power := uint32(1 << 31)
	for square := power >> 8; n > 0; n, square = n/2, crcProduct(square, square) {
		if n%2 == 1 {
			power = crcProduct(power, square)
		}
	}
	return power
}

// crcPadded returns the CRC after n more zeros.
func crcPadded(crc uint32, n int64) uint32 { return ^crcProduct(^crc, crcShift(n)) }

// A roller moves a window's CRC along by a byte. It holds what each byte that leaves takes away.
type roller [256]uint32

func newRoller(size int64) *roller {
	r, shift := new(roller), crcShift(size)
	for b := range r {
		// The CRC of a followed by b is crc(a)·x^(8·len(b)) + crc(b).
		r[b] = crcProduct(crc32.ChecksumIEEE([]byte{byte(b)}), shift)
	}
	return r
}

func (r *roller) roll(crc uint32, out, in byte) uint32 {
	return ^(crc32.IEEETable[^byte(crc)^in] ^ ^crc>>8) ^ r[out]
}
