package format

// Restoring a describing packet of which every copy is damaged. Rot seldom strikes two copies at
// the same offset, so the commonest value of each byte is most likely right. The packet's MD5
// then says whether it is: a vote can fail, but cannot make a wrong packet.

import (
	"math/bits"
	"slices"
)

// Vote adds the describing packets that can be restored from their damaged copies. Call it after
// the last Scan.
func (inv *Inventory) Vote() error {
	e := election{budget: maxVoteBytes}
	for _, copies := range inv.damagedCopies() {
		length := int(copies[0].header.Length())
		if !e.spend(len(copies) * length) {
			break
		}
		ballots, err := readCopies(copies, length)
		if err != nil {
			return err
		}
		p, ok := e.elect(ballots)
		if !ok {
			continue
		}
		h := p.Header()
		if !h.Kind().describes() {
			continue
		}
		if err := inv.hold(p); err != nil {
			return err
		}
	}
	return nil
}

// damagedCopies groups the notes that may be copies of one lost packet: those whose headers have
// the same MD5 and length. The groups are in the order of their first notes.
func (inv *Inventory) damagedCopies() [][]*note {
	type identity struct {
		sum    Digest
		length uint64
	}
	var groups [][]*note
	groupOf := map[identity]int{}
	for i := range inv.notes {
		n := &inv.notes[i]
		if !inv.mayVote(n) {
			continue
		}
		id := identity{n.header.sum(), n.header.Length()}
		group, ok := groupOf[id]
		if !ok {
			group = len(groups)
			groupOf[id] = group
			groups = append(groups, nil)
		}
		if len(groups[group]) < maxVoters {
			groups[group] = append(groups[group], n)
		}
	}
	return groups
}

// mayVote reports whether a note could be a damaged copy of a describing packet that is not held.
func (inv *Inventory) mayVote(n *note) bool {
	if n.sound || inv.held[n.header.sum()] {
		return false
	}
	return n.header.Kind() != RecoveryKind && n.header.Fits(maxDescribingPacket)
}

func readCopies(copies []*note, length int) ([]Packet, error) {
	ballots := make([]Packet, len(copies))
	for i, n := range copies {
		ballots[i] = make(Packet, length)
		if err := readPadded(n.volume.data, ballots[i], n.offset); err != nil {
			return nil, err
		}
	}
	return ballots, nil
}

// An election is all the votes of one inventory, which share a budget.
type election struct {
	budget int // the bytes that may still be read or hashed; negative once it is spent
}

func (e *election) spend(bytes int) (affordable bool) {
	e.budget -= bytes
	return e.budget >= 0
}

// A tie is a byte for which two values have the most votes.
type tie struct {
	at         int
	difference byte // XOR with it turns either value into the other
}

// elect returns a sound packet, if the ballots make one. They all have the same length.
func (e *election) elect(ballots []Packet) (Packet, bool) {
	p := slices.Clone(ballots[0])
	copy(p, Magic)
	var ties []tie
	for at := setAt; at < len(p); at++ {
		winner, runnerUp := tally(ballots, at)
		p[at] = winner
		if runnerUp != winner {
			ties = append(ties, tie{at, winner ^ runnerUp})
		}
	}

	// Try every way to settle the ties. In the order of a Gray code, each differs from the last
	// in one tie: that of the lowest set bit of its number.
	for try := 1; !p.sound(); try++ {
		affordable := e.spend(len(p))
		if !affordable || len(ties) > maxTies || try == 1<<len(ties) {
			return nil, false
		}
		t := ties[bits.TrailingZeros(uint(try))]
		p[t.at] ^= t.difference
	}
	return p, true
}

// tally returns the commonest value of one byte, and another that is as common. If there is no
// such other, it returns the winner twice.
func tally(ballots []Packet, at int) (winner, runnerUp byte) {
	var votes [256]uint8
	for _, ballot := range ballots {
		votes[ballot[at]]++
	}
	winner = ballots[0][at]
	runnerUp = winner
	for _, ballot := range ballots {
		value := ballot[at]
		switch {
		case votes[value] > votes[winner]:
			winner = value
			runnerUp = value
		case votes[value] == votes[winner] && value != winner:
			runnerUp = value
		}
	}
	return winner, runnerUp
}
