package stream

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"testing"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/stream/internal/block"
)

func TestBlocksOutOfSequence(t *testing.T) {
	data := randomBytes(20, 4*shortData)
	parts, a := shortBlocks(t, data)
	_, other := shortBlocks(t, randomBytes(21, 4*shortData))
	_, sibling := shortBlocks(t, spoiled(data, shortData, 1))
	tiny := encode(t, []byte("x"))
	blank := make([]byte, shortStored)
	for name, c := range map[string]struct {
		stored []byte
		good   int // blocks released before the error
		cause  Cause
		lost   int64 // blocks that salvage loses
	}{
		"first dropped":         {stored: join(a[1:]...), good: 0, cause: Missing, lost: 1},
		"two dropped":           {stored: join(a[0], a[3]), good: 1, cause: Missing, lost: 2},
		"one destroyed":         {stored: join(a[0], blank, a[2], a[3]), good: 1, cause: Missing, lost: 1},
		"first repeated":        {stored: join(a[0], a[0], a[1], a[2], a[3]), good: 1, cause: Repeated},
		"last repeated":         {stored: join(a[0], a[1], a[2], a[3], a[3]), good: 4, cause: Repeated},
		"restarted":             {stored: join(a[0], a[1], a[0], a[1], a[2], a[3]), good: 2, cause: Repeated},
		"first two swapped":     {stored: join(a[1], a[0], a[2], a[3]), good: 0, cause: Missing, lost: 1},
		"last two swapped":      {stored: join(a[0], a[1], a[3], a[2]), good: 2, cause: Missing, lost: 1},
		"foreign in place":      {stored: join(a[0], other[1], a[2], a[3]), good: 1, cause: Foreign, lost: 1},
		"foreign added":         {stored: join(a[0], other[1], other[3], a[1], a[2], a[3]), good: 1, cause: Foreign},
		"foreign first block":   {stored: join(a[0], other[0], a[2], a[3]), good: 1, cause: Foreign, lost: 1},
		"whole stream added":    {stored: join(a[0], tiny, a[1], a[2], a[3]), good: 1, cause: Foreign},
		"same start, other end": {stored: join(a[0], a[1], sibling[2], a[3]), good: 2, cause: Foreign, lost: 1},
	} {
		t.Run(name, func(t *testing.T) {
			wantDamage(t, c.stored, join(parts[:c.good]...), c.cause)
			wantEqual(t, "bytes that salvage lost", wantSalvaged(t, c.stored, data), c.lost*shortData)
		})
	}
}

func TestTruncationIsNeverSilent(t *testing.T) {
	check := func(stored, data []byte, cut int) {
		t.Helper()
		what := fmt.Sprintf("cut at %d of %d", cut, len(stored))
		got := decode(stored[:cut])
		wantError(t, what, got.err, io.ErrUnexpectedEOF)
		wantError(t, what, got.err, rsmend.ErrUncorrectable)
		wantPrefix(t, what, got.data, data)
		losses := salvage(stored[:cut]).losses
		if len(losses) == 0 {
			t.Fatalf("%s: salvage reported no loss, want a truncation", what)
		}
		wantEqual(t, what+", the last loss of salvage", losses[len(losses)-1].Cause, Truncated)
	}
	for _, data := range [][]byte{nil, []byte("hello")} {
		stored := encode(t, data)
		for cut := range stored {
			check(stored, data, cut)
		}
	}
	data := randomBytes(22, 2*shortData)
	stored := encodeInBlocks(t, data, shortData)
	for _, cut := range []int{
		5000, shortStored - 1, shortStored, shortStored + 1, shortStored + 64, len(stored) - 64, len(stored) - 1,
	} {
		check(stored, data, cut)
	}

	// What the parity can restore is still delivered.
	wantDamage(t, stored[:len(stored)-2000], data, Truncated)
	wantAtMost(t, "bytes lost to a cut", wantSalvaged(t, stored[:len(stored)-10_000], data), 10_000)
}

func TestJoinedStreams(t *testing.T) {
	first, second := randomBytes(23, 2*shortData), randomBytes(24, shortData)
	a, b := encodeInBlocks(t, first, shortData), encode(t, second, WithParity(64))
	empty, tiny := encode(t, nil), encode(t, []byte("x"))
	both := join(first, second)

	wantClean(t, join(empty, a, a, empty, empty, tiny, tiny, b, empty), join(first, first, []byte("xx"), second))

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
			wantEqual(t, "bytes that salvage lost", wantSalvaged(t, c.damaged, both), 0)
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

// Where the specification puts the fields of a header.
const (
	specVersionAt = 8
	specCopyAt    = 9
	specFlagsAt   = 10
	specParityAt  = 11
	specLengthAt  = 12
	specOffsetAt  = 16
)

// forge returns the first header of stored, edited and with valid parity.
func forge(stored []byte, edit func(fields []byte)) []byte {
	fields := bytes.Clone(stored[:48])
	edit(fields)
	return specHeaderCode(fields)
}

func TestOtherFormats(t *testing.T) {
	stored := encode(t, []byte("x"))
	newer := join(forge(stored, func(b []byte) { b[specVersionAt] = 2 }), randomBytes(26, 500))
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
		"version 0":      {forge(stored, func(b []byte) { b[specVersionAt] = 0 }), ErrFormat},
		"copy 2 of 2":    {forge(stored, func(b []byte) { b[specCopyAt] = 2 }), ErrFormat},
		"unknown flag":   {forge(stored, func(b []byte) { b[specFlagsAt] = 3 }), ErrFormat},
		"no parity":      {forge(stored, func(b []byte) { b[specParityAt] = 0 }), ErrFormat},
		"all parity":     {forge(stored, func(b []byte) { b[specParityAt] = 255 }), ErrFormat},
		"too long":       {forge(stored, func(b []byte) { le.PutUint32(b[specLengthAt:], 20480*223+1) }), ErrFormat},
		"far too long":   {forge(stored, func(b []byte) { le.PutUint32(b[specLengthAt:], 1<<32-1) }), ErrFormat},
		"huge offset":    {forge(stored, func(b []byte) { le.PutUint64(b[specOffsetAt:], 1<<63) }), ErrFormat},
	} {
		for _, got := range []result{decode(c.input), salvage(c.input)} {
			wantError(t, name, got.err, c.want)
			if errors.Is(got.err, rsmend.ErrUncorrectable) {
				t.Errorf("%s: got error %v, want one that is not damage", name, got.err)
			}
		}
	}
	wantMention(t, decode(newer).err, "version 2")
}

type endless struct{}

func (endless) Read(p []byte) (int, error) {
	clear(p)
	return len(p), nil
}

func TestEndlessForeignInputIsRefused(t *testing.T) {
	_, err := io.ReadAll(must(NewReader(endless{})))
	wantError(t, "reading", err, ErrFormat)
}

func TestHugeGapIsNotFilled(t *testing.T) {
	got := salvage(forge(encode(t, nil), func(b []byte) { binary.LittleEndian.PutUint64(b[specOffsetAt:], 1<<40+1) }))
	damage := wantCause(t, got.err, Missing)
	wantEqual(t, "the length of the gap", damage.Length, 1<<40+1)
	wantEqual(t, "bytes read", len(got.data), 0)
}
