package format

// From packets to a Set.

import (
	"crypto/md5"
	"slices"
)

// A LostError names a packet that a set cannot do without, and of which there is no sound copy.
type LostError string

func (e LostError) Error() string { return "no copy of " + string(e) + " is left" }

// ErrNoMain reports a set that has lost its main packet.
const ErrNoMain = LostError("the set's main packet")

// Sets returns the IDs of the sets that have a main packet, in the order in which those were found.
func (inv *Inventory) Sets() []Digest {
	var ids []Digest
	for _, p := range inv.packets {
		h := p.Header()
		if p.isMainOf(h.Set()) {
			ids = append(ids, h.Set())
		}
	}
	return ids
}

func (p Packet) isMainOf(set Digest) bool {
	h := p.Header()
	return h.Kind() == MainKind && h.Set() == set && md5.Sum(p.Body()) == set
}

// Describe returns one of the Sets. The error is a [LostError] if a packet is lacking. Any other
// says that the set breaks the rules or the limits.
func (inv *Inventory) Describe(id Digest) (*Set, error) {
	i := slices.IndexFunc(inv.packets, func(p Packet) bool { return p.isMainOf(id) })
	if i < 0 {
		return nil, ErrNoMain
	}
	mainPacket := inv.packets[i]
	body, err := readMain(mainPacket.Body())
	if err != nil {
		return nil, err
	}
	s := &Set{ID: id, SliceSize: body.sliceSize, repeated: []Packet{mainPacket}}
	packets := inv.packetsOf(id)
	for i, fileID := range body.files {
		f := &FileDesc{ID: fileID, Sliced: i < body.sliced}
		if err := s.readFilePackets(f, packets); err != nil {
			return nil, err
		}
		s.Files = append(s.Files, f)
	}
	if err := s.CheckSlices(); err != nil {
		return nil, err
	}
	s.readSetPackets(packets)
	return s, nil
}

// A packetIndex has the describing packets of one set, by their kind and then by the ID of the
// file or the set that they are about.
type packetIndex map[Kind]map[Digest]Packet

func (inv *Inventory) packetsOf(set Digest) packetIndex {
	index := packetIndex{}
	for _, p := range inv.packets {
		h := p.Header()
		if h.Set() != set {
			continue
		}
		kind := h.Kind()
		switch {
		case kind.isAboutSet():
			index.add(set, p)
		case kind.isAboutFile() && len(p.Body()) >= md5.Size:
			index.add(Digest(p.Body()), p)
		}
	}
	return index
}

func (x packetIndex) add(subject Digest, p Packet) {
	h := p.Header()
	if x[h.Kind()] == nil {
		x[h.Kind()] = map[Digest]Packet{}
	}
	x[h.Kind()][subject] = p
}

// take removes a packet and returns it, or nil. A main packet that lists one file twice thus
// lacks a description the second time, and cannot make a set larger than its packets.
func (x packetIndex) take(kind Kind, subject Digest) Packet {
	p := x[kind][subject]
	delete(x[kind], subject)
	return p
}

func (s *Set) readFilePackets(f *FileDesc, packets packetIndex) error {
	for _, row := range fileKinds {
		p := packets.take(row.kind, f.ID)
		if p == nil && row.ifLost != nil {
			return row.ifLost
		}
		if p == nil {
			continue
		}
		if err := row.read(s, f, p.Body()[md5.Size:]); err != nil {
			return err
		}
		s.repeated = append(s.repeated, p)
	}
	return nil
}

// readSetPackets also makes new packets in the place of those that are lost.
func (s *Set) readSetPackets(packets packetIndex) {
	for _, row := range setKinds {
		p := packets.take(row.kind, s.ID)
		if p == nil {
			s.writeSetPacket(row)
			continue
		}
		row.read(s, p.Body())
		s.closing = append(s.closing, p)
	}
}
