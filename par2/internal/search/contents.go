package search

import (
	"sync"

	"github.com/rsmend/rsmend/par2/internal/checksum"
	"github.com/rsmend/rsmend/par2/internal/folder"
	"github.com/rsmend/rsmend/par2/internal/format"
)

// A content is the bytes that some equal slices should have. To find it once finds them all. A
// slice whose checksums are lost has a content of its own, which only an intact file supplies.
type content struct {
	first *Slice // the earliest of those slices
	found bool

	// section is where it was first found. It has no Source before that, or if the bytes are
	// zeros. Its Length is always that of the slices.
	section folder.Section
}

func (c *content) length() int64 { return c.section.Length }
func (c *content) isZeros() bool { return c.found && c.section.Source == nil }

// An index is the contents that one pass looks for.
type index struct {
	byCRC   map[uint32][]*content // those that have checksums
	lacking int                   // how many contents, with checksums or without, are not found yet
}

// newIndex gives every slice a content, and forgets the guesses of any earlier pass. Only zeros
// count as found so far.
func newIndex(files []*Target, sliceSize int64) *index {
	type identity struct {
		checksum format.Checksum
		length   int64
	}
	x := &index{byCRC: map[uint32][]*content{}}
	known := map[identity]*content{}
	isZeros := zerosTest(sliceSize)
	for _, f := range files {
		for i := range f.Slices {
			s := &f.Slices[i]
			s.DropGuess()
			if !f.Description.HasChecksums() {
				s.content = x.newContent(s)
				continue
			}
			id := identity{s.Checksum(), s.Length}
			s.content = known[id]
			if s.content != nil {
				continue
			}
			s.content = x.newContent(s)
			known[id] = s.content
			x.byCRC[id.checksum.CRC] = append(x.byCRC[id.checksum.CRC], s.content)
			if isZeros(id.checksum) {
				x.add(s.content, folder.Section{Length: s.Length})
			}
		}
	}
	return x
}

func (x *index) newContent(first *Slice) *content {
	x.lacking++
	return &content{first: first, section: folder.Section{Length: first.Length}}
}

// zerosTest returns a test for the checksum of a slice of zeros. Their MD5 may take seconds, so it
// is found only once the CRC has matched.
func zerosTest(sliceSize int64) func(format.Checksum) bool {
	crc := checksum.PaddedCRC(0, sliceSize)
	md5 := sync.OnceValue(func() format.Digest {
		var reader folder.Reader
		sum, _ := reader.MD5(folder.Section{Length: sliceSize}) // with no source, it cannot fail
		return sum
	})
	return func(sum format.Checksum) bool { return sum.CRC == crc && sum.MD5 == md5() }
}

// add records where a content lies, unless it has been found already.
func (x *index) add(c *content, at folder.Section) {
	if c.found {
		return
	}
	c.found = true
	c.section = at
	x.lacking--
}

// addInPlace records the slices of a file that were right at their own offsets.
func (x *index) addInPlace(f *Target) {
	for i := range f.Slices {
		s := &f.Slices[i]
		if f.Intact || s.inPlace {
			x.add(s.content, s.home())
		}
	}
}
