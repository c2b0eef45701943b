package wide_test

import (
	"errors"
	"math/bits"
	"slices"
	"testing"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/kernels"
	"github.com/rsmend/rsmend/wide"
)

var codes = []rsmend.Params{
	{N: 544, K: 514, Poly: 0x409},
	{N: 511, K: 506, Poly: 0x211, FirstRoot: 700, RootStep: 5},
	{N: 2, K: 1, Poly: 0x805},
	{N: 7, K: 5, Poly: 0x211, Interleave: 3},
	{N: 40, K: 36, Poly: 0x1069, FirstRoot: 1, Interleave: 70},
	{N: 300, K: 150, Poly: 0x201b},
	{N: 2100, K: 2091, Poly: 0x4443, RootStep: 2},
	{N: 65, K: 1, Poly: 0x8003},
	{N: 500, K: 436, Poly: 0x211, FirstRoot: 1, Interleave: 2},
	{N: 1100, K: 1080, Poly: 0x1100b, FirstRoot: 3, Interleave: 2},
}

// multiply is the oracle's arithmetic: shift and add.
func multiply(poly, a, b int) (product int) {
	degree := bits.Len(uint(poly)) - 1
	for bit := degree - 1; bit >= 0; bit-- {
		overflow := product >> (degree - 1)
		product = product<<1 ^ overflow*poly
		product ^= (b >> bit & 1) * a
	}
	return product
}

// isCodeword evaluates a word at the generator's roots. Its symbols are p.Interleave apart.
func isCodeword(p rsmend.Params, word []uint16) bool {
	beta := 1
	for range p.RootStep {
		beta = multiply(p.Poly, beta, 2)
	}
	root := 1
	for range p.FirstRoot {
		root = multiply(p.Poly, root, beta)
	}
	for range p.N - p.K {
		sum := 0
		for i := range p.N {
			sum = multiply(p.Poly, sum, root) ^ int(word[i*p.Interleave])
		}
		if sum != 0 {
			return false
		}
		root = multiply(p.Poly, root, beta)
	}
	return true
}

// A word within the radius comes back. Any other is left alone, or becomes a codeword that is.
func TestTheContract(t *testing.T) {
	rstest.EachBackend(t, func(t *testing.T, backend kernels.Backend) {
		for k, p := range codes {
			c := newCode(t, p, wide.WithBackend(backend), wide.WithConcurrency(1+k%2))
			depth := c.Params().Interleave
			for _, words := range []int{0, 1, rstest.Rounds(200)/2 + 60} {
				s := newTrial(t, c, rstest.NewRand(uint64(k)), (words+depth-1)/depth)
				s.checkVerify(t)
				s.checkDecode(t)
			}
		}
	})
}

// A trial is some frames, whose words have damage on either side of the radius.
type trial struct {
	code           *wide.Code
	p              rsmend.Params
	fieldSize      int
	sent, received []uint16
	erasures       []int // each offset twice
	isErased       map[int]bool
	within         []bool // by word: its damage is within the radius
}

func newTrial(t *testing.T, c *wide.Code, rng rstest.Rand, frames int) *trial {
	p := c.Params()
	s := &trial{code: c, p: p, fieldSize: 1 << (bits.Len(uint(p.Poly)) - 1), isErased: map[int]bool{}}
	s.sent = make([]uint16, frames*c.FrameSize())
	for i := range s.sent {
		s.sent[i] = uint16(rng.IntN(s.fieldSize))
		if i%c.FrameSize() >= c.DataSize() {
			s.sent[i] = 0xffff // parity that is to be overwritten may hold anything
		}
	}
	if err := c.Encode(s.sent); err != nil {
		t.Fatal(err)
	}
	s.received = slices.Clone(s.sent)
	for word := range frames * p.Interleave {
		s.damage(rng, word)
	}
	return s
}

// offset returns where a symbol of a word lies.
func (s *trial) offset(word, position int) int {
	depth := s.p.Interleave
	return word/depth*s.code.FrameSize() + word%depth + position*depth
}

// damage gives half the words erasures. It gives most about as many errors as they can then bear.
func (s *trial) damage(rng rstest.Rand, word int) {
	n, r := s.p.N, s.p.N-s.p.K
	erasures := rng.IntN(2) * rng.IntN(r+2)
	fewer := rng.IntN(3) * rng.IntN(r) / 2
	errors := max(0, (r-erasures)/2-fewer+rng.IntN(2))
	s.within = append(s.within, 2*min(errors, n-erasures)+erasures <= r)
	for k, position := range rng.Perm(n)[:min(n, erasures+errors)] {
		at := s.offset(word, position)
		s.received[at] ^= uint16(1 + rng.IntN(s.fieldSize-1))
		if k >= erasures {
			continue
		}
		s.erasures = append(s.erasures, at, at)
		s.isErased[at] = true
		if k%5 == 4 {
			s.received[at] = s.sent[at] // an erased symbol may be right
		}
	}
}

func (s *trial) checkVerify(t *testing.T) {
	got, err := s.code.Verify(s.received)
	if err != nil {
		t.Fatalf("%+v: Verify: %v", s.p, err)
	}
	if want := slices.Equal(s.received, s.sent); got != want {
		t.Fatalf("%+v: Verify = %v, want %v", s.p, got, want)
	}
}

func (s *trial) checkDecode(t *testing.T) {
	decoded := slices.Clone(s.received)
	counts := make([]int, len(s.within))
	positions, stats, err := s.code.DecodePositions(decoded, s.erasures, counts, nil)

	var changed []int
	for at := range decoded {
		if decoded[at] != s.received[at] {
			changed = append(changed, at)
		}
	}
	if !slices.Equal(positions, changed) {
		t.Fatalf("%+v: the positions are %v, want %v", s.p, positions, changed)
	}

	want := rsmend.Stats{Words: len(counts), Changed: len(changed)}
	for word, count := range counts {
		s.checkWord(t, decoded, word, count)
		switch {
		case count > 0:
			want.Repaired++
		case count < 0:
			want.Failed -= count // which is −1
		}
	}
	if stats != want {
		t.Fatalf("%+v: the stats are %+v, want %+v", s.p, stats, want)
	}
	if errors.Is(err, rsmend.ErrUncorrectable) != (want.Failed > 0) {
		t.Fatalf("%+v: with %d failures the error is %v, want ErrUncorrectable exactly if there are any",
			s.p, want.Failed, err)
	}
}

func (s *trial) checkWord(t *testing.T, decoded []uint16, word, count int) {
	var changed, wrong int
	var cost int // in checks
	for position := range s.p.N {
		at := s.offset(word, position)
		isChanged := decoded[at] != s.received[at]
		if isChanged {
			changed++
		}
		if decoded[at] != s.sent[at] {
			wrong++
		}
		switch {
		case s.isErased[at]:
			cost++
		case isChanged:
			cost += 2
		}
	}

	if max(0, count) != changed {
		t.Fatalf("%+v: word %d has the count %d, but %d symbols changed", s.p, word, count, changed)
	}
	if s.within[word] && count < 0 {
		t.Fatalf("%+v: word %d fails within the radius, want a repair", s.p, word)
	}
	if s.within[word] && wrong > 0 {
		t.Fatalf("%+v: word %d was within the radius, and has %d wrong symbols, want none", s.p, word, wrong)
	}
	if count < 0 {
		return
	}
	if r := s.p.N - s.p.K; cost > r {
		t.Fatalf("%+v: the repair of word %d takes %d checks, want at most %d", s.p, word, cost, r)
	}
	// The oracle is slow, so of the words that came back it sees only a few, to check the encoder.
	worthChecking := wrong > 0 || word < 3
	if worthChecking && !isCodeword(s.p, decoded[s.offset(word, 0):]) {
		t.Fatalf("%+v: word %d has the count %d but fails its checks, want a codeword", s.p, word, count)
	}
}
