package grs

// Trying many patterns of erasures on one word, for package soft. Every lane of a tile gets the
// same syndromes, and erasures of its own.

import "github.com/rsmend/rsmend/internal/vec"

// Patterns are the erasures of each lane. Lane l erases the positions whose names are in
// Names[k][l], for k below Counts[l]. After those it has zeros.
type Patterns struct {
	Names  [maxWord + 2]row // with room to write past the longest pattern
	Counts row              // none is more than the checks
}

// Name returns how a position is written in Patterns, which is as its working locator.
func (c *Code) Name(position int) byte { return c.tile.workLocators[position] }

// Broadcast returns the syndromes of a word in every lane, or nil if it is a codeword. The
// word's symbols are stride bytes apart.
func (c *Code) Broadcast(s *Scratch, word []byte, stride int) (syndromes []row) {
	for _, x := range c.syndromesOf(s, word, stride) {
		syndromes = append(syndromes, vec.Splat(c.unit.ToWork.Of(x)))
	}
	return syndromes
}

// Try decodes the word whose syndromes Broadcast gave, under the patterns of the first so many
// lanes. For each that succeeds, in order, it yields the fixes, which hold only during that
// call. It stops if yield returns false.
func (c *Code) Try(s *Scratch, syndromes []row, p *Patterns, used int, yield func(lane int, fixes []Fix) bool) {
	most := byte(0)
	for _, count := range p.Counts {
		most = max(most, count)
	}
	copy(s.current[:], syndromes)
	t := tile{moments: &s.current, dirty: firstLanes(lanes), erased: erasedRows{p.Names[:most], &p.Counts}}
	e := c.solveTile(s, &t)
	for solved := firstLanes(used) &^ e.failed; solved != 0; solved &= solved - 1 {
		lane := vec.Lowest(solved)
		fixes := s.fixes[:0]
		for k := range e.values {
			if value := e.values[k][lane]; value != 0 {
				fixes = append(fixes, Fix{c.tile.position[e.locators[k][lane]], value})
			}
		}
		if !yield(lane, fixes) {
			return
		}
	}
}
