package par2

// Making use of damaged packets. Those that describe the set come in many copies, which vote
// byte by byte. A recovery packet has one, and only its header is put right here.

import (
	"cmp"
	"math/bits"
	"slices"
)

const (
	mostVoters = 15
	// mostTies bounds the bytes for which both of two values are tried.
	mostTies = 8
	// voteBudget bounds the bytes that are read and hashed for votes.
	voteBudget = 1 << 30
)

// vote keeps the packets that their damaged copies agree on.
func (inv *inventory) vote(files *opener) error {
	type key struct {
		sum    digest
		length uint64
	}
	copies, budget := map[key][]*note{}, voteBudget
	var keys []key
	for i := range inv.notes {
		n := &inv.notes[i]
		k := key{n.sum(), n.length()}
		if n.sound || n.kind() == recoveryKind || inv.seen[k.sum] || !n.fits(headerSize+maxBody) || len(copies[k]) == mostVoters {
			continue
		}
		if copies[k] = append(copies[k], n); len(copies[k]) == 1 {
			keys = append(keys, k)
		}
	}
	for _, k := range keys {
		if budget -= len(copies[k]) * int(k.length); budget < 0 {
			break
		}
		var ballots []packet
		for _, n := range copies[k] {
			ballots = append(ballots, make(packet, k.length))
			if err := files.read(&n.volume.source, ballots[len(ballots)-1], n.offset); err != nil {
				return err
			}
		}
		if p, ok := elect(ballots, &budget); ok {
			if h := p.header(); h.kind().describes() {
				if err := inv.keep(p); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// elect returns a sound packet, if the ballots make one.
func elect(ballots []packet, budget *int) (packet, bool) {
	type tie struct {
		at         int
		difference byte
	}
	p, ties := slices.Clone(ballots[0]), []tie(nil)
	copy(p, magic)
	for at := setAt; at < len(p); at++ {
		var votes [256]uint8
		rival := p[at]
		for _, b := range ballots {
			votes[b[at]]++
		}
		for _, b := range ballots {
			if votes[b[at]] > votes[p[at]] {
				p[at], rival = b[at], b[at]
			} else if votes[b[at]] == votes[p[at]] && b[at] != p[at] {
				rival = b[at]
			}
		}
		if rival != p[at] {
			ties = append(ties, tie{at, rival ^ p[at]})
		}
	}
	// Each try differs from the last in one tie.
	for try := 1; !p.sound(); try++ {
		if *budget -= len(p); len(ties) > mostTies || try == 1<<len(ties) || *budget < 0 {
			return nil, false
		}
		t := ties[bits.TrailingZeros(uint(try))]
		p[t.at] ^= t.difference
	}
	return p, true
}

// A recovery is a recovery slice.
type recovery struct {
	exponent uint32
	place
	sound bool
}

// findRecovery sets s.recovery, and the exponents that each volume should have.
func (s *set) findRecovery(notes []note) {
	model, byVolume := newHeader(s.id, recoveryKind, 4+s.sliceSize), map[*volume][]recovery{}
	for i := range notes {
		n, wrong := &notes[i], 0
		for at, b := range model[:headerSize] {
			if n.header[at] != b && (at < sumAt || at >= setAt) {
				wrong++
			}
		}
		// Another kind of packet differs in its length too, and another set in more than this.
		if wrong == 0 || !n.sound && wrong <= 6 {
			byVolume[n.volume] = append(byVolume[n.volume], recovery{n.exponent(), place{&n.volume.source, n.offset + recoveryAt}, n.sound})
		} else if n.sound && n.kind() != recoveryKind && n.set() == s.id {
			s.others = append(s.others, *n)
		}
	}
	for _, v := range s.volumes {
		found := byVolume[v]
		_, promised, _ := parseName(v.path)
		if slices.ContainsFunc(found, func(r recovery) bool { return r.sound && !among(promised, r.exponent) }) {
			promised = nil // it has been renamed
		}
		for i, r := range found {
			if !r.sound && len(found) == len(promised) {
				r.exponent = promised[i]
			}
			if r.sound || promised == nil && r.exponent < maxRecovery || among(promised, r.exponent) {
				s.recovery, v.exponents = append(s.recovery, r), append(v.exponents, r.exponent)
			}
		}
		if promised != nil {
			v.damaged, v.exponents = v.damaged || len(found) < len(promised), promised
		}
	}
	slices.SortStableFunc(s.recovery, func(a, b recovery) int {
		return cmp.Or(cmp.Compare(a.exponent, b.exponent), cmp.Compare(b.rank(), a.rank()))
	})
	s.recovery = slices.CompactFunc(s.recovery, func(a, b recovery) bool { return a.exponent == b.exponent })
	s.recovery = s.recovery[:min(len(s.recovery), maxRecovery)]
}

func (r recovery) rank() int {
	if r.sound {
		return 1
	}
	return 0
}

func (s *set) soundRecovery() []recovery {
	return slices.DeleteFunc(slices.Clone(s.recovery), func(r recovery) bool { return !r.sound })
}
