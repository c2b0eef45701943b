package recovery

import (
	"bytes"
	"crypto/subtle"
	"slices"
	"testing"

	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/internal/vec"
	"github.com/rsmend/rsmend/kernels"
	"github.com/rsmend/rsmend/par2/internal/progress"
)

// A memory is slices and their recovery slices. A nil slice is absent.
type memory struct {
	length   int
	slices   [][]byte
	recovery map[uint32][]byte
}

func (m *memory) Length(int) int64  { return int64(m.length) }
func (m *memory) Absent(i int) bool { return m.slices[i] == nil }

func (m *memory) Read(i int, p []byte, offset int64) error {
	copy(p, m.slices[i][offset:])
	return nil
}

func (m *memory) ReadRecovery(exponent uint32, p []byte, offset int64) error {
	copy(p, m.recovery[exponent][offset:])
	return nil
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newCode(t testing.TB, slices int) *Code {
	backend, err := kernels.Default()
	check(t, err)
	return NewCode(slices, vec.ISA(backend), 1, progress.New(t.Context(), nil))
}

// newMemory returns random slices, which are the same each time, and no recovery slices.
func newMemory(count, length int) *memory {
	m := &memory{length: length, recovery: map[uint32][]byte{}}
	rng := rstest.NewRand(1)
	for range count {
		m.slices = append(m.slices, rng.Bytes(length))
	}
	return m
}

func (m *memory) protect(t *testing.T, c *Code, exponents []uint32) {
	sums := c.NewSums(exponents, int64(m.length))
	for r := range sums.Ranges() {
		check(t, sums.Encode(r, m))
		for j, e := range exponents {
			m.recovery[e] = append(m.recovery[e], sums.Bytes(j, r)...)
		}
	}
}

// mustRepair runs a solver, and checks that its errors make the slices what newMemory gave.
func (m *memory) mustRepair(t *testing.T, solve func(Output) error) {
	t.Helper()
	got := make([][]byte, len(m.slices))
	for i := range got {
		got[i] = make([]byte, m.length)
		copy(got[i], m.slices[i])
	}
	check(t, solve(func(i int, offset int64, errors []byte) error {
		subtle.XORBytes(got[i][offset:], got[i][offset:], errors)
		return nil
	}))
	for i, want := range newMemory(len(m.slices), m.length).slices {
		if !bytes.Equal(got[i], want) {
			t.Errorf("slice %d is %x, want %x", i, got[i], want)
		}
	}
}

func TestTheLocatorsAreThoseOfTheSpecification(t *testing.T) {
	want := []uint16{2, 4, 16, 128, 256, 2048, 8192, 16384, 4107, 32856, 17132}
	if got := locators(len(want)); !slices.Equal(got, want) {
		t.Errorf("the locators are %d, want %d", got, want)
	}
}

// The slices 1 and 3 have the locators 2 and 4. So R_0 = 1+3 = 2, and R_1 = 2·1 + 4·3 = 14.
func TestSumsByHand(t *testing.T) {
	sums := newCode(t, 2).NewSums([]uint32{0, 1}, 2)
	sums.AddWhole(0, []byte{1, 0, 3, 0})
	for j, want := range [][]byte{{2, 0}, {14, 0}} {
		if got := sums.Bytes(j, Range{End: 2}); !bytes.Equal(got, want) {
			t.Errorf("recovery slice %d is %d, want %d", j, got, want)
		}
	}
}

func TestErasuresNeedNoConsecutiveExponents(t *testing.T) {
	c, m := newCode(t, 40), newMemory(40, 20)
	exponents := []uint32{1, 5, 70}
	m.protect(t, c, exponents)
	bad := []int{0, 7, 39}
	for _, i := range bad {
		m.slices[i] = nil
	}
	if c.Eliminate(bad, exponents[:2]) != nil {
		t.Error("two recovery slices determine three bad ones, want nil")
	}
	erasures := c.Eliminate(bad, exponents)
	if erasures == nil {
		t.Fatal("Eliminate gave nil, want three recovery slices to be enough")
	}
	m.mustRepair(t, func(out Output) error { return erasures.Rebuild(m, out) })
}

// All 20 slices are bad, and there are 8 recovery slices. But each column has one erasure and at
// most one error, and the first also has a wrong recovery symbol.
func TestColumnsRepairMoreSlicesThanThereAreRecoverySlices(t *testing.T) {
	c, m := newCode(t, 20), newMemory(20, 40)
	exponents := []uint32{3, 4, 5, 6, 7, 8, 9, 10}
	m.protect(t, c, exponents)
	var bad []int
	for i := range m.slices {
		m.slices[i][2*i] ^= 0x55
		bad = append(bad, i)
	}
	m.slices[9] = nil
	m.recovery[4][0] ^= 1
	var recovery []RecoverySlice
	for _, e := range exponents {
		recovery = append(recovery, RecoverySlice{Exponent: e, Sound: e != 4})
	}
	columns := c.NewColumns(bad, recovery, m)
	if columns == nil {
		t.Fatal("NewColumns gave nil, want 8 recovery slices to be enough for one erasure")
	}
	m.mustRepair(t, columns.Decode)
}

// BenchmarkSums has the slice size and the 100 recovery slices of bench/cmd/sets, on one core.
func BenchmarkSums(b *testing.B) {
	const count, length = 256, 64_000
	exponents := make([]uint32, 100)
	for j := range exponents {
		exponents[j] = uint32(j)
	}
	m := newMemory(count, length)
	sums := newCode(b, count).NewSums(exponents, length)
	b.SetBytes(count * length)
	for b.Loop() {
		for r := range sums.Ranges() {
			check(b, sums.Encode(r, m))
		}
	}
}
