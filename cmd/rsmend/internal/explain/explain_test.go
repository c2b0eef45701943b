package explain_test

import (
	"bytes"
	"errors"
	"slices"
	"testing"

	"github.com/rsmend/rsmend/cmd/rsmend/internal/explain"
	"github.com/rsmend/rsmend/internal/cyclic"
)

// trace decodes a word of RS(7,3) over GF(8).
func trace(t *testing.T, word []byte, erasures ...int) *explain.Trace {
	code, err := cyclic.Params{N: 7, K: 3, Poly: 0xb, FirstRoot: 1}.Spec()
	if err != nil {
		t.Fatal(err)
	}
	trace, err := explain.Decode(code, explain.BerlekampMassey, word, erasures)
	if err != nil {
		t.Fatal(err)
	}
	return trace
}

func TestTwoErrors(t *testing.T) {
	got := trace(t, []byte{1, 5, 4, 6, 2, 1, 4})
	if got.Reached != explain.Done {
		t.Fatalf("it stops at stage %d, want Done", got.Reached)
	}
	if want := []int{1, 4}; !slices.Equal(got.Positions, want) {
		t.Errorf("the positions are %v, want %v", got.Positions, want)
	}
	if want := []byte{1, 3, 4, 6, 6, 1, 4}; !bytes.Equal(got.Codeword, want) {
		t.Errorf("the codeword is %v, want %v", got.Codeword, want)
	}
}

func TestTooManyErasures(t *testing.T) {
	got := trace(t, make([]byte, 7), 0, 1, 2, 3, 4)
	if got.Reached != explain.Starting {
		t.Errorf("it stops at stage %d, want Starting", got.Reached)
	}
}

func TestParseWord(t *testing.T) {
	want := []byte{4, 16, 27}
	for written, notation := range map[string]explain.Notation{
		"[4, 0x10, 27]": explain.Decimal,
		"04:10:1b":      explain.Decimal,
		"4 101b":        explain.Hex,
	} {
		got, err := explain.ParseWord(written, notation)
		if err != nil || !bytes.Equal(got, want) {
			t.Errorf("%q is %v, with the error %v; want %v", written, got, err, want)
		}
	}
	_, err := explain.ParseWord("4 1b", explain.Decimal)
	if bad, ok := errors.AsType[*explain.SymbolError](err); !ok || bad.Token != "1b" {
		t.Errorf("hex without 0x gives the error %v, want a SymbolError for 1b", err)
	}
}
