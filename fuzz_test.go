package rsmend_test

import (
	"bytes"
	"errors"
	"slices"
	"testing"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/decode/list"
	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/kernels"
)

// FuzzDecode holds Verify, Decode, DecodeBatch and DecodePositions on every
// backend to the oracle. damage is added to codewords, repeatedly if it is short;
// marks gives the gaps between erasures.
func FuzzDecode(f *testing.F) {
	sparse := make([]byte, 40)
	sparse[0], sparse[17] = 1, 0x85
	for field := range byte(len(rstest.Polys)) {
		f.Add(field, byte(253), byte(31), field, byte(0), byte(70), byte(255), sparse, []byte{})
		f.Add(field, byte(29), field, byte(0), field*3, byte(9), field%3, sparse[:30], []byte{0, 3, 0, 9, 200})
	}
	f.Fuzz(func(t *testing.T, field, n, parity, root, depth, count, maxErrors byte, damage, marks []byte) {
		p := rsmend.Params{Poly: rstest.Polys[int(field)%len(rstest.Polys)], FirstRoot: int(root), Interleave: 1 + int(depth%20)}
		size := symbolCount(p.Poly)
		p.N = 2 + int(n)%(size-2)
		p.K = p.N - 1 - int(parity%40)%(p.N-1)
		p.RootStep, p.DualBasis = []int{1, 11}[root%2], p.Poly == 0x187 && root%4 < 2
		received := randomFrames(t, newCode(t, p), rstest.NewRand(uint64(n)), int(count)/(1+p.Interleave/4))
		for i := 0; i < len(received) && len(damage) > 0; i++ {
			received[i] ^= damage[i%len(damage)] & byte(size-1)
		}
		var erasures []int
		for i, at := 0, 0; i < 8*len(marks) && len(received) > 0; i++ {
			at = (at + int(marks[i%len(marks)])) % len(received)
			erasures = append(erasures, at)
		}
		v := judge(p, nil, received, erasures, int(maxErrors))
		for _, b := range kernels.Available() {
			v.check(t, newCode(t, p, rsmend.WithBackend(b), rsmend.WithMaxErrors(int(maxErrors))), received, erasures)
		}
		v.check(t, newCode(t, p, rsmend.WithSugiyama(), rsmend.WithMaxErrors(int(maxErrors))), received, erasures)
	})
}

// FuzzArguments gives any parameters and any bytes. A usage error must change
// nothing, and a success must leave codewords.
func FuzzArguments(f *testing.F) {
	f.Add(7, 3, 0xb, 1, 0, 0, false, 2, []byte{1, 5, 4, 6, 2, 1, 4})
	f.Add(2, 1, 0x187, 1<<30, 1<<30, 2, true, -1, []byte("four"))
	f.Add(3, 1, 7, 0, 1, 1, false, 0, []byte("big"))
	f.Fuzz(func(t *testing.T, n, k, poly, root, step, depth int, dual bool, erasure int, input []byte) {
		c, err := rsmend.New(rsmend.Params{N: n, K: k, Poly: poly, FirstRoot: root, RootStep: step, Interleave: depth, DualBasis: dual})
		if err != nil {
			return
		}
		frames := bytes.Clone(input)
		stats, err := c.DecodeBatch(frames, []int{erasure}, nil)
		if ok, _ := c.Verify(frames); err == nil && !ok {
			t.Fatalf("%+v, but the frames do not verify", stats)
		}
		if err != nil && !errors.Is(err, rsmend.ErrUncorrectable) && !bytes.Equal(frames, input) {
			t.Fatalf("%v, but the frames changed", err)
		}
	})
}

// FuzzDecodeList checks that the backends give one list, that each entry is a
// codeword within the radius, and that the sent word is there whenever it should be.
func FuzzDecodeList(f *testing.F) {
	f.Add(byte(6), byte(60), byte(50), byte(6), []byte{1, 9, 7, 3, 20, 1, 33, 200, 40, 5, 59, 77}, []byte{})
	f.Add(byte(2), byte(13), byte(2), byte(8), []byte{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13}, []byte{14})
	f.Add(byte(8), byte(30), byte(5), byte(15), []byte{}, []byte{0, 0, 3})
	f.Fuzz(func(t *testing.T, field, n, k, radius byte, damage, marks []byte) {
		p := rsmend.Params{Poly: rstest.Polys[int(field)%len(rstest.Polys)], FirstRoot: int(k)}
		size := symbolCount(p.Poly)
		p.N = 2 + int(n%64)%(size-2)
		p.K, p.DualBasis = 1+int(k)%(p.N-1), p.Poly == 0x187
		c := newCode(t, p)
		sent := randomFrames(t, c, rstest.NewRand(uint64(n)), 1)
		word := bytes.Clone(sent)
		for ; len(damage) >= 2; damage = damage[2:] {
			word[int(damage[0])%p.N] ^= damage[1] & byte(size-1)
		}
		var erasures []int
		for _, mark := range marks {
			erasures = append(erasures, int(mark)%p.N)
		}
		within := func(codeword []byte) bool {
			differ := 0
			for i := range word {
				if codeword[i] != word[i] && !slices.Contains(erasures, i) {
					differ++
				}
			}
			return differ <= int(radius)
		}
		kept := p.N - len(slices.Compact(slices.Sorted(slices.Values(erasures))))
		if kept < p.K+3 || int(radius) > max(list.GuruswamiSudanRadius(kept, p.K, 3), (kept-p.K)/2+1) {
			return // refused, or too slow to fuzz
		}

		var first [][]byte
		for i, b := range kernels.Available() {
			got, err := newCode(t, p, rsmend.WithBackend(b)).DecodeList(word, erasures, int(radius))
			if i == 0 {
				first = got
			}
			rstest.WantError(t, b.String(), err, nil)
			if !slices.EqualFunc(got, first, bytes.Equal) {
				t.Fatalf("%v lists %d, want %d as the first backend does", b, got, first)
			}
		}
		oracle := oracleOf(c.Params())
		hasSent := false
		for _, w := range first {
			if !within(w) || !oracle.IsCodeword(w) {
				t.Fatalf("%+v: the list has %d, want only codewords within %d", p, w, radius)
			}
			hasSent = hasSent || bytes.Equal(w, sent)
		}
		rstest.Want(t, "the list has the word that was sent", hasSent, within(sent))
	})
}
