package par2

// Proving that a repair would succeed, without writing. That every column decodes is no proof:
// with no recovery slice to spare, any column does.

import (
	"crypto/md5"
	"crypto/subtle"
	"hash"
	"hash/crc32"

	"github.com/rsmend/rsmend/par2/internal/checksum"
	"github.com/rsmend/rsmend/par2/internal/folder"
	"github.com/rsmend/rsmend/par2/internal/format"
	"github.com/rsmend/rsmend/par2/internal/progress"
	"github.com/rsmend/rsmend/par2/internal/search"
)

// maxRehearsed bounds the bytes of bad slices that a rehearsal holds. It is a judgement of what the
// package's 256 MiB can spare beside the sums, and the manual gives the number.
const maxRehearsed = 16 << 20

// A rehearsal is the sink of Verify. As far as memory allows, it holds the errors of a file, and so
// finds the very MD5 that a repair would. The errors of other files pass by column after column,
// and each of their bad slices is held to its own checksums instead. If such a file has lost those
// checksums, nothing is checked, and Verify may promise a repair that Repair refuses.
type rehearsal struct {
	meter     *progress.Meter
	sliceSize int64
	reader    folder.Reader

	fits map[*search.Target]bool     // the files whose errors are held
	held map[*search.Slice][]byte    // for the slices of those, once they have an error
	sums map[*search.Slice]*sliceSum // for the slices of the others
}

// A sliceSum is the checksums of the start of a repaired slice.
type sliceSum struct {
	md5  hash.Hash
	crc  uint32
	done int64 // bytes
}

func newRehearsal(meter *progress.Meter, sliceSize int64, damaged []*search.Target) *rehearsal {
	r := &rehearsal{
		meter:     meter,
		sliceSize: sliceSize,
		fits:      map[*search.Target]bool{},
		held:      map[*search.Slice][]byte{},
		sums:      map[*search.Slice]*sliceSum{},
	}
	room := int64(maxRehearsed)
	reserve := func(f *search.Target) {
		need := min(f.Description.Size, int64(f.BadSlices())*sliceSize)
		if need <= room {
			r.fits[f] = true
			room -= need
		}
	}
	// A file that has lost the checksums of its slices has nothing but its MD5, so it goes first.
	for _, f := range damaged {
		if !f.Description.HasChecksums() {
			reserve(f)
		}
	}
	for _, f := range damaged {
		if f.Description.HasChecksums() {
			reserve(f)
		}
	}
	return r
}

func (r *rehearsal) stage() string                { return "check" }
func (r *rehearsal) commit(*search.Target, *File) {} // it stays Repairable
func (r *rehearsal) close()                       { r.reader.Close() }

func (r *rehearsal) put(s *search.Slice, offset int64, errors []byte) error {
	if r.fits[s.Target] {
		if r.held[s] == nil {
			r.held[s] = make([]byte, s.Length)
		}
		copy(r.held[s][offset:], errors)
		return nil
	}
	if err := r.sumTo(s, offset, nil); err != nil {
		return err
	}
	return r.sumTo(s, offset+int64(len(errors)), errors)
}

// sumTo carries the checksums of a slice on to an offset. errors are those of all the bytes
// on the way, or nil if they have none.
func (r *rehearsal) sumTo(s *search.Slice, end int64, errors []byte) error {
	if r.sums[s] == nil {
		r.sums[s] = &sliceSum{md5: md5.New()}
	}
	sum := r.sums[s]
	next := s.Best()
	next.Offset += sum.done
	next.Length = end - sum.done
	return r.reader.Each(next, func(b []byte) error {
		used := subtle.XORBytes(b, b, errors)
		errors = errors[used:]
		_, _ = sum.md5.Write(b) // a hash never fails
		sum.crc = crc32.Update(sum.crc, crc32.IEEETable, b)
		sum.done += int64(len(b))
		return r.meter.Err()
	})
}

// complete takes a file for right, unchecked, if its errors did not fit in maxRehearsed and it has
// lost the checksums of its slices. Its MD5 needs the bytes in order, and they came by columns.
func (r *rehearsal) complete(f *search.Target) (bool, error) {
	if r.fits[f] {
		return assemble(f, r, &r.reader, r.meter)
	}
	for i := range f.Slices {
		s := &f.Slices[i]
		if s.Found() || !f.Description.HasChecksums() {
			continue
		}
		if err := r.sumTo(s, s.Length, nil); err != nil {
			return false, err
		}
		if !r.sums[s].matches(s.Checksum(), r.sliceSize-s.Length) {
			return false, nil
		}
	}
	return true, r.meter.Add(f.Description.Size)
}

// matches goes by the CRC alone for a short slice, whose padding may be far too long for an MD5.
func (s *sliceSum) matches(want format.Checksum, padding int64) bool {
	if checksum.PaddedCRC(s.crc, padding) != want.CRC {
		return false
	}
	return padding > 0 || format.Digest(s.md5.Sum(nil)) == want.MD5
}

func (r *rehearsal) correct(s *search.Slice, b []byte, offset int64) error {
	if errors := r.held[s]; errors != nil {
		subtle.XORBytes(b, b, errors[offset:])
	}
	return nil
}

func (r *rehearsal) write([]byte, int64) error { return nil }
