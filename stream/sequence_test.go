package stream

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/stream/internal/block"
)

func TestBlocksOutOfSequence(t *testing.T) {
	data := randomBytes(20, 4*shortData)
	parts, a := shortBlocks(t, data)
	_, other := shortBlocks(t, randomBytes(21, 4*shortData))
	_, sibling := shortBlocks(t, spoiled(data, shortData, 1))
	for name, c := range map[string]struct {
		blocks [][]byte
		good   int // blocks released before the error
		cause  Cause
		lost   int64 // blocks that salvage loses
	}{
		"first dropped":         {a[1:], 0, Missing, 1},
		"two dropped":           {[][]byte{a[0], a[3]}, 1, Missing, 2},
		"one destroyed":         {[][]byte{a[0], make([]byte, shortStored), a[2], a[3]}, 1, Missing, 1},
		"first repeated":        {[][]byte{a[0], a[0], a[1], a[2], a[3]}, 1, Repeated, 0},
		"last repeated":         {[][]byte{a[0], a[1], a[2], a[3], a[3]}, 4, Repeated, 0},
		"restarted":             {[][]byte{a[0], a[1], a[0], a[1], a[2], a[3]}, 2, Repeated, 0},
		"first two swapped":     {[][]byte{a[1], a[0], a[2], a[3]}, 0, Missing, 1},
		"last two swapped":      {[][]byte{a[0], a[1], a[3], a[2]}, 2, Missing, 1},
		"foreign in place":      {[][]byte{a[0], other[1], a[2], a[3]}, 1, Foreign, 1},
		"foreign added":         {[][]byte{a[0], other[1], other[3], a[1], a[2], a[3]}, 1, Foreign, 0},
		"foreign first block":   {[][]byte{a[0], other[0], a[2], a[3]}, 1, Foreign, 1},
		"whole stream added":    {[][]byte{a[0], encode(t, []byte("x")), a[1], a[2], a[3]}, 1, Foreign, 0},
		"same start, other end": {[][]byte{a[0], a[1], sibling[2], a[3]}, 2, Foreign, 1},
	} {
		t.Run(name, func(t *testing.T) {
			wantDamage(t, join(c.blocks...), join(parts[:c.good]...), c.cause)
			if lost := wantSalvaged(t, join(c.blocks...), data); lost != c.lost*shortData {
				t.Errorf("salvage lost %d bytes, want %d blocks", lost, c.lost)
			}
		})
	}
}

func TestTruncationIsNeverSilent(t *testing.T) {
	check := func(stored, data []byte, cut int) {
		t.Helper()
		got := decode(stored[:cut])
		if !errors.Is(got.err, io.ErrUnexpectedEOF) || !errors.Is(got.err, rsmend.ErrUncorrectable) || !bytes.HasPrefix(data, got.data) {
			t.Fatalf("cut at %d of %d: %d bytes, error %v", cut, len(stored), len(got.data), got.err)
		}
		if got = salvage(stored[:cut]); len(got.losses) == 0 || got.losses[len(got.losses)-1].Cause != Truncated {
			t.Fatalf("cut at %d of %d: salvage lists %+v", cut, len(stored), got.losses)
		}
	}
	for _, data := range [][]byte{nil, []byte("hello")} {
		stored := encode(t, data)
		for cut := range stored {
			check(stored, data, cut)
		}
	}
	data := randomBytes(22, 2*shortData)
	stored := encodeInBlocks(t, data, shortData)
	for _, cut := range []int{5000, shortStored - 1, shortStored, shortStored + 1, shortStored + 64, len(stored) - 64, len(stored) - 1} {
		check(stored, data, cut)
	}

	// What the parity can restore is still delivered.
	wantDamage(t, stored[:len(stored)-2000], data, Truncated)
	if lost := wantSalvaged(t, stored[:len(stored)-10_000], data); lost > 10_000 {
		t.Errorf("lost %d bytes to a cut of 10000", lost)
	}
}

func TestJoinedStreams(t *testing.T) {
	first, second := randomBytes(23, 2*shortData), randomBytes(24, shortData)
	a, b := encodeInBlocks(t, first, shortData), encode(t, second, WithParity(64))
	empty, tiny := encode(t, nil), encode(t, []byte("x"))
	both := join(first, second)

	got := decode(join(empty, a, a, empty, empty, tiny, tiny, b, empty))
	if got.err != nil || !bytes.Equal(got.data, join(first, first, []byte("xx"), second)) || got.stats.Repaired != 0 {
		t.Fatalf("decoded %d bytes, error %v, stats %+v", len(got.data), got.err, got.stats)
	}

	t.Run("burst at the seam", func(t *testing.T) {
		wantRepaired(t, spoil(join(a, b), len(a)-3000, 6000), both)
		wantRepaired(t, spoil(join(b, b), len(b)-3000, 6000), join(second, second))
		wantRepaired(t, spoil(join(tiny, tiny), len(tiny)-64, 128), []byte("xx"))
	})
	for name, c := range map[string]struct {
		damaged []byte
		cause   Cause
	}{
		"stream destroyed at the seam": {spoil(join(a, tiny, b), len(a)-100, 400), Unrecognized},
		"stream cut out of the seam":   {join(a[:len(a)-100], b[100:]), Truncated},
		"first loses its end":          {join(a[:len(a)-100], b), Truncated},
		"second loses its start":       {join(a, b[100:]), Truncated},
	} {
		t.Run(name, func(t *testing.T) {
			wantDamage(t, c.damaged, first, c.cause)
			if lost := wantSalvaged(t, c.damaged, both); lost != 0 {
				t.Errorf("salvage lost %d bytes", lost)
			}
		})
	}
	t.Run("first loses its last block", func(t *testing.T) {
		wantDamage(t, join(a[:shortStored], b), first[:shortData], Truncated)
		wantSalvaged(t, join(a[:shortStored], b), join(first[:shortData], second))
	})
	t.Run("half a stream and then all of it", func(t *testing.T) {
		wantDamage(t, join(b[:len(b)/3], b), nil, Corrupt)
		wantSalvaged(t, join(b[:len(b)/3], b), join(second, second))
	})
	t.Run("something else before or after", func(t *testing.T) {
		wantDamage(t, join(b, []byte("\n")), second, Unrecognized)
		wantDamage(t, join([]byte("\n"), b), nil, Unrecognized)
		wantDamage(t, join(b, b[:10]), second, Truncated)
		wantSalvaged(t, join([]byte("\n"), b, make([]byte, 512)), second)
	})
}

func TestLongInsertionInLastBlock(t *testing.T) {
	data := randomBytes(27, 3*shortData)
	stored := encodeInBlocks(t, data, shortData)
	at := len(stored) - shortStored/2
	wantSalvaged(t, join(stored[:at], randomBytes(28, 2*shortStored), stored[at:]), data)
}

func TestNestedStreams(t *testing.T) {
	for name, inner := range map[string][]byte{
		"large": encode(t, randomBytes(25, 3*shortData)),
		"tiny":  bytes.Repeat(encode(t, []byte("x")), 800),
	} {
		t.Run(name, func(t *testing.T) {
			// Rows of 200 bytes are wide enough to hold a tiny stream unbroken.
			const full = 223 * 200
			outer := encodeInBlocks(t, inner, full)
			l := block.NewLayout(full, DefaultParity)
			wantRepaired(t, spoiled(outer, 0, 64), inner)
			wantRepaired(t, spoiled(outer, l.Size()-64, 128), inner)
			wantRepaired(t, spoiled(outer, len(outer)-64, 64), inner)
			wantRepaired(t, join(outer[:l.Size()], outer[l.Size()+64:]), inner)
			wantSalvaged(t, outer[60:], inner)
			if name == "large" {
				// This puts the inner stream's first header at the very start.
				wantSalvaged(t, outer[64:], inner)
			}
			wantSalvaged(t, join(outer[:1000], outer[30_000:]), inner)
			wantSalvaged(t, outer[:l.Size()+l.Offset(50, 0)], inner)
		})
	}
}

// forge returns the first header of stored, edited and with valid parity.
func forge(stored []byte, edit func(fields []byte)) []byte {
	fields := bytes.Clone(stored[:48])
	edit(fields)
	return specHeaderCode(fields)
}

func TestOtherFormats(t *testing.T) {
	stored := encode(t, []byte("x"))
	newer := join(forge(stored, func(b []byte) { b[8] = 2 }), randomBytes(26, 500))
	le := binary.LittleEndian
	for name, c := range map[string]struct {
		input []byte
		want  error
	}{
		"text":           {[]byte("hello\n"), ErrFormat},
		"zeros":          {make([]byte, 1000), ErrFormat},
		"magic alone":    {bytes.Repeat([]byte(block.Magic), 100), ErrFormat},
		"newer":          {newer, ErrVersion},
		"newer, damaged": {spoiled(newer, 7, 3), ErrVersion},
		"newer, joined":  {join(stored, newer), ErrVersion},
		"version 0":      {forge(stored, func(b []byte) { b[8] = 0 }), ErrFormat},
		"copy 2 of 2":    {forge(stored, func(b []byte) { b[9] = 2 }), ErrFormat},
		"unknown flag":   {forge(stored, func(b []byte) { b[10] = 3 }), ErrFormat},
		"no parity":      {forge(stored, func(b []byte) { b[11] = 0 }), ErrFormat},
		"all parity":     {forge(stored, func(b []byte) { b[11] = 255 }), ErrFormat},
		"too long":       {forge(stored, func(b []byte) { le.PutUint32(b[12:], 20480*223+1) }), ErrFormat},
		"far too long":   {forge(stored, func(b []byte) { le.PutUint32(b[12:], 1<<32-1) }), ErrFormat},
		"huge offset":    {forge(stored, func(b []byte) { le.PutUint64(b[16:], 1<<63) }), ErrFormat},
	} {
		for _, got := range []result{decode(c.input), salvage(c.input)} {
			if !errors.Is(got.err, c.want) || errors.Is(got.err, rsmend.ErrUncorrectable) {
				t.Errorf("%s: error %v, want %v", name, got.err, c.want)
			}
		}
	}
	if err := decode(newer).err; !strings.Contains(err.Error(), "version 2") {
		t.Errorf("%q does not give the version", err)
	}
}

type endless struct{}

func (endless) Read(p []byte) (int, error) {
	clear(p)
	return len(p), nil
}

func TestEndlessForeignInputIsRefused(t *testing.T) {
	if _, err := io.ReadAll(must(NewReader(endless{}))); !errors.Is(err, ErrFormat) {
		t.Errorf("error %v, want ErrFormat", err)
	}
}

func TestHugeGapIsNotFilled(t *testing.T) {
	got := salvage(forge(encode(t, nil), func(b []byte) { binary.LittleEndian.PutUint64(b[16:], 1<<40+1) }))
	if e, ok := errors.AsType[*DamageError](got.err); !ok || e.Cause != Missing || e.Length != 1<<40+1 || len(got.data) != 0 {
		t.Errorf("got %d bytes and error %v", len(got.data), got.err)
	}
}
