package rsmend_test

import (
	"bytes"
	"errors"
	"testing"

	"github.com/rsmend/rsmend"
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
