package block

import (
	"bytes"
	"slices"
	"testing"

	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/kernels"
	"github.com/rsmend/rsmend/stream/internal/buffer"
)

// Package stream holds these bytes to the specification and to golden files.

const (
	testParity = 4
	narrow     = 1000                    // bytes of data in a block without checks
	checked    = 64 * (255 - testParity) // and in one with 64 columns
)

func newTestCoder(t *testing.T) Coder {
	t.Helper()
	coder, err := NewCoder(kernels.Available()[0], 2)
	if err != nil {
		t.Fatal(err)
	}
	return coder
}

// encode returns a stream of one block.
func encode(t *testing.T, coder Coder, data []byte) (Header, []byte) {
	t.Helper()
	h := Header{Version: Version, Last: true, Parity: testParity, Length: len(data)}
	h.Seal(Hash(data))
	e := coder.NewEncoder()
	defer e.Release()
	if err := e.Encode(data, h.Parity); err != nil {
		t.Fatal(err)
	}
	var stored bytes.Buffer
	if err := e.Write(&stored, &h); err != nil {
		t.Fatal(err)
	}
	return h, stored.Bytes()
}

func invert(b []byte) {
	for i := range b {
		b[i] ^= 0xff
	}
}

func TestDecode(t *testing.T) {
	clean := func([]byte, *Layout) {}
	burst := func(stored []byte, l *Layout) {
		for row := range testParity {
			invert(stored[l.Offset(row, 0):][:l.Columns])
		}
	}
	// One byte of each column, in more rows than can be erased.
	noise := func(stored []byte, l *Layout) {
		for column := range l.Columns {
			stored[l.Offset(column, 0)+column]++
		}
	}
	coder := newTestCoder(t)
	d := coder.NewDecoder()
	defer d.Release()
	for _, c := range []struct {
		name    string
		length  int
		damage  func([]byte, *Layout)
		changed int
	}{
		{name: "empty", damage: clean},
		{name: "narrow", length: narrow, damage: clean},
		{name: "checked", length: checked, damage: clean},
		{name: "noise in a narrow block", length: narrow, damage: noise, changed: 4},
		{name: "noise", length: checked, damage: noise, changed: 64},
		{name: "burst", length: checked, damage: burst, changed: testParity * 64},
	} {
		data := rstest.NewRand(1).Bytes(c.length)
		h, stored := encode(t, coder, data)
		l := h.Layout()
		c.damage(stored, &l)
		got, err := d.Decode(h, stored)
		if err != nil {
			t.Fatalf("%s: %v", c.name, err)
		}
		if want := (Outcome{OK: true, Changed: c.changed}); got != want {
			t.Errorf("%s: got %+v, want %+v", c.name, got, want)
		}
		if !bytes.Equal(d.Data(), data) {
			t.Errorf("%s: got other data than was encoded", c.name)
		}
	}
}

func TestSalvageZeroesOnlyThePiecesThatFail(t *testing.T) {
	coder := newTestCoder(t)
	rng := rstest.NewRand(2)
	data := rng.Bytes(checked)
	h, stored := encode(t, coder, data)
	l := h.Layout()
	for row := 10; row < 20; row++ {
		copy(stored[l.Offset(row, 0):], rng.Bytes(l.Columns))
	}

	d := coder.NewDecoder()
	outcome, err := d.Decode(h, stored)
	if err != nil {
		t.Fatal(err)
	}
	if outcome.OK {
		t.Fatalf("got %+v for 10 lost rows, want a failure", outcome)
	}
	lost := interval.Of(10*l.Columns, 20*l.Columns)
	if got := d.Salvage(); !slices.Equal(got, interval.List[int]{lost}) {
		t.Errorf("lost %v, want %v", got, lost)
	}
	clear(data[lost.Start:lost.End])
	if !bytes.Equal(d.Data(), data) {
		t.Error("got other bytes, want the data with zeros for what was lost")
	}
}

func TestEveryCopyGivesTheHeader(t *testing.T) {
	coder := newTestCoder(t)
	want, stored := encode(t, coder, make([]byte, narrow))
	l := want.Layout()
	for n := range l.Copies() {
		b := stored[l.CopyOffset(n):][:HeaderSize]
		if made := coder.HeaderCopy(want, n); !bytes.Equal(made, b) {
			t.Errorf("copy %d: HeaderCopy gave %x, want %x", n, made, b)
		}
		invert(b[:8]) // as many bytes as its code corrects
		got, number, ok := coder.ParseHeader(b)
		if !ok {
			t.Fatalf("copy %d: got no header, want %+v", n, want)
		}
		if got != want {
			t.Errorf("copy %d: got %+v, want %+v", n, got, want)
		}
		if number != n {
			t.Errorf("got copy %d, want %d", number, n)
		}
	}
}

func TestEncoderRefusesWhatNoReaderAccepts(t *testing.T) {
	coder := newTestCoder(t)
	e := coder.NewEncoder()
	defer e.Release()
	for _, c := range []struct{ length, parity int }{
		{length: Capacity(MaxColumns, MaxParity) + 1, parity: MaxParity},
		{length: 1, parity: MinParity - 1},
		{length: 1, parity: MaxParity + 1},
	} {
		h := Header{Version: Version, Last: true, Parity: c.parity, Length: c.length}
		if _, _, ok := coder.ParseHeader(coder.HeaderCopy(h, 0)); ok {
			t.Errorf("%+v: ParseHeader gave a header, want none", c)
		}
		if err := e.Encode(make([]byte, c.length), c.parity); err == nil {
			t.Errorf("%+v: Encode gave no error, want one", c)
		}
	}

	if err := e.Encode(nil, testParity); err != nil {
		t.Fatal(err)
	}
	var stored bytes.Buffer
	if err := e.Write(&stored, &Header{Version: Version, Parity: testParity}); err == nil {
		t.Error("got no error for an empty block that is not the last, want one")
	}
	if stored.Len() > 0 {
		t.Errorf("got %d bytes of a block that was refused, want none", stored.Len())
	}
}

func TestTheLargestBlockFillsAPooledBuffer(t *testing.T) {
	l := NewLayout(Capacity(MaxColumns, MinParity), MinParity)
	if l.Size() != MaxSize {
		t.Errorf("the largest block has %d bytes, want MaxSize, %d", l.Size(), MaxSize)
	}
	if buffer.PooledSize != MaxSize {
		t.Errorf("a pooled buffer has %d bytes, want MaxSize, %d", buffer.PooledSize, MaxSize)
	}
}
