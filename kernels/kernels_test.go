package kernels_test

import (
	"bytes"
	"errors"
	"fmt"
	"log"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/rsmend/rsmend/gf256"
	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/kernels"
)

// CI sets RSMEND_TEST_EXPECT for each emulated processor and build, so that a run
// cannot pass on a backend other than the one it was meant to test.
func TestExpectedBackend(t *testing.T) {
	want := os.Getenv("RSMEND_TEST_EXPECT")
	if want == "" {
		t.Skip("RSMEND_TEST_EXPECT is not set")
	}
	if got, err := kernels.Default(); err != nil || got.String() != want {
		t.Fatalf("chose %v (%v), want %s", got, err, want)
	}
}

func TestEnvironment(t *testing.T) {
	for b := kernels.Generic; b <= kernels.NEON; b++ {
		t.Setenv("RSMEND_BACKEND", strings.ToUpper(b.String()))
		got, err := kernels.Default()
		if available := slices.Contains(kernels.Available(), b); available != (err == nil) || available && got != b {
			t.Errorf("asking for %v gave %v, %v", b, got, err)
		}
	}
	t.Setenv("RSMEND_BACKEND", "sse\x1b")
	if _, err := kernels.Default(); err == nil || !strings.Contains(err.Error(), `"sse\x1b"`) || !strings.Contains(err.Error(), "RSMEND_BACKEND") {
		t.Errorf("an unknown name gave %v", err)
	}
}

func TestMultiplier(t *testing.T) {
	rstest.EachBackend(t, func(t *testing.T, b kernels.Backend) {
		rng := rstest.NewRand(1)
		for _, poly := range rstest.Polys {
			f, _ := gf256.New(poly)
			m, err := kernels.NewMultiplier(f, b)
			if err != nil {
				t.Fatal(err)
			}
			for _, n := range []int{0, 1, 31, 64, 333} {
				c, rows := rng.Bytes(2), rng.Bytes(2*n)
				want, sum, combined := make([]byte, n), rng.Bytes(n), rng.Bytes(n)
				for i := range want {
					want[i] = rstest.Mul(poly, c[0], rows[i]) ^ rstest.Mul(poly, c[1], rows[n+i])
				}
				err := errors.Join(m.Mul(sum, rows[:n], c[0]), m.MulAdd(sum, rows[n:], c[1]), m.Combine(combined, c, rows))
				if err != nil || !bytes.Equal(sum, want) || !bytes.Equal(combined, want) {
					t.Fatalf("field %#x, %d bytes: %v, or wrong bytes", poly, n, err)
				}
			}
		}
	})
}

func TestMultiplierRefuses(t *testing.T) {
	f, _ := gf256.New(0x11d)
	m, _ := kernels.NewMultiplier(f, kernels.Available()[0])
	_, noField := kernels.NewMultiplier(nil, kernels.Generic)
	_, noBackend := kernels.NewMultiplier(f, -1)
	b := bytes.Repeat([]byte{1}, 300)
	for i, err := range []error{
		noField, noBackend, m.Mul(b[:100], b[200:299], 2), m.MulAdd(b[:100], b[99:199], 2),
		m.Combine(b[:100], []byte{2, 3}, b[100:299]), m.Combine(b[:100], []byte{2}, b[:100]),
	} {
		if err == nil || slices.Max(b) != 1 || slices.Min(b) != 1 {
			t.Errorf("case %d: %v", i, err)
		}
	}
}

func ExampleMultiplier_MulAdd() {
	f, err := gf256.New(0x11d)
	if err != nil {
		log.Fatal(err)
	}
	backend, err := kernels.Default()
	if err != nil {
		log.Fatal(err)
	}
	m, err := kernels.NewMultiplier(f, backend)
	if err != nil {
		log.Fatal(err)
	}
	sum := []byte{1, 1, 1}
	err = m.MulAdd(sum, []byte{1, 2, 0x80}, 2)
	fmt.Printf("%d %v\n", sum, err)
	// Output: [3 5 28] <nil>
}
