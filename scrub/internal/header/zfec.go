package header

import "math/bits"

// minZfecLead is by how many the headers that match must outnumber those that do not, so that one may be
// damaged. It is a judgement: two random shards match by chance at most once in 2^20. It is too low if data
// is ever reported as a header.
const minZfecLead = 2

// A zfecFormat is the header of zfec's share files, for k data shards of n. From the high bit it has
//
//	n−1             8 bits
//	k−1             nBits
//	the padding     kBits: how many bytes the data was short of a multiple of k
//	the number      nBits
//
// and then zeros, up to a whole byte and at least two.
type zfecFormat struct {
	k, n         int
	kBits, nBits int // enough for k−1, and for n−1
}

func newZfecFormat(k, n int) zfecFormat {
	return zfecFormat{k: k, n: n, kBits: bits.Len(uint(k - 1)), nBits: bits.Len(uint(n - 1))}
}

// ZfecSize returns the size of zfec's headers, for so many data shards and so many in all.
func ZfecSize(data, shards int) int64 { return int64(newZfecFormat(data, shards).size()) }

func (z zfecFormat) usedBits() int { return 8 + z.nBits + z.kBits + z.nBits }

// size is in bytes.
func (z zfecFormat) size() int { return max(2, (z.usedBits()+7)/8) }

// encode returns a header as a big-endian number.
func (z zfecFormat) encode(padding uint64, number int) uint64 {
	header := uint64(z.n - 1)
	header = header<<z.nBits | uint64(z.k-1)
	header = header<<z.kBits | padding
	header = header<<z.nBits | uint64(number)
	return header << (8*z.size() - z.usedBits())
}

// matches reports whether b starts with the header of the share with some number, whatever the padding.
func (z zfecFormat) matches(b []byte, number int) bool {
	var got uint64
	for _, x := range b[:z.size()] {
		got = got<<8 | uint64(x)
	}
	want := z.encode(0, number)
	paddingMask := want ^ z.encode(1<<z.kBits-1, number)
	return got&^paddingMask == want
}

// fits reports whether shards that start so are zfec's share files.
func (z zfecFormat) fits(start [][]byte) bool {
	lead := 0
	for number, b := range start {
		switch {
		case len(b) == 0: // missing
		case len(b) < z.size():
			return false
		case z.matches(b, number):
			lead++
		default:
			lead--
		}
	}
	return lead >= minZfecLead
}
