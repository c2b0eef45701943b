package format

// From a Set to the packets of its volumes.

import (
	"crypto/md5"
	"iter"
	"math/bits"
)

// Encode sets the ID of a new set, and makes its describing packets. It does not check them: see
// [Set.CheckSize].
//
// Neither the ID nor the length of any packet depends on a Sum or on the values of Checksums. So
// volumes can be laid out before the files are read, if the set is encoded again afterwards.
func (s *Set) Encode() {
	body := writeMain(s)
	s.ID = md5.Sum(body)
	s.repeated = []Packet{NewPacket(s.ID, MainKind, body)}
	for _, f := range s.Files {
		for _, row := range fileKinds {
			rest := row.write(f)
			if rest == nil {
				continue
			}
			body = append(body[:0], f.ID[:]...)
			body = append(body, rest...)
			s.repeated = append(s.repeated, NewPacket(s.ID, row.kind, body))
		}
	}
	s.closing = nil
	for _, row := range setKinds {
		s.writeSetPacket(row)
	}
}

// CheckSize returns an error if a set that has been encoded is too large to be read again.
func (s *Set) CheckSize() error {
	size := maxClosingBytes
	for _, p := range s.repeated {
		size += len(p)
	}
	if size > maxDescription {
		return errTooLarge
	}
	return nil
}

func (s *Set) writeSetPacket(row setKind) {
	if body := row.write(s); body != nil {
		s.closing = append(s.closing, NewPacket(s.ID, row.kind, body))
	}
}

// A Slot is what goes at some offset of a volume.
type Slot struct {
	Recovery bool   // a recovery packet goes here, which a [RecoveryWriter] is to write
	Packet   Packet // otherwise, the describing packet that does
}

// Layout yields the offset and the slot of each packet of a volume that has n recovery packets.
//
// The order is par2cmdline's. The main packet and the files' packets come as many times as n has
// bits, spread evenly among the recovery packets. With one file and n = 3, a volume is
//
//	RecvSlic Main FileDesc   RecvSlic IFSC Main   RecvSlic FileDesc IFSC   Creator
func (s *Set) Layout(n int) iter.Seq2[int64, Slot] {
	return func(yield func(int64, Slot) bool) {
		offset := int64(0)
		for slot := range s.order(n) {
			if !yield(offset, slot) {
				return
			}
			if slot.Recovery {
				offset += s.recoveryLength()
			} else {
				offset += int64(len(slot.Packet))
			}
		}
	}
}

func (s *Set) order(n int) iter.Seq[Slot] {
	groups := int64(max(1, n))
	copies := max(1, bits.Len(uint(n)))
	total := int64(copies * len(s.repeated))
	return func(yield func(Slot) bool) {
		for group := range groups {
			if n > 0 && !yield(Slot{Recovery: true}) {
				return
			}
			start := group * total / groups
			end := (group + 1) * total / groups
			for i := start; i < end; i++ {
				p := s.repeated[i%int64(len(s.repeated))]
				if !yield(Slot{Packet: p}) {
					return
				}
			}
		}
		for _, p := range s.closing {
			if !yield(Slot{Packet: p}) {
				return
			}
		}
	}
}
