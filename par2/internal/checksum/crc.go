// Package checksum finds the checksums of slices quickly: the MD5s of many at once, the CRC-32 of
// one with its padding, and the CRC-32 at every offset of a file.
package checksum

// A CRC-32 is the remainder of a polynomial over GF(2), so it can be worked on without the bytes:
//
//	crc(a followed by b) = crc(a)·x^(8·len(b)) + crc(b)
//
// As in package crc32, the highest bit of a uint32 is the constant term.

import "hash/crc32"

const (
	one     uint32 = 1 << 31
	xToThe8        = one >> 8
)

// product returns a·b, modulo the polynomial of CRC-32.
func product(a, b uint32) uint32 {
	var sum uint32
	for ; a != 0; a <<= 1 {
		sum ^= b * (a >> 31)        // the lowest term that is left of a
		b = b>>1 ^ crc32.IEEE*(b&1) // b·x
	}
	return sum
}

// shift returns x^(8n), by repeated squaring.
func shift(n int64) uint32 {
	power := one
	square := xToThe8
	for ; n > 0; n /= 2 {
		if n%2 == 1 {
			power = product(power, square)
		}
		square = product(square, square)
	}
	return power
}

// PaddedCRC returns what a CRC becomes after n more zeros, in time that grows as log n.
func PaddedCRC(crc uint32, n int64) uint32 {
	register := ^crc // a CRC is its register, inverted
	return ^product(register, shift(n))
}

// A Roller moves the CRC of a window along by one byte. For each byte that might leave the window,
// it holds that byte's share of the CRC.
type Roller [256]uint32

// NewRoller returns the Roller for windows of so many bytes.
func NewRoller(size int64) *Roller {
	r := new(Roller)
	pastWindow := shift(size)
	for b := range r {
		r[b] = product(crc32.ChecksumIEEE([]byte{byte(b)}), pastWindow)
	}
	return r
}

// Roll returns the CRC of the next window. It is called for every byte, and must stay inlinable.
func (r *Roller) Roll(crc uint32, leaving, entering byte) uint32 {
	register := ^crc
	register = crc32.IEEETable[byte(register)^entering] ^ register>>8
	return ^register ^ r[leaving]
}
