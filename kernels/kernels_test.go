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
	got, err := kernels.Default()
	if err != nil {
		t.Fatalf("Default failed, want %s: %v", want, err)
	}
	if got.String() != want {
		t.Fatalf("Default chose %v, want %s", got, want)
	}
}

func TestEnvironment(t *testing.T) {
	for b := kernels.Generic; b <= kernels.NEON; b++ {
		t.Setenv("RSMEND_BACKEND", strings.ToUpper(b.String()))
		got, err := kernels.Default()
		available := slices.Contains(kernels.Available(), b)
		switch {
		case !available && err == nil:
			t.Errorf("asking for %v gave %v, want an error: it is not available", b, got)
		case available && err != nil:
			t.Errorf("asking for %v failed, though it is available: %v", b, err)
		case available && got != b:
			t.Errorf("asking for %v gave %v", b, got)
		}
	}

	t.Setenv("RSMEND_BACKEND", "sse\x1b")
	got, err := kernels.Default()
	if err == nil {
		t.Fatalf("an unknown name gave %v, want an error", got)
	}
	for _, want := range []string{`"sse\x1b"`, "RSMEND_BACKEND"} {
		if !strings.Contains(err.Error(), want) {
			t.Errorf("an unknown name gave %q, want it to mention %s", err, want)
		}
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
				c := rng.Bytes(2)
				rows := rng.Bytes(2 * n)
				want := make([]byte, n)
				for i := range want {
					want[i] = rstest.Mul(poly, c[0], rows[i]) ^ rstest.Mul(poly, c[1], rows[n+i])
				}
				sum := rng.Bytes(n)
				combined := rng.Bytes(n)
				err := errors.Join(
					m.Mul(sum, rows[:n], c[0]),
					m.MulAdd(sum, rows[n:], c[1]),
					m.Combine(combined, c, rows),
				)
				if err != nil {
					t.Fatalf("field %#x, %d bytes: %v", poly, n, err)
				}
				if !bytes.Equal(sum, want) {
					t.Fatalf("field %#x: Mul and MulAdd gave %x, want %x", poly, sum, want)
				}
				if !bytes.Equal(combined, want) {
					t.Fatalf("field %#x: Combine gave %x, want %x", poly, combined, want)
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
	before := bytes.Clone(b)
	for name, err := range map[string]error{
		"no field":            noField,
		"no backend":          noBackend,
		"Mul, short src":      m.Mul(b[:100], b[200:299], 2),
		"MulAdd, overlap":     m.MulAdd(b[:100], b[99:199], 2),
		"Combine, short rows": m.Combine(b[:100], []byte{2, 3}, b[100:299]),
		"Combine, overlap":    m.Combine(b[:100], []byte{2}, b[:100]),
	} {
		if err == nil {
			t.Errorf("%s: succeeded, want an error", name)
		}
	}
	if !bytes.Equal(b, before) {
		t.Errorf("the refused calls left %x, want every byte still 1", b)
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
