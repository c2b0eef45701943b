package input

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/rsmend/rsmend/kernels"
	"github.com/rsmend/rsmend/stream/internal/block"
)

func newCoder(t *testing.T) block.Coder {
	t.Helper()
	coder, err := block.NewCoder(kernels.Available()[0], 1)
	if err != nil {
		t.Fatal(err)
	}
	return coder
}

// emptyBlock returns a block with no data, which is just two copies of its header.
func emptyBlock(coder block.Coder) (h block.Header, stored []byte) {
	h = block.Header{Version: block.Version, Last: true, Parity: 32}
	h.Seal(block.Hash(nil))
	return h, slices.Concat(coder.HeaderCopy(h, 0), coder.HeaderCopy(h, 1))
}

// holding returns the Scanner of a Window that holds all of an input.
func holding(coder block.Coder, input []byte) *Scanner {
	w := new(Window)
	w.Open(bytes.NewReader(input), 0)
	w.ReadTo(int64(len(input)))
	s := NewScanner(w, coder)
	return &s
}

func TestAWindowHoldsWhatWasAskedForUntilItIsDiscarded(t *testing.T) {
	var w Window
	w.Open(strings.NewReader("0123456789"), 0)
	defer w.Release()
	s := NewScanner(&w, newCoder(t))

	w.ReadTo(6)
	s.Discard(2)
	if got := string(w.Bytes(2, 4)); got != "2345" {
		t.Errorf("got %q, want 2345", got)
	}
	if got := w.Bytes(1, 4); got != nil {
		t.Errorf("got %q from below the floor, want nil", got)
	}
	padded := make([]byte, 7)
	w.CopyOut(padded, 1)
	if want := "\x002345\x00\x00"; string(padded) != want {
		t.Errorf("CopyOut gave %q, want %q", padded, want)
	}

	s.Jump(0)
	w.ReadTo(11)
	if got := string(w.Bytes(0, int(w.End()))); got != "0123456789" {
		t.Errorf("got %q after jumping back, want all of the input", got)
	}
}

func TestAnyCopyPlacesItsBlock(t *testing.T) {
	coder := newCoder(t)
	h, stored := emptyBlock(coder)
	stored[0]++ // the first copy's magic
	s := holding(coder, slices.Concat([]byte("junk"), stored))
	p := Placement{Header: h, Start: 4}

	s.ScanAll()
	found := s.FirstFrom(0)
	if want := (Sighting{Placement: p, Copy: 1, Pos: 68}); found == nil || *found != want {
		t.Errorf("Scan found %+v, want %+v", found, want)
	}
	got, _ := s.At(4)
	if want := (Sighting{Placement: p, Copy: 0, Pos: 4}); got != want {
		t.Errorf("At found %+v, want %+v", got, want)
	}
}

func TestEditedHeaders(t *testing.T) {
	coder := newCoder(t)
	h, stored := emptyBlock(coder)
	inserted := func(at int) []byte { return slices.Concat(stored[:at], []byte("???"), stored[at:]) }

	shifted := Placement{Header: h, Start: 3}
	if !holding(coder, inserted(20)).HasEditedStart(shifted, 0) {
		t.Error("bytes inserted into the first header: got no edit, want one")
	}
	if holding(coder, inserted(0)).HasEditedStart(shifted, 0) {
		t.Error("bytes inserted before the block: got an edit, want none")
	}
	end, _ := holding(coder, inserted(110)).EditedEnd(Placement{Header: h})
	if want := int64(len(stored) + 3); end != want {
		t.Errorf("bytes inserted into the last header: the block ends at %d, want %d", end, want)
	}
}
