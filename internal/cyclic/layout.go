package cyclic

import (
	"fmt"
	"slices"

	"github.com/rsmend/rsmend/internal/grs"
)

// A Layout is what Params cannot say of a code. Each field is an option of package rsmend.
type Layout struct {
	LowestFirst    bool // a word is sent backwards, so its parity comes first
	ZerosAfterData bool // a shortened code lacks the degrees between data and parity, not the highest
	Unsent         int  // so many parity symbols, of the lowest degrees, are left out
	ByCodeword     bool // as frame.Shape.Words; the code is the same
}

// Spec returns the code of the symbols that are sent, in their order.
func (l Layout) Spec(p Params) (grs.Spec, error) {
	s, err := p.Spec()
	if err != nil {
		return s, err
	}
	if l.Unsent < 0 || l.Unsent >= s.Checks {
		return s, fmt.Errorf("invalid number of unsent parity symbols %d: it must be from 0 to %d", l.Unsent, s.Checks-1)
	}
	p = p.WithDefaults()

	if l.ZerosAfterData {
		fullLength := s.Field.Size() - 1
		for i := range p.K {
			s.Locators[i], s.Multipliers[i] = p.term(s.Field, fullLength-1-i)
		}
	}

	var unsent []int
	for i := p.N - l.Unsent; i < p.N; i++ {
		unsent = append(unsent, i)
	}
	s = s.Puncture(unsent)

	if l.LowestFirst {
		slices.Reverse(s.Locators)
		slices.Reverse(s.Multipliers)
		s.ParityFirst = true
	}
	return s, nil
}
