package decode_test

import (
	"bytes"
	"fmt"
	"log"
	"strings"
	"testing"

	"github.com/rsmend/rsmend/decode"
	"github.com/rsmend/rsmend/gf256"
	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/kernels"
)

// A code on the whole field has the locator 0, with nowhere to move it.
func TestCodeOnAnyLocators(t *testing.T) {
	rng := rstest.NewRand(1)
	for round := range rstest.Rounds(90) {
		f, err := gf256.New(rstest.Polys[round%len(rstest.Polys)])
		if err != nil {
			t.Fatal(err)
		}
		n := f.Size() - rng.IntN(3)/2*rng.IntN(f.Size()-1)
		r, words := 1+rng.IntN(min(n-1, 24)), []int{1, 10, 70}[rng.IntN(3)]
		var locators, multipliers []byte
		zero := 0
		for i, x := range rng.Perm(f.Size())[:n] {
			locators, multipliers = append(locators, byte(x)), append(multipliers, byte(1+rng.IntN(f.Size()-1)))
			if x == 0 {
				zero = i
			}
		}
		oracle := rstest.NewOracle(f.Poly(), locators, multipliers, r)
		for _, b := range kernels.Available() {
			c, err := decode.NewCode(f, locators, multipliers, r, decode.WithBackend(b))
			if err != nil {
				t.Fatal(err)
			}
			got := rng.Symbols(words*n, f.Size())
			what := fmt.Sprintf("%v, (%d,%d) over %#x", b, n, n-r, f.Poly())
			rstest.WantError(t, what+": Encode", c.Encode(got), nil)
			rstest.Want(t, what+": the last word is a codeword", oracle.IsCodeword(got[len(got)-n:]), true)
			var want []byte
			var erasures []int
			hopeless, mostErrors := false, []int{1, r / 2}[rng.IntN(2)]
			for at := 0; at < len(got); at += n {
				word := got[at:][:n]
				erased := rng.Damage(word, n, 1, f.Size(), rng.IntN(mostErrors+1), rng.IntN(2)*rng.IntN(mostErrors+1))
				word[zero] ^= byte(rng.IntN(2))
				if rng.IntN(4) == 0 {
					erased = append(erased, zero)
				}
				for _, i := range erased {
					erasures = append(erasures, at+i)
				}
				codeword := oracle.Decode(word, erased, r)
				if codeword == nil {
					codeword, hopeless = word, true
				}
				want = append(want, codeword...)
			}
			_, err = c.DecodeBatch(got, erasures, nil)
			rstest.WantError(t, what, err, rstest.ErrorIf(hopeless, decode.ErrUncorrectable))
			rstest.WantSlice(t, what, got, want)
		}
	}
}

func TestNewCodeRefuses(t *testing.T) {
	f, _ := gf256.New(0xb)
	for _, test := range []struct {
		field                 *gf256.Field
		locators, multipliers string
		parity                int
		want                  string
	}{
		{nil, "\x01\x02", "\x01\x01", 1, "field"},
		{f, "\x01\x02", "\x01", 1, "2 locators but 1 multipliers"},
		{f, "\x01\x02", "\x01\x01", 2, "less than the length"},
		{f, "\x01\x01", "\x01\x01", 1, "locators 0 and 1"},
		{f, "\x01\x08", "\x01\x01", 1, "locator 1 is 8"},
		{f, "\x01\x02", "\x01\x00", 1, "multiplier 1 is 0"},
	} {
		_, err := decode.NewCode(test.field, []byte(test.locators), []byte(test.multipliers), test.parity)
		if err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("got %v, want %q", err, test.want)
		}
	}
}

// An extended code uses all eight elements of GF(8) as locators, 0 among them.
func ExampleCode() {
	f, err := gf256.New(0xb)
	if err != nil {
		log.Fatal(err)
	}
	code, err := decode.NewCode(f, []byte{0, 1, 2, 3, 4, 5, 6, 7}, bytes.Repeat([]byte{1}, 8), 4)
	if err != nil {
		log.Fatal(err)
	}
	word := []byte{3, 1, 4, 1, 0, 0, 0, 0}
	if err := code.Encode(word); err != nil {
		log.Fatal(err)
	}
	word[0], word[2] = 7, 7
	changed, err := code.DecodeBatch(word, nil, nil)
	fmt.Printf("%d %d %v\n", word[:4], changed, err)
	// Output: [3 1 4 1] 2 <nil>
}
