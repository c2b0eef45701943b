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
		isa := vec.ISA(b)
		t.Run("bytes", func(t *testing.T) {
			testSpan(t, ByteField(vec.For(field, isa), leopard.Basis8), isa)
		})
		t.Run("wide", func(t *testing.T) {
			testSpan(t, WideField(leopard.New(16, 1, 1, isa).Wide()), isa)
		})
	})
}

func testSpan(t *testing.T, f *Field, isa vec.ISA) {
	const data, size = 5, 192 // an odd number of tiles
	rng := rstest.NewRand(1)
	var s span
	s.reset(f, size/f.bytes)
	shards := make([][]byte, data)
	for i := range shards {
		shards[i] = rng.Bytes(size)
		wasInSpan := s.add(shards[i])
		if wasInSpan {
			t.Fatalf("random shard %d is in the span of those before it, want it independent", i)
		}
	}
	parity := [][]byte{make([]byte, size), make([]byte, size)}
	w := leopard.New(8*f.bytes, data, len(parity), isa).NewWorker(shards)
	w.Encode(parity, 0, size, false)
	w.Release()

	if !s.contains(parity[1]) {
		t.Error("the parity is not in the span of the data, want it there")
	}
	parity[1][size-1] ^= 1
	if s.contains(parity[1]) {
		t.Error("the parity with a flipped bit is in the span, want it independent")
	}
	got, want := s.spare(), size/f.bytes-data
	if got != want {
		t.Errorf("%d spare columns, want %d", got, want)
	}
}
