package rsmend

// List decoding: every codeword c with d(c, word) ≤ radius, where the distance
// leaves out erased symbols.

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/rsmend/rsmend/decode/list"
	"github.com/rsmend/rsmend/internal/grs"
	"github.com/rsmend/rsmend/internal/keyeq"
)

// DecodeList returns every codeword that differs from word in at most radius
// symbols, erased ones not counted. It is for a word that [Code.Decode] gave up
// on. The nearest come first, and equally near ones are in the order of
// [bytes.Compare]. An empty list is an answer, not an error.
//
// Past half the distance, the list may hold codewords that were never sent, even
// if it has only one entry: let a checksum choose. One error past it, a word has
// about 1e-10 false entries in RS(255,223), but 0.8 in RS(120,110).
//
// word is the symbols that are sent of one codeword, whatever the code's Interleave, and is not
// changed. erasures are offsets in it; if they outnumber the parity, the error
// matches [ErrUncorrectable]. [WithMaxErrors] does not limit the radius.
//
// With e erasures, a radius up to (N−K−e)/2 + 1 is quick for any code,
// though with little parity left the list has tens of thousands of entries. The
// largest is that or [list.MaxRadius](N−e, K), whichever is more, and past it the
// error is a [*list.RadiusError].
func (c *Code) DecodeList(word []byte, erasures []int, radius int) ([][]byte, error) {
	return c.DecodeListContext(context.Background(), word, erasures, radius)
}

// DecodeListContext is [Code.DecodeList], but gives up with an error that matches
// ctx.Err() once ctx is done.
func (c *Code) DecodeListContext(ctx context.Context, word []byte, erasures []int, radius int) ([][]byte, error) {
	s, err := c.newListSearch(word, erasures, radius)
	if err != nil {
		return nil, prefixed(err)
	}
	var codewords [][]byte
	if radius <= s.oneStepRadius() {
		codewords, err = s.bySyndromes(ctx)
	} else {
		codewords, err = s.byInterpolation(ctx, list.WithBackend(c.backend))
	}
	if err != nil {
		return nil, prefixed(err)
	}
	return s.present(codewords), nil
}

// A listSearch is the checked input of one call to DecodeList.
type listSearch struct {
	code     grs.Spec
	word     []byte    // as elements of the field, which differ from stored symbols under DualBasis
	toStored [256]byte // the stored symbol for each element
	erased   []byte    // the locators of the erased positions, each once
	kept     []int     // the other positions, ascending
	radius   int
}

func (c *Code) newListSearch(word []byte, erasures []int, radius int) (*listSearch, error) {
	n := len(c.spec.Locators)
	if len(word) != n {
		return nil, fmt.Errorf("a list is for one codeword of %d bytes, not %d bytes", n, len(word))
	}
	if radius < 0 {
		return nil, fmt.Errorf("radius %d is negative", radius)
	}
	if err := grs.CheckSymbols(c.spec.Field, word, 0); err != nil {
		return nil, err
	}
	var erased [256]bool
	for _, i := range erasures {
		if i < 0 || i >= n {
			return nil, fmt.Errorf("erasure offset %d is outside the %d bytes", i, n)
		}
		erased[i] = true
	}

	s := &listSearch{code: c.spec, word: make([]byte, n), kept: make([]int, 0, n), radius: radius}
	toField, toStored := s.code.Maps()
	s.toStored = *toStored.Tabulate()
	for i, symbol := range word {
		s.word[i] = toField.Of(symbol)
		if erased[i] {
			s.erased = append(s.erased, s.code.Locators[i])
		} else {
			s.kept = append(s.kept, i)
		}
	}
	if len(s.erased) > s.code.Checks {
		return nil, fmt.Errorf("%d erasures for %d parity symbols: %w", len(s.erased), s.code.Checks, ErrUncorrectable)
	}
	return s, nil
}

// oneStepRadius is one error past half the distance that the erasures leave.
func (s *listSearch) oneStepRadius() int { return (s.code.Checks-len(s.erased))/2 + 1 }

// bySyndromes subtracts from the word each pattern of errors that has its syndromes.
func (s *listSearch) bySyndromes(ctx context.Context) ([][]byte, error) {
	f := s.code.Field
	syndromes := keyeq.Syndromes(f, s.code.Locators, s.code.Multipliers, s.word, s.code.Checks)
	var codewords [][]byte
	for pattern := range keyeq.Patterns(f, syndromes, s.code.Locators, s.erased, s.radius) {
		if ctx.Err() != nil {
			break
		}
		codeword := slices.Clone(s.word)
		for j, i := range pattern.Positions {
			codeword[i] ^= f.Div(pattern.Values[j], s.code.Multipliers[i])
		}
		codewords = append(codewords, codeword)
	}
	return codewords, ctx.Err()
}

// byInterpolation scales each symbol so that the codewords become the values of
// the polynomials of degree below K.
func (s *listSearch) byInterpolation(ctx context.Context, backend list.Option) ([][]byte, error) {
	f := s.code.Field
	scales := keyeq.Spreads(f, s.code.Locators)
	for i, v := range s.code.Multipliers {
		scales[i] = f.Mul(scales[i], v)
	}
	var xs, ys []byte
	for _, i := range s.kept {
		xs = append(xs, s.code.Locators[i])
		ys = append(ys, f.Mul(s.word[i], scales[i]))
	}
	messages, err := list.DecodeContext(ctx, f, xs, ys, len(s.word)-s.code.Checks, s.radius, backend)
	if refusal, ok := errors.AsType[*list.RadiusError](err); ok {
		refusal.Max = max(refusal.Max, s.oneStepRadius())
	}
	var codewords [][]byte
	for _, message := range messages {
		codeword := make([]byte, len(s.word))
		for i, x := range s.code.Locators {
			codeword[i] = f.Div(f.Eval(message, x), scales[i])
		}
		codewords = append(codewords, codeword)
	}
	return codewords, err
}

// present turns codewords into stored symbols and sorts them, in place.
func (s *listSearch) present(codewords [][]byte) [][]byte {
	type hit struct {
		codeword []byte
		distance int
	}
	hits := make([]hit, len(codewords))
	for j, codeword := range codewords {
		hits[j].codeword = codeword
		for _, i := range s.kept {
			if codeword[i] != s.word[i] {
				hits[j].distance++
			}
		}
		for i, element := range codeword {
			codeword[i] = s.toStored[element]
		}
	}
	slices.SortFunc(hits, func(a, b hit) int {
		return cmp.Or(cmp.Compare(a.distance, b.distance), bytes.Compare(a.codeword, b.codeword))
	})
	for j, h := range hits {
		codewords[j] = h.codeword
	}
	return codewords
}
