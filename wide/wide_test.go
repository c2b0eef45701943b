package wide_test

import (
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/wide"
)

func Example() {
	p, _ := wide.Lookup("kp4") // RS(544,514), of 10 bits
	code, err := wide.New(p)
	if err != nil {
		log.Fatal(err)
	}
	frame := make([]uint16, code.FrameSize())
	copy(frame, []uint16{1000, 1001, 1002})
	if err := code.Encode(frame); err != nil {
		log.Fatal(err)
	}
	frame[1], frame[300] = 7, 512
	changed, err := code.Decode(frame, nil)
	fmt.Println(changed, err, frame[:3])
	// Output: 2 <nil> [1000 1001 1002]
}

func newCode(t *testing.T, p rsmend.Params, opts ...wide.Option) *wide.Code {
	t.Helper()
	c, err := wide.New(p, opts...)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestTheLongestCodes(t *testing.T) {
	if testing.Short() {
		t.Skip("long words")
	}
	const n = 65535
	for _, r := range []int{64, 4200} { // the second outgrows the table of powers
		c := newCode(t, rsmend.Params{N: n, K: n - r, Poly: 0x1100b})
		rng := rstest.NewRand(1)
		data := make([]uint16, c.DataSize())
		for i := range data {
			data[i] = uint16(rng.Uint32())
		}
		frame, err := c.AppendFrames(nil, data)
		if err != nil {
			t.Fatal(err)
		}

		// Both ends are wrong, and as many between them as the code can bear.
		frame[0]++
		frame[n-1]++
		for _, i := range rng.Perm(n - 2)[:r/2-2] {
			frame[1+i]++
		}
		changed, err := c.Decode(frame, nil)
		if err != nil {
			t.Fatalf("parity %d: Decode gives %v, want a repair", r, err)
		}
		if changed != r/2 {
			t.Errorf("parity %d: %d symbols changed, want %d", r, changed, r/2)
		}
		got, err := c.AppendData(frame[:0], frame)
		if err != nil {
			t.Fatal(err)
		}
		if !slices.Equal(got, data) {
			t.Errorf("parity %d: the data differs from what was sent, want the same", r)
		}
	}
}

func TestAnErrorInThePaddingAndTheCap(t *testing.T) {
	// The end of this word is one error from a codeword, but the shortened code lacks that position.
	long := make([]uint16, 100)
	long[0] = 5
	if err := newCode(t, rsmend.Params{N: 100, K: 94, Poly: 0x409}).Encode(long); err != nil {
		t.Fatal(err)
	}
	short := rsmend.Params{N: 50, K: 44, Poly: 0x409}
	_, err := newCode(t, short).Decode(long[50:], nil)
	if !errors.Is(err, wide.ErrUncorrectable) {
		t.Errorf("an error in the padding gives %v, want ErrUncorrectable", err)
	}

	word := make([]uint16, 50)
	word[3] = 1
	word[9] = 2
	received := slices.Clone(word)
	_, err = newCode(t, short, wide.WithMaxErrors(1)).Decode(word, nil)
	if !errors.Is(err, wide.ErrUncorrectable) {
		t.Errorf("an error past the cap gives %v, want ErrUncorrectable", err)
	}
	if !slices.Equal(word, received) {
		t.Errorf("past the cap the word is %v, want it as it came, %v", word, received)
	}
}

func second[T any](_ T, err error) error { return err }

func TestRefusals(t *testing.T) {
	c := newCode(t, rsmend.Params{N: 40, K: 30, Poly: 0x409})
	large := make([]uint16, 80)
	large[57] = 1024
	for text, err := range map[string]error{
		"package rsmend": second(wide.New(rsmend.Params{N: 9, K: 5, Poly: 0x11d})),
		"package wide":   second(rsmend.New(rsmend.Params{N: 9, K: 5, Poly: 0x409})),
		"degree":         second(wide.New(rsmend.Params{N: 9, K: 5, Poly: 0x20009})),
		"not primitive":  second(wide.New(rsmend.Params{N: 9, K: 5, Poly: 0x401})),
		"invalid N":      second(wide.New(rsmend.Params{N: 1024, K: 5, Poly: 0x409})),
		"invalid K":      second(wide.New(rsmend.Params{N: 9, K: 9, Poly: 0x409})),
		"RootStep":       second(wide.New(rsmend.Params{N: 9, K: 5, Poly: 0x409, RootStep: 11})),
		"DualBasis":      second(wide.New(rsmend.Params{N: 9, K: 5, Poly: 0x409, DualBasis: true})),
		"offset 57":      second(c.DecodeBatch(large, nil, nil)),
		"57 is 1024":     c.Encode(large),
		"whole number":   c.Encode(large[:41]),
		"offset 40":      second(c.Decode(large[:40], []int{40})),
		"not 40":         second(c.Decode(large, nil)),
		"counts":         second(c.DecodeBatch(large[:40], nil, []int{})),
	} {
		if err == nil || !strings.Contains(err.Error(), text) {
			t.Errorf("the error is %v, want one with %q", err, text)
		}
		if errors.Is(err, wide.ErrUncorrectable) {
			t.Errorf("the error %v matches ErrUncorrectable, want a wrong argument not to", err)
		}
	}
}

func TestNoAllocations(t *testing.T) {
	c := newCode(t, codes[0])
	frames := make([]uint16, 66*c.FrameSize()) // a tile, and two words by themselves
	erasures := []int{9, 600}
	rstest.NoAllocs(t, "Encode and DecodeBatch", func() {
		if err := c.Encode(frames); err != nil {
			t.Fatal(err)
		}
		frames[5] ^= 1
		frames[len(frames)-1] ^= 1
		if _, err := c.DecodeBatch(frames, erasures, nil); err != nil {
			t.Fatalf("DecodeBatch gives %v, want a repair", err)
		}
	})
}

// hexSymbols reads four digits to a symbol. It returns nil for the "fail" of a hopeless case.
func hexSymbols(digits string) (word []uint16) {
	b, err := hex.DecodeString(digits)
	if err != nil {
		return nil
	}
	for pair := range slices.Chunk(b, 2) {
		word = append(word, uint16(pair[0])<<8|uint16(pair[1]))
	}
	return word
}

func TestAztecWords(t *testing.T) {
	text, err := os.ReadFile("../../shared/data/aztec-wide.json")
	if err != nil {
		t.Skip(err)
	}
	var cases []struct {
		Name   string
		Params struct {
			N, K, Poly int
			FirstRoot  int `json:"first_root"`
		}
		Received, Expected string
		Erasures           []int
	}
	if err := json.Unmarshal(text, &cases); err != nil {
		t.Fatal(err)
	}
	if len(cases) == 0 {
		t.Fatal("the file has no cases, want some")
	}
	for _, c := range cases {
		p := rsmend.Params{N: c.Params.N, K: c.Params.K, Poly: c.Params.Poly, FirstRoot: c.Params.FirstRoot}
		word, want := hexSymbols(c.Received), hexSymbols(c.Expected)
		_, err := newCode(t, p).Decode(word, c.Erasures)
		switch {
		case want == nil:
			if !errors.Is(err, wide.ErrUncorrectable) {
				t.Errorf("%s: Decode gives %v, want ErrUncorrectable", c.Name, err)
			}
		case err != nil:
			t.Errorf("%s: Decode gives %v, want a repair", c.Name, err)
		case !slices.Equal(word, want):
			t.Errorf("%s: the word is %x, want %x", c.Name, word, want)
		}
	}
}
