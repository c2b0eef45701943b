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

// Layout yields the offset and the bytes of each packet of a volume that has n recovery packets.
// For each of those it yields nil: see [RecoveryWriter].
//
// The order is par2cmdline's. The main packet and the files' packets come as many times as n has
// bits, spread evenly among the recovery packets. With one file and n = 3, a volume is
//
//	RecvSlic Main FileDesc   RecvSlic IFSC Main   RecvSlic FileDesc IFSC   Creator
func (s *Set) Layout(n int) iter.Seq2[int64, Packet] {
	return func(yield func(int64, Packet) bool) {
		offset := int64(0)
		for p := range s.order(n) {
			if !yield(offset, p) {
				return
			}
			if p == nil {
				offset += s.recoveryLength()
			}
			offset += int64(len(p))
		}
	}
}

func (s *Set) order(n int) iter.Seq[Packet] {
	groups := int64(max(1, n))
	copies := max(1, bits.Len(uint(n)))
	total := int64(copies * len(s.repeated))
	return func(yield func(Packet) bool) {
		for group := range groups {
			if n > 0 && !yield(nil) {
				return
			}
			start := group * total / groups
			end := (group + 1) * total / groups
			for i := start; i < end; i++ {
				if !yield(s.repeated[i%int64(len(s.repeated))]) {
					return
				}
			}
		}
		for _, p := range s.closing {
			if !yield(p) {
				return
			}
		}
	}
}
