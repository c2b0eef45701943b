package grs

// Trying many patterns of erasures on one word, a pattern to a lane.

import "github.com/rsmend/rsmend/internal/vec"

// Patterns are the erasures of each lane: so many names of positions, and then zeros.
type Patterns struct {
	Names  [maxWord + 2]row
	Counts row
}

// Name returns how a position is written in Patterns.
func (c *Code) Name(position int) byte { return c.tile.workLocators[position] }

// Spec returns the code, which the caller must not change.
func (c *Code) Spec() Spec { return c.spec }

// Broadcast returns the syndromes of a word in every lane, or nil if it is a codeword.
func (c *Code) Broadcast(s *Scratch, word []byte, stride int) (syndromes []row) {
	for _, x := range c.syndromesOf(s, word, stride) {
		syndromes = append(syndromes, vec.Splat(c.unit.ToWork.Of(x)))
	}
	return syndromes
}

// Try decodes under the patterns of the first so many lanes, none longer than the checks, and
// yields the fixes of each that succeeds, in order, until the next.
func (c *Code) Try(s *Scratch, syndromes []row, p *Patterns, used int, yield func(lane int, fixes []Fix) bool) {
	most := byte(0)
	for _, count := range p.Counts {
		most = max(most, count)
	}
	copy(s.current[:], syndromes)
	e := c.solveTile(s, &tile{&s.current, ^uint64(0), erasedRows{p.Names[:most], &p.Counts}})
	for solved := ^e.failed << (lanes - used) >> (lanes - used); solved != 0; solved &= solved - 1 {
		lane, fixes := vec.Lowest(solved), s.fixes[:0]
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
