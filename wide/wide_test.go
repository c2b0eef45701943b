package wide_test

import (
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"math/bits"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/kernels"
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
	c, err := wide.New(p, opts...)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// isCodeword evaluates a word at the generator's roots, by shifts and adds.
func isCodeword(p rsmend.Params, word []uint16) bool {
	m := bits.Len(uint(p.Poly)) - 1
	mul := func(a, b int) (product int) {
		for bit := m - 1; bit >= 0; bit-- {
			product = product<<1 ^ product>>(m-1)*p.Poly ^ b>>bit&1*a
		}
		return product
	}
	beta, root := 1, 1
	for range p.RootStep {
		beta = mul(beta, 2)
	}
	for j := -p.FirstRoot; j < p.N-p.K; j, root = j+1, mul(root, beta) {
		sum := 0
		for i := 0; i < p.N && j >= 0; i++ {
			sum = mul(sum, root) ^ int(word[i*p.Interleave])
		}
		if sum != 0 {
			return false
		}
	}
	return true
}

var codes = []rsmend.Params{
	{N: 544, K: 514, Poly: 0x409}, {N: 511, K: 506, Poly: 0x211, FirstRoot: 700, RootStep: 5}, {N: 2, K: 1, Poly: 0x805},
	{N: 7, K: 5, Poly: 0x211, Interleave: 3}, {N: 40, K: 36, Poly: 0x1069, FirstRoot: 1, Interleave: 70}, {N: 300, K: 150, Poly: 0x201b},
	{N: 2100, K: 2091, Poly: 0x4443, RootStep: 2}, {N: 65, K: 1, Poly: 0x8003}, {N: 500, K: 436, Poly: 0x211, FirstRoot: 1, Interleave: 2}, {N: 1100, K: 1080, Poly: 0x1100b, FirstRoot: 3, Interleave: 2},
}

// A word within the radius comes back. Any other is left alone, or becomes a codeword that is.
func TestTheContract(t *testing.T) {
	rstest.EachBackend(t, func(t *testing.T, backend kernels.Backend) {
		for k, p := range codes {
			c := newCode(t, p, wide.WithBackend(backend), wide.WithConcurrency(1+k%2))
			for _, words := range []int{0, 1, rstest.Rounds(200)/2 + 60} {
				trial(t, c, rstest.NewRand(uint64(k)), (words+c.Params().Interleave-1)/c.Params().Interleave)
			}
		}
	})
}

func trial(t *testing.T, c *wide.Code, rng rstest.Rand, frames int) {
	p := c.Params()
	size, r := 1<<(bits.Len(uint(p.Poly))-1), p.N-p.K
	want := make([]uint16, frames*c.FrameSize())
	for i := range want {
		if want[i] = uint16(rng.IntN(size)); i%c.FrameSize() >= c.DataSize() {
			want[i] = 0xffff
		}
	}
	if err := c.Encode(want); err != nil {
		t.Fatal(err)
	}
	start := func(word int) int { return word/p.Interleave*c.FrameSize() + word%p.Interleave }
	got, counts := slices.Clone(want), make([]int, frames*p.Interleave)
	var erasures []int
	erased, within := map[int]bool{}, make([]bool, len(counts))
	for word := range counts {
		known := rng.IntN(2) * rng.IntN(r+2)
		unknown := max(0, (r-known)/2-rng.IntN(3)*rng.IntN(r)/2+rng.IntN(2))
		within[word] = 2*min(unknown, p.N-known)+known <= r
		for k, i := range rng.Perm(p.N)[:min(p.N, known+unknown)] {
			at := start(word) + i*p.Interleave
			if got[at] ^= uint16(1 + rng.IntN(size-1)); k < known {
				erasures, erased[at] = append(erasures, at, at), true
				got[at] = []uint16{got[at], want[at]}[k%5/4]
			}
		}
	}
	received := slices.Clone(got)
	if ok, err := c.Verify(got); err != nil || ok != slices.Equal(got, want) {
		t.Fatalf("%+v: Verify: %v, %v", p, ok, err)
	}
	positions, stats, err := c.DecodePositions(got, erasures, counts, nil)
	tally := rsmend.Stats{Words: len(counts)}
	for word, count := range counts {
		changed, cost, right := 0, 0, true
		for at := start(word); at < start(word)+c.FrameSize(); at += p.Interleave {
			_, listed := slices.BinarySearch(positions, at)
			if right = right && got[at] == want[at]; listed != (got[at] != received[at]) {
				t.Fatalf("%+v: position %d", p, at)
			} else if listed {
				changed++
			}
			if erased[at] {
				cost++
			} else if got[at] != received[at] {
				cost += 2
			}
		}
		checked := word < 3 || !right
		if within[word] && (!right || count < 0) || max(0, count) != changed || count >= 0 && (cost > r || checked && !isCodeword(p, got[start(word):])) {
			t.Fatalf("%+v: word %d: count %d, changed %d, right %v", p, word, count, changed, right)
		}
		tally.Repaired, tally.Failed, tally.Changed = tally.Repaired+min(1, changed), tally.Failed-min(0, count), tally.Changed+changed
	}
	if stats != tally || errors.Is(err, rsmend.ErrUncorrectable) != (tally.Failed > 0) {
		t.Fatalf("%+v: %+v, %v; want %+v", p, stats, err, tally)
	}
}

func TestTheLongestCodes(t *testing.T) {
	if testing.Short() {
		t.Skip("long words")
	}
	for _, r := range []int{64, 4200} { // the second outgrows the table of powers
		c, rng := newCode(t, rsmend.Params{N: 65535, K: 65535 - r, Poly: 0x1100b}), rstest.NewRand(1)
		data := make([]uint16, c.DataSize())
		for i := range data {
			data[i] = uint16(rng.Uint32())
		}
		frame, err := c.AppendFrames(nil, data)
		for _, i := range append(rng.Perm(65533)[:r/2-2], -1, 65533) {
			frame[i+1]++
		}
		changed, err2 := c.Decode(frame, nil)
		if got, err3 := c.AppendData(frame[:0], frame); errors.Join(err, err2, err3) != nil || changed != r/2 || !slices.Equal(got, data) {
			t.Errorf("parity %d: %d changed; %v", r, changed, errors.Join(err, err2, err3))
		}
	}
}

func TestAnErrorInThePaddingAndTheCap(t *testing.T) {
	long := make([]uint16, 100)
	long[0] = 5
	if err := newCode(t, rsmend.Params{N: 100, K: 94, Poly: 0x409}).Encode(long); err != nil {
		t.Fatal(err)
	}
	short := rsmend.Params{N: 50, K: 44, Poly: 0x409}
	if _, err := newCode(t, short).Decode(long[50:], nil); !errors.Is(err, wide.ErrUncorrectable) {
		t.Errorf("in the padding: %v", err)
	}
	word := make([]uint16, 50)
	word[3], word[9] = 1, 2
	if _, err := newCode(t, short, wide.WithMaxErrors(1)).Decode(word, nil); !errors.Is(err, wide.ErrUncorrectable) || word[3] != 1 {
		t.Errorf("past the cap: %v", err)
	}
}

func second[T any](_ T, err error) error { return err }

func TestRefusals(t *testing.T) {
	c, large := newCode(t, rsmend.Params{N: 40, K: 30, Poly: 0x409}), make([]uint16, 80)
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
		if err == nil || !strings.Contains(err.Error(), text) || errors.Is(err, wide.ErrUncorrectable) {
			t.Errorf("want %q, got %v", text, err)
		}
	}
}

func TestNoAllocations(t *testing.T) {
	c, frames, erasures := newCode(t, codes[0]), make([]uint16, 66*544), []int{9, 600}
	rstest.NoAllocs(t, "Encode and DecodeBatch", func() {
		err := c.Encode(frames)
		frames[5]++
		frames[len(frames)-1] ^= 1
		if frames[5] &= 1023; errors.Join(err, second(c.DecodeBatch(frames, erasures, nil))) != nil {
			t.Fatal("an error")
		}
	})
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
	if err := json.Unmarshal(text, &cases); err != nil || len(cases) == 0 {
		t.Fatal(err)
	}
	symbols := func(digits string) (word []uint16) {
		b, err := hex.DecodeString(digits)
		if err != nil {
			return nil // it says "fail"
		}
		for pair := range slices.Chunk(b, 2) {
			word = append(word, uint16(pair[0])<<8|uint16(pair[1]))
		}
		return word
	}
	for _, c := range cases {
		word, want := symbols(c.Received), symbols(c.Expected)
		_, err := newCode(t, rsmend.Params{N: c.Params.N, K: c.Params.K, Poly: c.Params.Poly, FirstRoot: c.Params.FirstRoot}).Decode(word, c.Erasures)
		if want == nil && !errors.Is(err, wide.ErrUncorrectable) || want != nil && (err != nil || !slices.Equal(word, want)) {
			t.Errorf("%s: %v", c.Name, err)
		}
	}
}
