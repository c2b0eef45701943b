package stream

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"testing"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/stream/internal/block"
)

// checkReaders reads input strictly and with salvage, checks that the two agree,
// and returns what each made of it.
func checkReaders(t *testing.T, input []byte) (strict, salvaged result) {
	strict = decode(input)
	report := func(e *DamageError) { salvaged.losses = append(salvaged.losses, *e) }
	r := must(NewReader(bytes.NewReader(input), WithSalvage(report)))
	limit := len(input) + 64*kib // a header can call for a great many zeros
	salvaged.data, salvaged.err = io.ReadAll(io.LimitReader(r, int64(limit)))
	wantDocumentedError(t, "the strict Reader", strict.err)
	wantDocumentedError(t, "salvage", salvaged.err)
	if len(salvaged.data) == limit {
		return strict, result{}
	}
	if strict.err == nil {
		mustSucceed(t, "salvage of what the strict Reader accepts", salvaged.err)
		wantEqual(t, "losses without an error", len(salvaged.losses), 0)
	} else {
		wantSomeError(t, "salvage of what the strict Reader refuses", salvaged.err)
	}
	wantPrefix(t, "the strict data beside the salvaged", strict.data, salvaged.data)
	for _, e := range salvaged.losses {
		if min(e.Length, e.InputOffset, e.InputLength) < 0 {
			t.Fatalf("got loss %+v, want no negative field", e)
		}
		wantAtMost(t, "the end of a loss in the input", e.InputOffset+e.InputLength, int64(len(input)))
		wantBytes(t, "lost data", salvaged.data[e.Offset:][:e.Length], make([]byte, e.Length))
	}
	return strict, salvaged
}

func wantDocumentedError(t *testing.T, what string, err error) {
	t.Helper()
	documented := []error{nil, rsmend.ErrUncorrectable, ErrFormat, ErrVersion}
	if !slices.ContainsFunc(documented, func(want error) bool { return errors.Is(err, want) }) {
		t.Fatalf("%s: got error %v, want one of %v", what, err, documented)
	}
}

// FuzzReader feeds the Reader arbitrary bytes. A fuzzer could never hit on a
// header's parity, so forged gives whatever starts with the magic a valid one.
func FuzzReader(f *testing.F) {
	f.Add(encode(f, nil), false)
	f.Add(encode(f, []byte("hello"), WithParity(2)), true)
	f.Add(join(encodeInBlocks(f, numbers(60), 20, WithParity(4)), encode(f, nil)), true)
	f.Fuzz(func(t *testing.T, input []byte, forged bool) {
		input = bytes.Clone(input)
		for i := 0; forged && i+64 <= len(input); i++ {
			if bytes.HasPrefix(input[i:], []byte(block.Magic)) {
				copy(input[i:], specHeaderCode(input[i:i+48]))
			}
		}
		checkReaders(t, input)
	})
}

// FuzzDamage edits a valid stream, six bytes of script to an edit. Whatever is
// done to it, the Reader must release nothing but the original data.
func FuzzDamage(f *testing.F) {
	f.Add([]byte{0, 0, 0, 9, 0, 0}, false)
	f.Add([]byte{1, 80, 0, 200, 0, 0, 2, 200, 7, 30, 0, 0}, true)
	f.Add([]byte{3, 85, 85, 255, 0, 0, 4, 10, 0, 99, 170, 170}, false)
	f.Fuzz(func(t *testing.T, script []byte, checked bool) {
		full := 300
		if checked {
			full = 64 * 223
		}
		data := randomBytes(40, 3*full)
		stored := encodeInBlocks(t, data, full)
		input := bytes.Clone(stored)
		for edit := range slices.Chunk(script[:min(len(script)/6, 8)*6], 6) {
			input = applyEdit(input, stored, edit)
		}
		got, salvaged := checkReaders(t, input)

		// Copies of its own blocks can add up to the stream a second time.
		wantPrefix(t, "the data released", got.data, bytes.Repeat(data, 4))
		if got.err == nil {
			wantAtLeast(t, "bytes released with no error", len(got.data), len(data))
			wantEqual(t, "bytes beyond whole streams, with no error", len(got.data)%len(data), 0)
		}
		want := bytes.Repeat(data, len(salvaged.data)/len(data)+1)
		for _, e := range salvaged.losses {
			clear(want[e.Offset:][:e.Length])
		}
		wantPrefix(t, "the salvaged data", salvaged.data, want)
		if got.err == nil && len(got.data) == len(data) {
			wantEqual(t, "whether the stats show damage", got.stats.Repaired > 0, !bytes.Equal(input, stored))
		}
	})
}

// applyEdit damages input, which was once stored. Of the six bytes of an edit, one gives its kind,
// two its place, one its length, and two the place in stored of any bytes that it brings.
func applyEdit(input, stored, edit []byte) []byte {
	at := int((int64(edit[1])<<8 | int64(edit[2])) * int64(len(input)) >> 16)
	n := 1 + int(edit[3])*int(edit[3])*(len(stored)/3)>>16
	end := min(at+n, len(input))
	source := stored[int(edit[4])*len(stored)>>8:]
	source = source[min(int(edit[5]), len(source)):]
	source = source[:min(n, len(source))]
	switch edit[0] % 5 {
	case 0:
		spoil(input, at, n)
	case 1:
		clear(input[at:end])
	case 2:
		input = slices.Delete(input, at, end)
	case 3:
		input = slices.Insert(input, at, source...)
	case 4:
		copy(input[at:], source)
	}
	return input
}
