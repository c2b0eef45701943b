package vec

// Berlekamp-Massey for one word, with a coefficient in each lane. See gen/kernel/word.go.

import (
	"github.com/rsmend/rsmend/asm"
	"github.com/rsmend/rsmend/internal/keyeq"
)

// mapOfOne is the number of the map that multiplies by 1, in wordTables.powers.
const mapOfOne = 255

// wordTables lets the assembly divide: map mapOfOne + log a − log b of powers multiplies by a/b.
type wordTables struct {
	logs   [256]uint16 // in bytes of powers
	powers Table       // empty for pure Go

	// short lets AVX-512 keep a short problem in registers. It is a row whose lane l holds
	// l−1, and then the maps Identity, ToWork and FromWork. It is nil in an odd field.
	short *byte
}

func (u *Unit) newWordTables() *wordTables {
	t := new(wordTables)
	powers := make([]Map, 2*mapOfOne)
	for i := range powers {
		powers[i] = Times(u.Field, u.Field.Exp(i-mapOfOne))
	}
	if !u.generic() {
		t.powers = u.NewTable(powers)
	}
	for a := 1; a < len(t.logs); a++ {
		log := max(0, u.Field.Log(byte(a))) // in a small field, other bytes than 0 have none
		t.logs[a] = uint16(log * t.powers.size)
	}
	if !u.oddField {
		short := make([]byte, Lanes)
		for l := range short {
			short[l] = byte(l - 1)
		}
		maps := u.NewTable([]Map{Identity, u.ToWork, u.FromWork})
		short = append(short, maps.packed...)
		t.short = &short[0]
	}
	return t
}

// A Word is the memory in which one word's key equation is solved.
type Word struct {
	current         [1 + wordRows]Row // the first stays zero, and is shifted in by a product with x
	previous        [headroom/Lanes + wordRows]Row
	keyeq.Workspace // for pure Go
}

const (
	// wordRows holds a locator and its product with the syndromes.
	wordRows = 2 * (keyeq.MaxSyndromes + 1) / Lanes

	// headroom is the bytes before the start of previous, which moves down by one at each step.
	headroom = keyeq.MaxSyndromes + 1
)

// SolveWord is keyeq's BerlekampMassey, which is its pure-Go form. It works in the
// field's own representation.
func (u *Unit) SolveWord(w *Word, syndromes, erased []byte) (locator, evaluator []byte, ok bool) {
	r := len(syndromes)
	need(keyeq.MaxSyndromes, r)
	need(r, len(erased))
	if u.generic() {
		return w.BerlekampMassey(u.Field, syndromes, erased)
	}

	// current is limit+1 coefficients of the locator and then r syndromes, in whole vectors.
	limit := (r + len(erased)) / 2
	size := (limit + r + u.width) &^ (u.width - 1)
	current := Bytes(w.current[1:])[:size]
	previous := Bytes(w.previous[:])
	clear(current)
	clear(previous[headroom-r : headroom])
	current[0] = 1
	copy(current[limit+1:], syndromes)
	erasedAt := &current[0] // any address will do for none
	if len(erased) > 0 {
		erasedAt = &erased[0]
	}
	length := asm.WordMassey(u.isa, &current[0], &previous[headroom], size, limit, r, erasedAt, len(erased),
		u.Multiples.at(0), &u.word.logs[0], u.word.powers.at(0), u.word.short)
	if length > limit {
		return nil, nil, false
	}
	return current[:length+1], current[limit+1:][:length], true
}
