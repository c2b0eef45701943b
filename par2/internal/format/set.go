package format

import (
	"bytes"
	"crypto/md5"
	"fmt"
	"slices"

	"github.com/rsmend/rsmend/internal/interval"
)

// A Set is what the describing packets say: which files are protected, and how they are cut into
// slices. It comes from [Inventory.Describe], or is filled in and then encoded.
type Set struct {
	ID        Digest
	SliceSize int64       // see ValidSliceSize
	Files     []*FileDesc // in the order of the main packet
	Ours      bool        // it was read, and its creator packet is rsmend's

	// The packets for a volume. A set that was read keeps the very packets that were found, so
	// a mended volume has the bytes that its creator gave it.
	repeated []Packet // the main packet, and then those of each file
	closing  []Packet // those about the whole set
}

// A FileDesc is what a set says of a file that it protects.
type FileDesc struct {
	ID      Digest
	Name    string // untrusted bytes, with slashes or backslashes
	Size    int64
	Sum     Digest // the MD5 of all of it
	HeadSum Digest // the MD5 of its first HeadSize bytes

	// Sliced is false if the set only lists the file. It can then be checked, but not repaired.
	Sliced bool

	// Checksums has an entry for each slice, or none at all if they are lost.
	Checksums Checksums
}

// HeadSize is how much of a file its HeadSum covers.
const HeadSize = 16 << 10

// NewFileDesc describes a file for a new set. Its Sum is that of no bytes, until the caller sets it.
func NewFileDesc(name string, size int64, headSum Digest) *FileDesc {
	f := &FileDesc{Name: name, Size: size, Sum: md5.Sum(nil), HeadSum: headSum, Sliced: size > 0}
	f.ID = md5.Sum(writeFileDesc(f)[headSumAt:])
	return f
}

// HasChecksums reports whether the checksums of the file's slices are known.
func (f *FileDesc) HasChecksums() bool { return len(f.Checksums) > 0 }

// CompareFiles gives the order of the main packet: the files with slices and then the rest, each
// by their IDs as little-endian numbers.
func CompareFiles(f, g *FileDesc) int {
	switch {
	case f.Sliced && !g.Sliced:
		return -1
	case !f.Sliced && g.Sliced:
		return +1
	}
	a, b := f.ID, g.ID
	slices.Reverse(a[:])
	slices.Reverse(b[:])
	return bytes.Compare(a[:], b[:])
}

// ValidSliceSize reports whether a set can have slices of so many bytes.
func ValidSliceSize(size int64) bool {
	return size > 0 && size%alignment == 0 && size <= MaxSliceSize
}

// Bytes returns the size of all the files.
func (s *Set) Bytes() int64 {
	total := int64(0)
	for _, f := range s.Files {
		total += f.Size
	}
	return total
}

// SlicesOf returns how many slices one of the files has.
func (s *Set) SlicesOf(f *FileDesc) int64 {
	if !f.Sliced {
		return 0
	}
	return (f.Size + s.SliceSize - 1) / s.SliceSize
}

// Slices returns how many slices all the files have.
func (s *Set) Slices() int64 {
	count := int64(0)
	for _, f := range s.Files {
		count += s.SlicesOf(f)
	}
	return count
}

// CheckSlices returns an error if there are more than MaxSlices.
func (s *Set) CheckSlices() error {
	if count := s.Slices(); count > MaxSlices {
		return fmt.Errorf("it would have %d slices, and PAR2 allows %d", count, MaxSlices)
	}
	return nil
}

// Slice returns the offsets in a file of its slice i, without any padding.
func (s *Set) Slice(f *FileDesc, i int) interval.Interval[int64] {
	return interval.Of(0, f.Size).Part(s.SliceSize, i)
}

// A Checksum is that of a slice, padded with zeros to the set's SliceSize.
type Checksum struct {
	MD5 Digest
	CRC uint32
}

const checksumSize = md5.Size + 4

// Checksums are those of consecutive slices, as a packet stores them.
type Checksums []byte

// At returns checksum i.
func (c Checksums) At(i int) Checksum {
	entry := c[i*checksumSize:]
	return Checksum{MD5: Digest(entry), CRC: le.Uint32(entry[md5.Size:])}
}

// Put sets checksum i.
func (c Checksums) Put(i int, sum Checksum) {
	entry := c[i*checksumSize:]
	copy(entry, sum.MD5[:])
	le.PutUint32(entry[md5.Size:], sum.CRC)
}

// MakeChecksums gives each file of a new set room for its checksums. It returns the same memory
// as one list, by the numbers of the slices in the set.
func (s *Set) MakeChecksums() Checksums {
	all := make(Checksums, checksumSize*s.Slices())
	rest := all
	for _, f := range s.Files {
		size := checksumSize * s.SlicesOf(f)
		f.Checksums = rest[:size]
		rest = rest[size:]
	}
	return all
}
