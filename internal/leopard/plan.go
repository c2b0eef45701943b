package leopard

// The locator polynomial of a set of erasures,
//
//	Λ(x) = Π (x + X_k),  over the erased shards and the unused positions of the parity's block.
//
// Only its values are needed. Each is a product of up to m factors, but their logarithms are
// sums of log(x + X_k). Addition is ^, so that is a convolution over ^, and the Walsh-Hadamard
// transform finds all of it in O(n log n). Taking log 0 as 0 leaves out the factor that
// vanishes at an erasure, which gives Λ' there.

import (
	"math/bits"
	"slices"

	"github.com/rsmend/rsmend/internal/gf16"
	"github.com/rsmend/rsmend/internal/vec"
)

// A Plan has the constants that erasures.go needs for one set of erased shards. It is immutable.
type Plan struct {
	erased []int   // ascending
	logs   []int64 // by position, of Λ, or of Λ' where that is zero; not reduced, and of either sign

	atParity    vec.Constants // Λ(y) for each parity shard
	reciprocals vec.Constants // for each erased shard, 1/(s·Λ') for data and 1/Λ' for parity
}

// Plan returns the plan for some shards, which ascend and are no more than the parity.
func (c *Code) Plan(erased []int) *Plan {
	if len(erased) == 0 {
		return c.intact()
	}
	return c.newPlan(erased)
}

func (c *Code) newPlan(erased []int) *Plan {
	f := c.wide.Field
	p := &Plan{erased: slices.Clone(erased), logs: c.lambdaLogs(erased)}
	atParity := make([]uint16, c.parity)
	for y := range atParity {
		atParity[y] = f.Power(p.log(f, y))
	}
	reciprocals := make([]uint16, len(erased))
	for k, shard := range erased {
		x := c.position(shard)
		reciprocals[k] = f.Power(f.Order() - p.log(f, x))
		if shard < c.data {
			s := uint16(x / c.block) // over a Cantor basis, s is the number of the block
			reciprocals[k] = f.Div(reciprocals[k], s)
		} else {
			atParity[x] = 0
		}
	}
	p.atParity = c.wide.Pack(nil, atParity)
	p.reciprocals = c.wide.Pack(nil, reciprocals)
	return p
}

func (p *Plan) erases(shard int) bool {
	_, found := slices.BinarySearch(p.erased, shard)
	return found
}

// log returns the logarithm of Λ at a position, or of Λ' if that is erased.
func (p *Plan) log(f *gf16.Field, position int) gf16.Log {
	order := int64(f.Order())
	return gf16.Log((p.logs[position]%order + order) % order)
}

// lambda returns a plan's Λ at the position of a shard, or Λ' if the shard is erased.
func (c *Code) lambda(p *Plan, shard int) uint16 {
	f := c.wide.Field
	return f.Power(p.log(f, c.position(shard)))
}

// Equations returns each shard's X and Λ(X). For the shards that the plan does not erase, those
// are the locators and the multipliers of the checks in syndromes.go.
func (c *Code) Equations(p *Plan) (locators, multipliers []uint16) {
	locators = c.locators()
	multipliers = make([]uint16, len(locators))
	for shard := range multipliers {
		multipliers[shard] = c.lambda(p, shard)
	}
	return locators, multipliers
}

// lambdaLogs returns Plan.logs: the convolution of the logarithms with a 1 at each erasure.
func (c *Code) lambdaLogs(erased []int) []int64 {
	walsh := c.walsh()
	sums := make([]int64, len(walsh))
	for y := c.parity; y < c.block; y++ {
		sums[y] = 1
	}
	for _, shard := range erased {
		sums[c.position(shard)] = 1
	}
	hadamard(sums)
	for i, factor := range walsh {
		sums[i] *= factor
	}
	hadamard(sums)
	return sums
}

// newWalsh returns the transform of the logarithms of the positions, divided by its length. That
// makes the second transform in lambdaLogs the inverse of the first.
func (c *Code) newWalsh() []int64 {
	f := c.wide.Field
	logs := make([]int64, 1<<bits.Len(uint(c.block+c.data-1)))
	for x := 1; x < len(logs); x++ {
		logs[x] = int64(f.Log(uint16(x)))
	}
	hadamard(logs)
	reciprocal := int64(f.Size() / len(logs)) // since the size is 1, modulo the order
	for i := range logs {
		logs[i] = logs[i] * reciprocal % int64(f.Order())
	}
	return logs
}

// hadamard is the Walsh-Hadamard transform, in place. The length of v is a power of two.
func hadamard(v []int64) {
	for half := 1; half < len(v); half *= 2 {
		for group := v; len(group) > 0; group = group[2*half:] {
			low, high := group[:half], group[half:][:half]
			for i, a := range low {
				low[i], high[i] = a+high[i], a-high[i]
			}
		}
	}
}
