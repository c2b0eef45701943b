package rsmend_test

// The ways in which Reed-Solomon libraries are known to go wrong.

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/kernels"
)

// expect decodes a frame alone and 130 times over, on every backend. A count of
// −1 means that it must be refused.
func expect(t *testing.T, p rsmend.Params, received []byte, erasures []int, want []byte, count int, opts ...rsmend.Option) {
	t.Helper()
	for _, b := range kernels.Available() {
		c := newCode(t, p, append(opts, rsmend.WithBackend(b))...)
		for _, copies := range []int{1, 130} {
			got, counts := bytes.Repeat(received, copies), make([]int, copies)
			var offsets []int
			for i := range copies {
				for _, offset := range erasures {
					offsets = append(offsets, i*p.N+offset)
				}
			}
			_, err := c.DecodeBatch(got, offsets, counts)
			what := fmt.Sprintf("%v, %d copies", b, copies)
			rstest.WantError(t, what, err, rstest.ErrorIf(count < 0, rsmend.ErrUncorrectable))
			rstest.WantSlice(t, what+": bytes", got, bytes.Repeat(want, copies))
			rstest.WantSlice(t, what+": counts", counts, slices.Repeat([]int{count}, copies))
		}
	}
}

func oneFrame(t *testing.T, p rsmend.Params) []byte {
	return randomFrames(t, newCode(t, p), rstest.NewRand(1), 1)
}

func flipped(frame []byte, offsets ...int) []byte {
	frame = bytes.Clone(frame)
	for _, at := range offsets {
		frame[at] ^= byte(at | 1)
	}
	return frame
}

func TestLastSyndromeOfOddParityCounts(t *testing.T) {
	// A codeword of the code with one check fewer, plus an error.
	word := flipped(oneFrame(t, rsmend.Params{N: 40, K: 36}), 7)
	expect(t, rsmend.Params{N: 40, K: 35}, word, nil, word, -1)
}

func TestErrorInThePadding(t *testing.T) {
	long := newCode(t, rsmend.Params{N: 255, K: 239})
	for _, others := range [][]int{nil, {3}, {3, 50, 90, 150}} {
		word := make([]byte, 255)
		word[10] = 1
		if err := long.Encode(word); err != nil {
			t.Fatal(err)
		}
		word = flipped(word[51:], others...)
		expect(t, rsmend.Params{N: 204, K: 188}, word, nil, word, -1)
	}
}

func TestEveryPositionIsRepaired(t *testing.T) {
	p := newCode(t, rsmend.Params{N: 255, K: 223}).Params()
	sent := bytes.Repeat(oneFrame(t, p), 255)
	received := bytes.Clone(sent)
	for i := range 255 {
		received[i*255+i]++
	}
	v := judge(p, sent, received, nil, 16)
	rstest.EachBackend(t, func(t *testing.T, b kernels.Backend) { v.check(t, newCode(t, p, rsmend.WithBackend(b)), received, nil) })
}

func TestErasureLists(t *testing.T) {
	p := rsmend.Params{N: 30, K: 26} // shortened, so offsets could be out by the padding
	sent := oneFrame(t, p)
	expect(t, p, flipped(sent, 0, 29, 9), []int{29, 0, 9, 29, 29, 0, 15}, sent, 3)
	expect(t, p, sent, []int{1, 2, 3, 4}, sent, 0)
	expect(t, p, sent, []int{1, 2, 3, 4, 5}, sent, -1)
	expect(t, p, flipped(sent, 1), []int{1, 2, 3, 4, 5}, flipped(sent, 1), -1)
}

func TestMaxErrorsBuysDetection(t *testing.T) {
	p := rsmend.Params{N: 255, K: 251}
	sent, other := oneFrame(t, p), make([]byte, 255)
	other[250] = 1
	if err := newCode(t, p).Encode(other); err != nil {
		t.Fatal(err)
	}
	// Three errors toward a codeword that is five away.
	received := bytes.Clone(sent)
	for i := range other {
		if other[i] ^= sent[i]; i < 253 {
			received[i] = other[i]
		}
	}
	expect(t, p, received, nil, other, 2)
	expect(t, p, received, nil, received, -1, rsmend.WithMaxErrors(1))
	expect(t, p, flipped(sent, 5, 6, 7), []int{5, 6}, sent, 3, rsmend.WithMaxErrors(1))
	expect(t, p, flipped(sent, 5), nil, flipped(sent, 5), -1, rsmend.WithMaxErrors(0))
}

func TestRandomAndRepetitiveWords(t *testing.T) {
	for _, parity := range []int{1, 2, 3, 4} {
		p := newCode(t, rsmend.Params{N: 100, K: 100 - parity}).Params()
		received := slices.Concat(rstest.NewRand(2).Bytes(100*200), make([]byte, 100*70), bytes.Repeat([]byte{0xff}, 100*70))
		v := judge(p, nil, received, nil, parity)
		rstest.EachBackend(t, func(t *testing.T, b kernels.Backend) { v.check(t, newCode(t, p, rsmend.WithBackend(b)), received, nil) })
	}
}

func TestNewNamesTheParameter(t *testing.T) {
	for want, list := range map[string][]rsmend.Params{
		"N":          {{}, {N: 256, K: 10}, {N: 8, K: 3, Poly: 0xb}, {N: -5, K: -9}},
		"K":          {{N: 10}, {N: 10, K: 10}, {N: 10, K: math.MinInt}},
		"Poly":       {{N: 9, K: 5, Poly: 0x11b}, {N: 9, K: 5, Poly: 0x409}, {N: 9, K: 5, Poly: -1}},
		"RootStep":   {{N: 9, K: 5, RootStep: 3}, {N: 9, K: 5, RootStep: 255}, {N: 9, K: 5, RootStep: -1}},
		"FirstRoot":  {{N: 9, K: 5, FirstRoot: -1}},
		"DualBasis":  {{N: 9, K: 5, DualBasis: true}},
		"Interleave": {{N: 9, K: 5, Interleave: -1}, {N: 9, K: 5, Interleave: math.MaxInt}},
	} {
		for _, p := range list {
			if _, err := rsmend.New(p); err == nil || !strings.Contains(err.Error(), "invalid "+want) {
				t.Errorf("%+v: got %v, want an invalid %s", p, err, want)
			}
		}
	}
	for want, opt := range map[string]rsmend.Option{
		"WithMaxErrors": rsmend.WithMaxErrors(-1), "WithConcurrency": rsmend.WithConcurrency(-1), "not available": rsmend.WithBackend(77),
	} {
		if _, err := rsmend.New(rsmend.Params{N: 9, K: 5}, opt); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func second[T any](_ T, err error) error { return err }

func TestBadArgumentsChangeNothing(t *testing.T) {
	c := newCode(t, rsmend.Params{N: 15, K: 11, Poly: 0x13})
	damaged := randomFrames(t, c, rstest.NewRand(3), 100)
	damaged[0] ^= 1
	tooLarge := bytes.Clone(damaged)
	tooLarge[1490] = 16
	before := slices.Concat(damaged, tooLarge)
	for _, test := range []struct {
		err  error
		want string
	}{
		{c.Encode(damaged[:31]), "31 bytes are not a whole number of 15-byte frames"},
		{c.Encode(tooLarge), "offset 1490 is 16"},
		{second(c.Verify(tooLarge)), "offset 1490 is 16"},
		{second(c.DecodeBatch(tooLarge, nil, nil)), "offset 1490 is 16"},
		{second(c.DecodeBatch(damaged, []int{3, 1500}, nil)), "offset 1500 is outside"},
		{second(c.DecodeBatch(damaged, []int{3, -1}, nil)), "offset -1 is outside"},
		{second(c.DecodeBatch(damaged, []int{1000, math.MinInt}, nil)), "is outside"},
		{second(c.DecodeBatch(nil, []int{0}, nil)), "offset 0 is outside"},
		{second(c.DecodeBatch(damaged, nil, make([]int, 99))), "99 slots for 100"},
		{second(c.Decode(damaged[:30], nil)), "30 bytes, not 15"},
		{second(c.Decode(damaged[:15], []int{15})), "offset 15 is outside"},
		{second(c.AppendFrames(nil, damaged[:12])), "12 bytes of data"},
		{second(c.AppendFrames(tooLarge[:0], tooLarge[1485:1496])), "offset 5 is 16"},
		{second(c.AppendData(nil, damaged[:16])), "16 bytes are not"},
	} {
		rstest.WantMessage(t, test.err, "", test.want)
		rstest.Want(t, test.want+": uncorrectable", errors.Is(test.err, rsmend.ErrUncorrectable), false)
	}
	rstest.WantSlice(t, "the input afterwards", slices.Concat(damaged, tooLarge), before)
}
