package par2

// Writing volumes. As in par2cmdline's, one with n recovery packets has as many copies of the
// describing packets as n has bits, spread evenly among those, and ends with the creator's.

import (
	"bufio"
	"cmp"
	"crypto/md5"
	"fmt"
	"hash"
	"io"
	"math/bits"

	"github.com/rsmend/rsmend/internal/replace"
)

const creator = "Created by rsmend"

type volumeWriter struct {
	set     *set
	volumes []*volume
	outs    map[*volume]*replace.File
	slots   []slot
}

// A slot is a recovery packet that is being written.
type slot struct {
	header
	out    *replace.File
	offset int64
	sum    hash.Hash
}

// order passes on the packets of a volume in turn: those that describe, and nil for each exponent.
func (s *set) order(v *volume, take func(packet)) {
	n, next := int64(len(v.exponents)), int64(0)
	all := int64(max(1, bits.Len64(uint64(n))) * len(s.describing))
	for k := int64(1); k <= max(1, n); k++ {
		if n > 0 {
			take(nil)
		}
		for ; next < k*all/max(1, n); next++ {
			take(s.describing[next%int64(len(s.describing))])
		}
	}
	take(s.creator)
}

// newVolumeWriter needs only the lengths of the describing packets to be right. Its result
// is to be abandoned even with an error.
func (s *set) newVolumeWriter(volumes []*volume) (*volumeWriter, error) {
	w := &volumeWriter{set: s, volumes: volumes, outs: map[*volume]*replace.File{}}
	if s.creator == nil {
		s.creator = newPacket(s.id, creatorKind, []byte(creator))
	}
	access := s.filesAccess()
	for _, v := range volumes {
		out, err := replace.CreateIn(s.root, v.path, access)
		if err != nil {
			return w, err
		}
		w.outs[v] = out
		offset, exponents := int64(0), v.exponents
		s.order(v, func(p packet) {
			if offset += int64(len(p)); p == nil {
				h := newHeader(s.id, recoveryKind, 4+s.sliceSize)
				order.PutUint32(h[headerSize:], exponents[0])
				w.slots = append(w.slots, slot{h, out, offset, md5.New()})
				offset, exponents = offset+recoveryAt+s.sliceSize, exponents[1:]
			}
		})
		if err := out.Rest(); err != nil {
			return w, err
		}
	}
	return w, nil
}

func (w *volumeWriter) newSummer() *summer {
	var exponents []uint32
	for i := range w.slots {
		exponents = append(exponents, w.slots[i].exponent())
	}
	return w.set.newSummer(exponents, w.set.sliceSize)
}

// writeRecovery reads the files, and writes the recovery packets.
func (w *volumeWriter) writeRecovery(m *summer) error {
	defer m.files.close()
	for from, size := int64(0), w.set.sliceSize; from < size && w.slots != nil; from += m.width {
		width := min(m.width, size-from)
		clear(m.sums.Rows)
		if err := m.add(from, width, func(x *slice) place { return place{&x.file.source, x.offset} }); err != nil {
			return err
		} else if m.files.unreadable > 0 {
			return fmt.Errorf("one of the files is failing: %w", errUnreadable)
		} else if err := w.put(m, from, width); err != nil {
			return err
		}
	}
	return nil
}

// put writes the next range of every recovery slice, and their headers after the last.
func (w *volumeWriter) put(m *summer, from, width int64) (err error) {
	for j := 0; j < len(w.slots) && err == nil; j++ {
		slot, words := &w.slots[j], m.words(m.sums.Run(j), width)
		if from == 0 {
			_, _ = slot.sum.Write(slot.header[setAt:]) // a hash never fails
		}
		_, _ = slot.sum.Write(words)
		if _, err = slot.out.WriteAt(words, slot.offset+recoveryAt+from); err == nil && from+width == w.set.sliceSize {
			copy(slot.header[sumAt:], slot.sum.Sum(nil))
			_, err = slot.out.WriteAt(slot.header[:], slot.offset)
		}
		if err == nil && (j+1 == len(w.slots) || w.slots[j+1].out != slot.out) {
			err = slot.out.Rest()
		}
	}
	return err
}

// finish writes the other packets. The volumes may then be named, unless a file has changed meanwhile.
func (w *volumeWriter) finish() error {
	s := w.set
	for _, v := range w.volumes {
		if err := cmp.Or(w.describe(v, w.outs[v]), w.outs[v].Rest()); err != nil {
			return err
		}
	}
	for _, f := range s.files {
		if len(f.slices) > 0 {
			if err := f.unchanged(s.root); err != nil {
				return err
			}
		}
	}
	return nil
}

// mend puts a new volume in the place of one that is damaged or lost.
func (w *volumeWriter) mend(v *volume) (replace.Backup, error) {
	s, out := w.set, w.outs[v]
	if v.info == nil {
		return replace.Backup{}, s.restore(out, v.path)
	}
	// A file that has only the name of a volume may be open to more people than the files are.
	if v.recognized || v.sets[s.id] > 0 {
		if err := out.Resemble(replace.AccessOf(s.shown(v.path), v.info)); err != nil {
			return replace.Backup{}, err
		}
	}
	old := replace.Original{Info: v.info, Fate: replace.DropIfDamage, Damage: v.size - v.covered, Unedited: true, Reserved: s.hasPath}
	// A file that is all sound packets is not damaged, but misnamed.
	if v.foreign(s.id) || v.size > 0 && v.covered == v.size {
		old.Fate = replace.Keep
	}
	return out.Replace(old)
}

// describe also carries over the sound packets of the old volume that mean nothing here.
func (w *volumeWriter) describe(v *volume, out *replace.File) (err error) {
	s, at := w.set, io.NewOffsetWriter(out, 0)
	buffered := bufio.NewWriterSize(at, 64<<10)
	s.order(v, func(p packet) {
		if _, _ = buffered.Write(p); p == nil && buffered.Flush() == nil { // the last Flush returns any error
			_, _ = at.Seek(recoveryAt+s.sliceSize, io.SeekCurrent)
		}
	})
	r := s.newReader()
	defer r.close()
	for i := range s.others {
		if n := &s.others[i]; n.volume == v && err == nil {
			err = r.each(place{&v.source, n.offset}, int64(n.length()), r.buffer, func(b []byte) error { _, err := buffered.Write(b); return err })
		}
	}
	return cmp.Or(err, buffered.Flush())
}

func (w *volumeWriter) abandon() {
	for _, out := range w.outs {
		out.Abandon()
	}
}
