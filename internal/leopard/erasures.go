package leopard

// Erasures. What the parity lacks of the data's parity is its residue
//
//	r(y) = e_y + Σ e_i·s(X_i)/(y + X_i),
//
// over the errors e_i of the data, where s vanishes on the first block. Let Λ vanish at the
// erasures, among which are the unused positions of that block. Then r·Λ is a polynomial Z of a
// lower degree than Λ, if all the errors are erasures, and
//
//	e_i = Z(X_i) / (s(X_i)·Λ'(X_i)),    e_y = r(y) + Z'(y)/Λ'(y).

import (
	"math/bits"
	"slices"

	"github.com/rsmend/rsmend/internal/gf16"
	"github.com/rsmend/rsmend/internal/vec"
)

// A Plan is for one set of erased shards. It is immutable.
type Plan struct {
	erased []int         // ascending
	before vec.Constants // Λ(y) for each parity shard
	after  vec.Constants // the reciprocal for each erased shard

	logs func(position int) gf16.Log // from locatorLogs
}

func (p *Plan) erases(shard int) bool {
	_, found := slices.BinarySearch(p.erased, shard)
	return found
}

// lambda returns a plan's Λ at the position of a shard, or Λ' if the shard is erased.
func (c *Code) lambda(p *Plan, shard int) uint16 {
	return c.wide.Field.Power(p.logs(c.position(shard)))
}

// Plan returns the plan for some shards, which ascend and are no more than the parity.
func (c *Code) Plan(erased []int) *Plan {
	if len(erased) == 0 {
		return c.intact()
	}
	return c.newPlan(erased)
}

func (c *Code) newPlan(erased []int) *Plan {
	f, logs := c.wide.Field, c.locatorLogs(erased)
	before, after := make([]uint16, c.parity), make([]uint16, len(erased))
	for y := range before {
		before[y] = f.Power(logs(y))
	}
	for k, shard := range erased {
		x := c.position(shard)
		if after[k] = f.Power(f.Order() - logs(x)); shard < c.data {
			after[k] = f.Div(after[k], uint16(x/c.block))
		} else {
			before[x] = 0
		}
	}
	return &Plan{slices.Clone(erased), c.wide.Pack(nil, before), c.wide.Pack(nil, after), logs}
}

// locatorLogs returns the logarithm of Λ at each position, or of Λ' where Λ is zero. Those are
// sums of log(x + X_i), so a convolution, which the Walsh-Hadamard transform makes a product.
func (c *Code) locatorLogs(erased []int) func(position int) gf16.Log {
	walsh, order := c.walsh(), int64(c.wide.Field.Order())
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
	return func(x int) gf16.Log { return gf16.Log((sums[x]%order + order) % order) }
}

// newWalsh returns the transform of the logarithms, divided by its length.
func (c *Code) newWalsh() []int64 {
	f := c.wide.Field
	logs := make([]int64, 1<<bits.Len(uint(c.block+c.data-1)))
	for x := 1; x < len(logs); x++ {
		logs[x] = int64(f.Log(uint16(x)))
	}
	hadamard(logs)
	for i := range logs {
		logs[i] = logs[i] * int64(f.Size()/len(logs)) % int64(f.Order()) // the size is 1, modulo the order
	}
	return logs
}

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

// nextResidue is next, and leaves the residue in w.sum.
func (w *Worker) nextResidue(from, to int) bool {
	if !w.next(from, to) {
		return false
	}
	for y, shard := range w.shards[w.code.data:] {
		if run := w.run(w.part, 0); len(shard) > 0 {
			w.load(run, shard)
			w.add(w.run(w.sum, y), run)
		}
	}
	return true
}

// multiply sets w.product to the coefficients of Z.
func (w *Worker) multiply(p *Plan) { w.multiplyInto(&w.product, p) }

func (w *Worker) multiplyInto(product *[]vec.Row, p *Plan) {
	c := w.code
	z := vec.Resize(product, len(w.sum))
	w.transform(z, 0, c.parity, true, func(y int) {
		if run := w.run(z, y); y < c.parity {
			copy(run, w.run(w.sum, y))
			c.wide.Scale(run, c.wide.From(p.before, y))
		} else {
			clear(run)
		}
	})
}

// errors follows multiply, and passes on those of each erased shard below some number.
func (w *Worker) errors(p *Plan, below int, take func(shard int, run []vec.Row)) {
	c := w.code
	for k := 0; k < len(p.erased) && p.erased[k] < below; {
		first, end := c.position(p.erased[k])&-c.block, k+1
		for end < len(p.erased) && p.erased[end] < below && c.position(p.erased[end])&-c.block == first {
			end++
		}
		if copy(w.part, w.product); first == 0 {
			w.addDerivative(w.part)
		}
		w.transform(w.part, first, c.position(p.erased[end-1])-first+1, false, nil)
		for ; k < end; k++ {
			i := c.position(p.erased[k]) - first
			run := w.run(w.part, i)
			if c.wide.Scale(run, c.wide.From(p.after, k)); first == 0 {
				w.add(run, w.run(w.sum, i))
			}
			take(p.erased[k], run)
		}
	}
}

// Rebuild writes some columns of the plan's shards, which are empty in the stripe, to those
// of dst that are not.
func (w *Worker) Rebuild(dst [][]byte, p *Plan, from, to int) {
	below := len(dst)
	for below > 0 && (len(dst[below-1]) == 0 || len(w.shards[below-1]) > 0) {
		below--
	}
	for ; w.nextResidue(from, to); from += w.width {
		w.multiply(p)
		w.errors(p, below, func(shard int, run []vec.Row) {
			if len(dst[shard]) > 0 {
				w.move(dst[shard][from:][:w.width], vec.Bytes(run))
			}
		})
	}
}
