package faults

import (
	"encoding/binary"
	"math/rand/v2"
	"slices"
)

// Numbered is a [Source] of records that differ only in a number. Such sectors are
// nearly alike, and are often linearly dependent though nothing is wrong with them.
type Numbered int

// The records go on from each shard into the next, row by row or shard by shard.
const (
	Decimal Numbered = iota // lines such as "row 00000001234\n", counting up or random
	Binary                  // 8 to 128 bytes: a little-endian counter, and constant padding
)

// Sample takes one row or four. An update gives other numbers to one shard.
func (n Numbered) Sample(rng *rand.Rand, shards int, updating bool) Sample {
	rows := oneRowOrFour(rng)
	write := n.format(rng)
	s := newSample(rng, write.data(rng, shards, rows))
	if updating {
		s.updated = slices.Clone(s.data)
		changed := rng.IntN(shards)
		s.updated[changed] = write.data(rng, 1, rows)[0]
	}
	return s
}

func (n Numbered) data(rng *rand.Rand, shards, rows int) [][]byte {
	return n.format(rng).data(rng, shards, rows)
}

// A format fills a file with records of one layout, from some number on.
type format func(rng *rand.Rand, file []byte)

func (write format) data(rng *rand.Rand, shards, rows int) [][]byte {
	file := make([]byte, shards*rows*Sector)
	write(rng, file)
	return newCut(rng, shards, rows, shards*rows).data(file)
}

func (n Numbered) format(rng *rand.Rand) format {
	if n == Binary {
		return binaryFormat(rng)
	}
	return decimalFormat(rng)
}

// decimalFormat chooses a width of line. Half have 16 bytes, which divides a sector, so
// that the digits of all the shards lie in the same columns.
func decimalFormat(rng *rand.Rand) format {
	const prefix = "row "
	width := 11
	anyWidth := oneIn(rng, 2)
	if anyWidth {
		width = between(rng, 6, 15)
	}
	counting := !oneIn(rng, 3)
	return func(rng *rand.Rand, file []byte) {
		line := make([]byte, len(prefix)+width+1)
		copy(line, prefix)
		line[len(line)-1] = '\n'
		digits := line[len(prefix):][:width]
		fill(digits, '0')
		significant := digits[rng.IntN(width):]
		randomDigits(rng, significant)
		for len(file) > 0 {
			n := copy(file, line)
			file = file[n:]
			if counting {
				increment(digits)
			} else {
				randomDigits(rng, significant)
			}
		}
	}
}

// randomDigits writes up to 18 digits.
func randomDigits(rng *rand.Rand, digits []byte) {
	number := rng.Uint64N(1e18)
	for i := range digits {
		digits[i] = '0' + byte(number%10)
		number /= 10
	}
}

func increment(digits []byte) {
	for i := len(digits) - 1; i >= 0; i-- {
		if digits[i] < '9' {
			digits[i]++
			return
		}
		digits[i] = '0'
	}
}

// binaryFormat chooses a size of record, which is a power of two half the time, and
// what follows its 32-bit counter: zeros, one byte repeated, or the same random bytes.
func binaryFormat(rng *rand.Rand) format {
	size := pick(rng, 8, 16, 32, 64, 128)
	anySize := oneIn(rng, 2)
	if anySize {
		size = between(rng, 8, 128)
	}
	record := make([]byte, size)
	switch rng.IntN(3) {
	case 0:
		fill(record, byte(rng.Uint32()))
	case 1:
		random(rng, record)
	}
	return func(rng *rand.Rand, file []byte) {
		counter := rng.Uint32() >> rng.IntN(33) // of any magnitude, or zero
		for len(file) > 0 {
			binary.LittleEndian.PutUint32(record, counter)
			n := copy(file, record)
			file = file[n:]
			counter++
		}
	}
}
