package vec

import (
	"github.com/rsmend/rsmend/asm"
	"github.com/rsmend/rsmend/internal/keyeq"
)

// wordTables lets the assembly divide: map log a + 255 − log b of powers multiplies by a/b.
type wordTables struct {
	logs   [256]uint16 // in bytes of powers
	powers Table
	short  *byte // see the kernel; nil in an odd field
}

func (u *Unit) newWordTables() *wordTables {
	t, powers := new(wordTables), make([]Map, 2*255)
	for i := range powers {
		powers[i] = Times(u.Field, u.Field.Exp(i-255))
	}
	if !u.generic() {
		t.powers = u.NewTable(powers)
	}
	for a := 1; a < len(t.logs); a++ {
		t.logs[a] = uint16(max(0, u.Field.Log(byte(a))) * t.powers.size)
	}
	if !u.oddField {
		short := make([]byte, Lanes)
		for l := range short {
			short[l] = byte(l - 1)
		}
		t.short = &append(short, u.NewTable([]Map{Identity, u.ToWork, u.FromWork}).packed...)[0]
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
		u.Multiples.at(0), &u.word.logs[0], u.word.powers.at(0), u.word.short)
	if length > limit {
		return nil, nil, false
	}
	return current[:length+1], current[limit+1:][:length], true
}
