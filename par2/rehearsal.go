package par2

// Proving that a repair would succeed, without writing. That every column decodes is no proof:
// with no recovery slice to spare, any column does.

import (
	"cmp"
	"crypto/md5"
	"crypto/subtle"
	"hash"
	"hash/crc32"
	"slices"
)

// maxRehearsed bounds the bytes of bad slices that a rehearsal holds.
const maxRehearsed = 16 << 20

// A rehearsal stands in for the outputs. As far as memory allows, it holds the errors of a file,
// and so finds the very MD5 that a repair would. The errors of other files pass by column after
// column, and each of their bad slices is held to its own checksums instead.
type rehearsal struct {
	set    *set
	reader *reader
	fits   map[*file]bool // the files whose errors are held
	held   map[*slice][]byte
	sums   map[*slice]*sliceSum
}

// A sliceSum is the checksums of a repaired slice, as far as it is known.
type sliceSum struct {
	md5  hash.Hash
	crc  uint32
	done int64
}

func (s *set) newRehearsal(damaged []*file) *rehearsal {
	r := &rehearsal{set: s, reader: s.newReader(), fits: map[*file]bool{}, held: map[*slice][]byte{}, sums: map[*slice]*sliceSum{}}
	// A file that has lost the checksums of its slices has nothing but its MD5, so it goes first.
	unsummed := slices.DeleteFunc(slices.Clone(damaged), func(f *file) bool { return f.summed })
	room := int64(maxRehearsed)
	for _, f := range append(unsummed, damaged...) {
		need := min(f.size, int64(f.badSlices())*s.sliceSize)
		if need <= room && !r.fits[f] {
			r.fits[f] = true
			room -= need
		}
	}
	return r
}

func (r *rehearsal) put(s *slice, from int64, errors []byte) error {
	if !r.fits[s.file] {
		return cmp.Or(r.sumTo(s, from, nil), r.sumTo(s, from+int64(len(errors)), errors))
	}
	if r.held[s] == nil {
		r.held[s] = make([]byte, s.length)
	}
	copy(r.held[s][from:], errors)
	return nil
}

// sumTo carries the checksums of a slice on to an offset. errors are those of all the bytes
// on the way, or nil if they have none.
func (r *rehearsal) sumTo(s *slice, end int64, errors []byte) error {
	if r.sums[s] == nil {
		r.sums[s] = &sliceSum{md5: md5.New()}
	}
	sum, at := r.sums[s], s.best()
	at.offset += sum.done
	return r.reader.each(at, end-sum.done, r.reader.buffer, func(b []byte) error {
		errors = errors[subtle.XORBytes(b, b, errors):]
		_, _ = sum.md5.Write(b) // a hash never fails
		sum.crc = crc32.Update(sum.crc, crc32.IEEETable, b)
		sum.done += int64(len(b))
		return r.set.meter.ctx.Err()
	})
}

func (r *rehearsal) complete(f *file) (bool, error) {
	if r.fits[f] {
		return r.set.assemble(f, r.reader, r.correct, func([]byte, int64) error { return nil })
	}
	for i := range f.slices {
		s := &f.slices[i]
		if s.content.found || !f.summed {
			continue
		}
		if err := r.sumTo(s, s.length, nil); err != nil {
			return false, err
		}
		// The padding of a short slice may be far too long for an MD5.
		sum, padding := r.sums[s], r.set.sliceSize-s.length
		if crcPadded(sum.crc, padding) != s.crc || padding == 0 && digest(sum.md5.Sum(nil)) != s.md5 {
			return false, nil
		}
	}
	return true, r.set.meter.add(f.size)
}

func (r *rehearsal) correct(s *slice, b []byte, from int64) error {
	if errors := r.held[s]; errors != nil {
		subtle.XORBytes(b, b, errors[from:])
	}
	return nil
}

func (r *rehearsal) close() { r.reader.close() }
