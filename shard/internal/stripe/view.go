package stripe

import (
	"slices"
	"sync"

	"github.com/rsmend/rsmend/internal/grs"
)

// A view is the code that is left when some shards are lost, fewer than there is parity.
//
// The shards that are present form a shorter Reed-Solomon code, with one check fewer for each
// that is lost. So the rest of the package need not know about erasures. The engine numbers
// the shards of that code from 0, and those numbers are called positions: with shard 1 lost,
// shard 2 has position 1. A view is immutable.
type view struct {
	lost     Set
	present  []int // the shard at each position, ascending
	position []int // of each shard that is present
	checks   int   // at least 1

	check *transform // to the spares; with no shard lost, that is from the data to the parity
	byFFT bool       // the engine's FFT is quicker than check

	// These are built when they are first called, which for most views is never.
	engine    func() *grs.Code
	equations func() *Equations
}

// Equations are the checks that the shards that are present satisfy, in every column:
//
//	Σ Multipliers[i]·Locators[i]^j·c_i = 0,  for j from 0 to one less than the checks.
//
// Both lists are by shard, and have entries for the lost ones too.
type Equations struct{ Locators, Multipliers []uint16 }

func (c *Code) view(lost Set) *view {
	if lost.Empty() {
		return c.whole
	}
	return c.views.get(lost, c.newView)
}

func (c *Code) newView(lost Set) *view {
	spec := c.spec.Puncture(lost.List())
	v := &view{
		lost:      lost,
		present:   lost.others(c.total()),
		position:  make([]int, c.total()),
		checks:    spec.Checks,
		check:     c.newTransform(transformKey{excluded: lost, withSpares: true}),
		byFFT:     spec.PrefersFFT(),
		engine:    sync.OnceValue(func() *grs.Code { return grs.New(spec, c.engine) }),
		equations: sync.OnceValue(func() *Equations { return c.newEquations(lost) }),
	}
	for position, shard := range v.present {
		v.position[shard] = position
	}
	return v
}

// newEquations takes the lost shards l out of the checks, by multiplying each v_i by
// Π (X_i + X_l) over l ≠ i.
func (c *Code) newEquations(lost Set) *Equations {
	locators := c.spec.Locators
	multipliers := slices.Clone(c.spec.Multipliers)
	for l := range lost.All {
		for i, x := range locators {
			if i != l {
				multipliers[i] = c.spec.Field.Mul(multipliers[i], x^locators[l])
			}
		}
	}
	return &Equations{Locators: widen(locators), Multipliers: widen(multipliers)}
}

func widen(elements []byte) []uint16 {
	wide := make([]uint16, len(elements))
	for i, x := range elements {
		wide[i] = uint16(x)
	}
	return wide
}

// footprint is at least the bytes that v holds, whether its engine has been built or not.
func (v *view) footprint() int {
	const (
		structs = 16 << 10 // and the engine's tables of a fixed size

		// The engine has a few tables, with an entry for each symbol and check and a few more.
		// Depending on the backend, an entry is small, or points to a large one that is shared.
		tables      = 4
		extraChecks = 4
		smallEntry  = 32
		largeEntry  = 256
		mostLarge   = 256
	)
	entries := len(v.present) * (v.checks + extraChecks)
	table := smallEntry*entries + largeEntry*min(entries, mostLarge)
	matrices := 2 * v.check.footprint() // the engine has one like it, for pairs
	return structs + matrices + tables*table
}
