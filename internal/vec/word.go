package vec

import (
	"github.com/rsmend/rsmend/asm"
	"github.com/rsmend/rsmend/gf256"
	"github.com/rsmend/rsmend/internal/keyeq"
)

// wordTables lets the assembly divide: a/b = powers[logs[a] + 255 − logs[b]].
type wordTables struct {
	logs   [256]byte
	powers [2 * 255]byte
}

func newWordTables(f *gf256.Field) *wordTables {
	t := new(wordTables)
	for a := range t.logs {
		t.logs[a] = byte(f.Log(byte(a)))
	}
	for i := range t.powers {
		t.powers[i] = f.Exp(i - 255)
	}
	return t
}

// A Word is the memory in which one word's key equation is solved.
type Word struct {
	current  [1 + wordRows]Row // the first stays zero
	previous [256/Lanes + wordRows]Row
	keyeq.Workspace
}

// wordRows holds a locator and its product with the syndromes.
const wordRows = 2 * 256 / Lanes

// SolveWord is keyeq's BerlekampMassey, which is its pure-Go form. It works in the
// field's own representation.
func (u *Unit) SolveWord(w *Word, syndromes, erased []byte) (locator, evaluator []byte, ok bool) {
	r := len(syndromes)
	need(keyeq.MaxSyndromes, r)
	need(r, len(erased))
	if u.generic() {
		return w.BerlekampMassey(u.Field, syndromes, erased)
	}
	limit := (r + len(erased)) / 2
	size := (limit + r + u.width) &^ (u.width - 1)
	current, previous := Bytes(w.current[1:])[:size], Bytes(w.previous[:])
	clear(current)
	clear(previous[256-r : 256])
	current[0] = 1
	copy(current[limit+1:], syndromes)
	erasedAt := &current[0] // any address will do for none
	if len(erased) > 0 {
		erasedAt = &erased[0]
	}
	length := asm.WordMassey(u.isa, &current[0], &previous[256], size, limit, r, erasedAt, len(erased),
		u.Multiples.at(0), &u.word.logs[0], &u.word.powers[0])
	if length > limit {
		return nil, nil, false
	}
	return current[:length+1], current[limit+1:][:length], true
}
