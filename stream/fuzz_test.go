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
	known := func(err error) bool {
		return err == nil || errors.Is(err, rsmend.ErrUncorrectable) || errors.Is(err, ErrFormat) || errors.Is(err, ErrVersion)
	}
	r := must(NewReader(bytes.NewReader(input), WithSalvage(func(e *DamageError) { salvaged.losses = append(salvaged.losses, *e) })))
	limit := len(input) + 64*kib // a header can call for a great many zeros
	salvaged.data, salvaged.err = io.ReadAll(io.LimitReader(r, int64(limit)))
	if !known(strict.err) || !known(salvaged.err) {
		t.Fatalf("unexpected errors %v and %v", strict.err, salvaged.err)
	}
	if len(salvaged.data) == limit {
		return strict, result{}
	}
	if (salvaged.err == nil) != (strict.err == nil) || salvaged.err == nil && len(salvaged.losses) > 0 ||
		!bytes.HasPrefix(salvaged.data, strict.data) {
		t.Fatalf("strict: %d bytes, %v; salvage: %d bytes, %v", len(strict.data), strict.err, len(salvaged.data), salvaged.err)
	}
	for _, e := range salvaged.losses {
		if e.Length < 0 || e.InputOffset < 0 || e.InputLength < 0 || e.InputOffset+e.InputLength > int64(len(input)) ||
			slices.ContainsFunc(salvaged.data[e.Offset:e.Offset+e.Length], func(b byte) bool { return b != 0 }) {
			t.Fatalf("impossible loss %+v", e)
		}
	}
	return strict, salvaged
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
			at := int((int64(edit[1])<<8 | int64(edit[2])) * int64(len(input)) >> 16)
			n := int(edit[3]) * int(edit[3]) * (len(stored) / 3) >> 16
			end := min(at+n+1, len(input))
			source := stored[int(edit[4])*len(stored)>>8:]
			source = source[min(int(edit[5]), len(source)):]
			source = source[:min(n+1, len(source))]
			switch edit[0] % 5 {
			case 0:
				spoil(input, at, n+1)
			case 1:
				clear(input[at:end])
			case 2:
				input = slices.Delete(input, at, end)
			case 3:
				input = slices.Insert(input, at, source...)
			case 4:
				copy(input[at:], source)
			}
		}
		got, salvaged := checkReaders(t, input)
		// Copies of its own blocks can add up to the stream a second time.
		if !bytes.HasPrefix(bytes.Repeat(data, 4), got.data) || got.err == nil && (len(got.data) == 0 || len(got.data)%len(data) != 0) {
			t.Fatalf("released %d bytes that are not the data, with error %v", len(got.data), got.err)
		}
		want := bytes.Repeat(data, len(salvaged.data)/len(data)+1)
		for _, e := range salvaged.losses {
			clear(want[e.Offset:][:e.Length])
		}
		if !bytes.HasPrefix(want, salvaged.data) {
			t.Fatalf("salvage gave wrong bytes outside its losses %+v", salvaged.losses)
		}
		if got.err == nil && len(got.data) == len(data) && (got.stats.Repaired == 0) != bytes.Equal(input, stored) {
			t.Fatalf("stats %+v do not tell whether there was damage", got.stats)
		}
	})
}
