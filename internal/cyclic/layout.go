package cyclic

import (
	"fmt"
	"slices"

	"github.com/rsmend/rsmend/internal/grs"
)

// A Layout is what Params cannot say of a code. The options of package rsmend document it.
type Layout struct {
	LowestFirst    bool
	ZerosAfterData bool
	Unsent         int
	ByCodeword     bool
}

// Spec returns the code of the symbols that are sent, in their order.
func (l Layout) Spec(p Params) (grs.Spec, error) {
	s, err := p.Spec()
	if err != nil {
		return s, err
	} else if l.Unsent < 0 || l.Unsent >= s.Checks {
		return s, fmt.Errorf("invalid number of unsent parity symbols %d: it must be from 0 to %d", l.Unsent, s.Checks-1)
	}
	f, p := s.Field, p.WithDefaults()
	for i := 0; i < p.K && l.ZerosAfterData; i++ {
		s.Locators[i] = f.Pow(f.Exp(p.RootStep), f.Size()-2-i)
		s.Multipliers[i] = f.Pow(s.Locators[i], p.FirstRoot)
	}
	var unsent []int
	for i := p.N - l.Unsent; i < p.N; i++ {
		unsent = append(unsent, i)
	}
	if s = s.Puncture(unsent); l.LowestFirst {
		slices.Reverse(s.Locators)
		slices.Reverse(s.Multipliers)
		s.ParityFirst = true
	}
	return s, nil
}
