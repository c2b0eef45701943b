package format

// Recovery packets. They are too large to hold, so they are written in parts, and found by place.

import (
	"crypto/md5"
	"hash"
	"io"
	"slices"
)

func (s *Set) recoveryLength() int64 { return sliceAt + s.SliceSize }

// recoveryHeader returns what the headers of all the set's recovery packets share.
func (s *Set) recoveryHeader() Header { return newHeader(s.ID, RecoveryKind, s.recoveryLength()) }

// A RecoveryWriter writes one recovery packet, as the parts of its slice become known. The header
// comes last, since it has the MD5 of the rest.
type RecoveryWriter struct {
	header  Header
	offset  int64     // of the packet in its volume
	written int64     // bytes of the slice
	sum     hash.Hash // of the packet, as far as it is written
}

// NewRecoveryWriter starts the packet for an exponent, at an offset that [Set.Layout] gave.
func (s *Set) NewRecoveryWriter(exponent uint32, offset int64) RecoveryWriter {
	w := RecoveryWriter{header: s.recoveryHeader(), offset: offset, sum: md5.New()}
	le.PutUint32(w.header[HeaderSize:], exponent)
	return w
}

// Append writes the next bytes of the slice. After the last, it writes the header.
func (w *RecoveryWriter) Append(volume io.WriterAt, part []byte) error {
	if w.written == 0 {
		_, _ = w.sum.Write(w.header[setAt:]) // a hash never fails
	}
	_, _ = w.sum.Write(part)
	if _, err := volume.WriteAt(part, w.offset+sliceAt+w.written); err != nil {
		return err
	}
	w.written += int64(len(part))
	if sliceAt+w.written < int64(w.header.Length()) {
		return nil
	}
	copy(w.header[sumAt:], w.sum.Sum(nil))
	_, err := volume.WriteAt(w.header[:], w.offset)
	return err
}

// A RecoveryPacket is the place of one in a volume.
type RecoveryPacket struct {
	Exponent uint32
	Sound    bool  // if not, the exponent or some of the slice may be wrong, or cut off
	SliceAt  int64 // the offset of the slice
}

// RecoveryPackets returns those of a set, in their order in each volume. That includes the damaged
// ones, since most of a rotten slice is still right.
func (inv *Inventory) RecoveryPackets(s *Set) map[*VolumeScan][]RecoveryPacket {
	model := s.recoveryHeader()
	found := map[*VolumeScan][]RecoveryPacket{}
	for i := range inv.notes {
		n := &inv.notes[i]
		allowed := maxWrongHeaderBytes
		if n.sound {
			allowed = 0
		}
		if distance(&n.header, &model) <= allowed {
			p := RecoveryPacket{Exponent: n.header.exponent(), Sound: n.sound, SliceAt: n.offset + sliceAt}
			found[n.volume] = append(found[n.volume], p)
		}
	}
	return found
}

// distance counts the bytes in which two headers differ, apart from their MD5s and exponents.
func distance(a, b *Header) int {
	count := 0
	for at := range HeaderSize {
		inSum := sumAt <= at && at < setAt
		if !inSum && a[at] != b[at] {
			count++
		}
	}
	return count
}

// CheckExponents holds the recovery packets of a volume to the exponents that its name promises.
// It returns the packets that can be used, and the promise if that stands.
//
// A sound packet is always believed, and one that breaks the promise shows that the volume was
// renamed. A damaged packet may have a wrong exponent. If the volume has as many packets as it
// promises, their order gives the right one. Otherwise the packet is used if its own is possible.
func CheckExponents(found []RecoveryPacket, promised Exponents) ([]RecoveryPacket, Exponents) {
	breaksPromise := func(p RecoveryPacket) bool { return p.Sound && !promised.Contains(int64(p.Exponent)) }
	if slices.ContainsFunc(found, breaksPromise) {
		promised = Exponents{}
	}
	possible := promised
	if promised.Empty() {
		possible = Exponents{End: MaxRecovery}
	}
	complete := int64(len(found)) == promised.Len()

	usable := make([]RecoveryPacket, 0, len(found))
	for i, p := range found {
		if !p.Sound && complete {
			p.Exponent = uint32(promised.Start) + uint32(i)
		}
		if p.Sound || possible.Contains(int64(p.Exponent)) {
			usable = append(usable, p)
		}
	}
	return usable, promised
}
