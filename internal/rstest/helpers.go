package rstest

import (
	"math/rand/v2"
	"runtime"
	"sync"
	"testing"

	"github.com/rsmend/rsmend/kernels"
)

// Polys holds a primitive polynomial of each degree, and more of degree 8.
var Polys = []int{0x7, 0xb, 0x13, 0x25, 0x43, 0x89, 0x11d, 0x12d, 0x187}

var productTables = struct {
	sync.Mutex
	byPoly map[int]*[256][256]byte
}{byPoly: map[int]*[256][256]byte{}}

func products(poly int) *[256][256]byte {
	productTables.Lock()
	defer productTables.Unlock()
	if productTables.byPoly[poly] == nil {
		table := new([256][256]byte)
		for a := range 256 {
			for b := range 256 {
				table[a][b] = Mul(poly, byte(a), byte(b))
			}
		}
		productTables.byPoly[poly] = table
	}
	return productTables.byPoly[poly]
}

// EachBackend runs a subtest for every backend that works here.
func EachBackend(t *testing.T, test func(*testing.T, kernels.Backend)) {
	for _, b := range kernels.Available() {
		t.Run(b.String(), func(t *testing.T) { test(t, b) })
	}
}

// Rounds returns n, or a tenth of it under -short.
func Rounds(n int) int {
	if testing.Short() {
		return (n + 9) / 10
	}
	return n
}

// Rand is a seeded source of test data.
type Rand struct{ *rand.Rand }

// NewRand returns the source with the given seed.
func NewRand(seed uint64) Rand { return Rand{rand.New(rand.NewPCG(seed, 0))} }

// Symbols returns n bytes below size, a power of two.
func (r Rand) Symbols(n, size int) []byte {
	symbols := make([]byte, n)
	for i := range symbols {
		symbols[i] = byte(r.Uint32()) & byte(size-1)
	}
	return symbols
}

// Bytes returns n bytes.
func (r Rand) Bytes(n int) []byte { return r.Symbols(n, 256) }

// Damage changes so many symbols of a word, whose n symbols are below size and
// stride apart, and gives random values, perhaps the right ones, to so many
// others. It returns the offsets of those.
func (r Rand) Damage(word []byte, n, stride, size, errors, erasures int) (erased []int) {
	for k, i := range r.Perm(n)[:min(n, errors+erasures)] {
		if k < erasures {
			word[i*stride] = byte(r.IntN(size))
			erased = append(erased, i*stride)
		} else {
			word[i*stride] ^= byte(1 + r.IntN(size-1))
		}
	}
	return erased
}

// NoAllocs fails the test if f keeps allocating, however warm it gets. The race
// detector empties pools at random, so under it f only runs.
func NoAllocs(t *testing.T, name string, f func()) {
	t.Helper()
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1)) // changing it empties pools too
	var allocs float64
	for range 10 {
		allocs = testing.AllocsPerRun(1, f)
		if allocs == 0 || Race {
			return
		}
	}
	t.Errorf("%s allocates %v times, want none", name, allocs)
}
