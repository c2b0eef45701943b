// Package soft decodes a frame past half the distance, by erasing the symbols that are doubtful.
package soft

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/rsmend/rsmend/internal/grs"
	"github.com/rsmend/rsmend/internal/vec"
)

// A Search is one call. Its frame has been checked.
type Search struct {
	Code               *grs.Frames
	Depth              int
	Frame, Reliability []byte
	Trials             int
	Accept             func([]byte) bool

	n, r     int
	odds     odds
	left     int // trials
	work     []byte
	words    []word
	scratch  *grs.Scratch
	patterns *grs.Patterns
	done     bool
}

// A word has its best candidate applied in the search's work.
type word struct {
	index     int
	syndromes []vec.Row
	order     []int // positions, the least reliable first
	rng       rand.PCG

	best     []grs.Fix
	cost     int
	found    bool // there is a best
	sure     bool // chance would hardly give it
	steps    int  // of erasing in order that are done
	tiles    int  // of random trials
	evidence int  // how many words were sure when a burst was last looked for
	rejected map[uint64]bool
}

var patterns = sync.Pool{New: func() any { return new(grs.Patterns) }}

// Run repairs the frame and returns how many bytes it changed, or leaves it and returns false.
func (s *Search) Run() (changed int, ok bool) {
	spec := s.Code.Spec()
	s.n, s.r, s.left = len(spec.Locators), spec.Checks, s.Trials
	s.odds = newOdds(spec, s.Trials, s.Depth)
	s.scratch, s.patterns = grs.GetScratch(), patterns.Get().(*grs.Patterns)
	defer s.scratch.Release()
	defer patterns.Put(s.patterns)

	s.decodeHard()
	for s.judge(); !s.done && s.left > 0; {
		before := s.left
		for i := range s.words {
			if w := &s.words[i]; !w.sure && !s.done && s.left > 0 {
				s.tryMore(w)
			}
		}
		if s.left == before {
			break
		}
	}
	if !s.done {
		return 0, false
	}
	for at, b := range s.work {
		if s.Frame[at] != b {
			s.Frame[at], changed = b, changed+1
		}
	}
	return changed, true
}

func (s *Search) decodeHard() {
	s.work, s.words = bytes.Clone(s.Frame), make([]word, s.Depth)
	counts := make([]int, s.Depth)
	_, _ = s.Code.Decode(s.work, nil, counts) // the frame has been checked
	for i := range s.words {
		w := &s.words[i]
		w.index, w.found = i, counts[i] >= 0
		for position := 0; position < s.n && counts[i] > 0; position++ {
			if at := position*s.Depth + i; s.work[at] != s.Frame[at] {
				w.best = append(w.best, grs.Fix{Position: byte(position), Value: s.work[at] ^ s.Frame[at]})
			}
		}
		w.cost, w.sure = s.cost(w, w.best), counts[i] == 0 || w.found && s.trusts(len(w.best), 0, len(w.best))
	}
}

// trusts reports whether a word's search may end at a candidate. A frame of one word with a
// checksum has only that to satisfy.
func (s *Search) trusts(changed, erased, errors int) bool {
	return (s.Accept == nil || s.Depth > 1) && s.odds.rare(changed, erased, errors)
}

// cost is the soft distance.
func (s *Search) cost(w *word, fixes []grs.Fix) (sum int) {
	for _, f := range fixes {
		sum += 1 + int(s.Reliability[int(f.Position)*s.Depth+w.index])
	}
	return sum
}

func (s *Search) toggle(w *word, fixes []grs.Fix) {
	for _, f := range fixes {
		s.work[int(f.Position)*s.Depth+w.index] ^= f.Value
	}
}

// judge sets done if the work is the answer.
func (s *Search) judge() {
	if s.Accept == nil {
		s.done = !slices.ContainsFunc(s.words, func(w word) bool { return !w.sure })
	} else {
		s.done = !slices.ContainsFunc(s.words, func(w word) bool { return !w.found }) && s.Accept(s.work)
	}
}

// tryMore runs one tile of trials on a word.
func (s *Search) tryMore(w *word) {
	if w.syndromes == nil {
		w.syndromes, w.rejected = s.Code.Broadcast(s.scratch, s.Frame[w.index:], s.Depth), map[uint64]bool{}
		w.order = s.byDoubt(w, func(int) int { return 0 })
		w.rng.Seed(uint64(w.index), 1)
	}
	used := s.nextPatterns(w, min(s.left, vec.Lanes))
	s.left -= used
	s.Code.Try(s.scratch, w.syndromes, s.patterns, used, func(lane int, fixes []grs.Fix) bool {
		s.consider(w, lane, fixes)
		return !s.done && !w.sure
	})
}

// consider judges a candidate beside the best of the other words, and keeps it if it is better.
func (s *Search) consider(w *word, lane int, fixes []grs.Fix) {
	erased, errors, key := int(s.patterns.Counts[lane]), len(fixes), uint64(0)
	var isErased [256]bool
	for k := range erased {
		isErased[s.patterns.Names[k][lane]] = true
	}
	for _, f := range fixes {
		if isErased[s.Code.Name(int(f.Position))] {
			errors--
		}
		mixed := (uint64(f.Position)<<8 | uint64(f.Value)) * 0x9e3779b97f4a7c15
		key += (mixed ^ mixed>>29) * mixed
	}
	sure, cost := s.trusts(len(fixes), erased, errors), s.cost(w, fixes)
	if !sure && (s.Accept == nil || w.rejected[key]) {
		return
	}
	better := sure || !w.found || cost < w.cost
	s.toggle(w, w.best)
	s.toggle(w, fixes)
	w.found, w.sure = true, sure
	if s.judge(); better || s.done {
		w.best, w.cost = append(w.best[:0], fixes...), cost
	} else {
		s.toggle(w, fixes)
		s.toggle(w, w.best)
	}
	// Near codewords come up again and again. In a frame of several, the others may yet change.
	if s.Depth == 1 && len(w.rejected) < 1<<12 {
		w.rejected[key] = true
	}
}
