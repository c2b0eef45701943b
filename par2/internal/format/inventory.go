package format

import (
	"errors"
	"io"
	"slices"

	"github.com/rsmend/rsmend/internal/interval"
)

var errTooLarge = errors.New("its packets describe more than 32 MiB of names and checksums")

// An Inventory is what some volumes hold, of any number of sets. The zero value is empty.
//
// Sound describing packets are held in memory, each once however many copies there are. Of every
// other packet, whether it is a recovery packet, unknown or damaged, there is only a note of
// where it lies. Names play no part: a packet belongs to the set whose ID it has.
type Inventory struct {
	packets []Packet        // in the order in which they were found
	held    map[Digest]bool // the MD5s of packets
	size    int             // the bytes of packets; at most maxDescription, until there is an error
	notes   []note          // by volume and offset; at most maxNotes, and later ones are dropped
	buffer  []byte          // is lent to the volumeReader of each scan
}

// A note is the place of what looks like a packet.
type note struct {
	header Header
	sound  bool
	volume *VolumeScan
	offset int64
}

// hold copies a sound describing packet, unless it is there already.
func (inv *Inventory) hold(p Packet) error {
	if inv.held[p.sum()] {
		return nil
	}
	inv.size += len(p)
	if inv.size > maxDescription {
		return errTooLarge
	}
	if inv.held == nil {
		inv.held = map[Digest]bool{}
	}
	inv.held[p.sum()] = true
	inv.packets = append(inv.packets, slices.Clone(p))
	return nil
}

// Empty reports whether nothing was found that is surely a packet, even a damaged one.
func (inv *Inventory) Empty() bool {
	isPacket := func(n note) bool { return n.header.hasMagic() }
	return len(inv.packets) == 0 && !slices.ContainsFunc(inv.notes, isPacket)
}

// UnknownPackets returns where each volume has sound packets of a set that mean nothing here.
// Another program may need them, so whoever writes a volume again should copy them.
func (inv *Inventory) UnknownPackets(s *Set) map[*VolumeScan][]interval.Interval[int64] {
	found := map[*VolumeScan][]interval.Interval[int64]{}
	for i := range inv.notes {
		n := &inv.notes[i]
		if n.sound && n.header.Set() == s.ID && n.header.Kind() != RecoveryKind {
			found[n.volume] = append(found[n.volume], interval.At(n.offset, int64(n.header.Length())))
		}
	}
	return found
}

// A VolumeScan is what a scan found in a volume. The zero value is for a volume of no bytes.
type VolumeScan struct {
	Recognized bool // it begins with a header, perhaps a damaged one

	data       io.ReaderAt
	size       int64
	soundBytes int64          // in sound packets, of any set
	packets    map[Digest]int // how many of those each set has, for at most maxSetsCounted
}

func (v *VolumeScan) count(sound *Header) {
	v.soundBytes += int64(sound.Length())
	if len(v.packets) < maxSetsCounted || v.packets[sound.Set()] > 0 {
		v.packets[sound.Set()]++
	}
}

// Packets returns how many sound packets of a set the volume has.
func (v *VolumeScan) Packets(set Digest) int { return v.packets[set] }

// HasPackets reports whether it has a sound packet of any set.
func (v *VolumeScan) HasPackets() bool { return len(v.packets) > 0 }

// HasOtherThan reports whether it has a sound packet of any set but one.
func (v *VolumeScan) HasOtherThan(set Digest) bool {
	if v.packets[set] > 0 {
		return len(v.packets) > 1
	}
	return len(v.packets) > 0
}

// Damage returns how many of its bytes lie in no sound packet.
func (v *VolumeScan) Damage() int64 { return v.size - v.soundBytes }

// Sound reports whether it is sound packets from end to end, and at least one.
func (v *VolumeScan) Sound() bool { return v.size > 0 && v.Damage() == 0 }
