package ambiguity

import (
	"testing"

	"github.com/rsmend/rsmend/gf256"
	"github.com/rsmend/rsmend/internal/leopard"
	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/internal/vec"
	"github.com/rsmend/rsmend/kernels"
)

// Leopard's parity is a combination of its data, computed by code that shares nothing with a span.
func TestSpanHasParityAndNotRot(t *testing.T) {
	field, err := gf256.New(leopard.Poly8)
	if err != nil {
		t.Fatal(err)
	}
	rstest.EachBackend(t, func(t *testing.T, b kernels.Backend) {
		const data, size = 5, 192 // an odd number of tiles
		isa, rng := vec.ISA(b), rstest.NewRand(1)
		for bits, f := range map[int]*Field{8: Bytes(vec.For(field, isa), leopard.Basis8), 16: Words(leopard.New(16, 1, 1, isa).Wide())} {
			var s span
			s.reset(f, size/f.bytes)
			var shards [][]byte
			for range data {
				shards = append(shards, rng.Bytes(size))
				if s.add(shards[len(shards)-1]) {
					t.Fatalf("%d bits: random data is dependent", bits)
				}
			}
			parity := [][]byte{make([]byte, size), make([]byte, size)}
			w := leopard.New(bits, data, len(parity), isa).NewWorker(shards)
			w.Encode(parity, 0, size, false)
			w.Release()

			if !s.contains(parity[1]) {
				t.Errorf("%d bits: the parity is not in the span of the data", bits)
			}
			parity[1][size-1] ^= 1
			if s.contains(parity[1]) {
				t.Errorf("%d bits: the parity is in the span even with a flipped bit", bits)
			}
			if got, want := s.spare(), size/f.bytes-data; got != want {
				t.Errorf("%d bits: %d spare columns, want %d", bits, got, want)
			}
		}
	})
}
