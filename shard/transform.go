package shard

import (
	"sync"

	"github.com/rsmend/rsmend/internal/grs"
	"github.com/rsmend/rsmend/internal/vec"
	"github.com/rsmend/rsmend/shard/internal/ambiguity"
)

// A transform computes some shards of a stripe from as many others as there are
// data shards.
type transform struct {
	inputs, outputs []int
	matrix          *vec.Matrix
}

// A transformKey asks for the outputs, from the first shards that are not excluded. With spare, the
// other shards that are not excluded follow them.
type transformKey struct {
	excluded, outputs set
	spare             bool
}

func (t *transform) weight() int { return 512 + 8*(cap(t.inputs)+cap(t.outputs)) + t.matrix.Size() }

// rebuilding returns the transform to outputs, which are among the excluded.
func (c *Codec) rebuilding(excluded, outputs set) *transform {
	return c.transforms.get(transformKey{excluded, outputs, false}, c.newTransform)
}

// checking returns the transform whose outputs are the spare shards, those that
// are neither excluded nor needed as inputs. It reproduces them exactly where
// the shards that are not excluded agree with one codeword.
func (c *Codec) checking(excluded set) *transform {
	return c.transforms.get(transformKey{excluded: excluded, spare: true}, c.newTransform)
}

func (c *Codec) newTransform(key transformKey) *transform {
	all := between(0, c.total())
	usable := all.minus(key.excluded).list()
	t := &transform{inputs: usable[:c.data], outputs: key.outputs.list()}
	if key.spare {
		t.outputs = append(t.outputs, usable[c.data:]...)
	}
	weight := c.spec.Recovery(append(key.excluded.list(), usable[c.data:]...))
	toField, toStored := c.spec.Maps()
	t.matrix = c.unit.NewMatrix(len(t.outputs), c.data, func(j, i int) vec.Map {
		return toField.Then(vec.Times(c.spec.Field, weight(t.outputs[j], t.inputs[i]))).Then(toStored)
	})
	return t
}

// A view is the code of the shards that are present, when fewer than the parity
// are missing. Its positions number those shards in order.
type view struct {
	missing  set
	present  []int
	position []int // by shard
	checks   int
	check    *transform
	code     func() *grs.Code
	wide     bool // whether code is quicker than check

	equations func() *ambiguity.Equations
}

// weight allows for the code's tables whether they have been built or not. There are
// a few, with an entry of 32 bytes for each symbol and check, or a pointer to one of
// at most 256 shared entries of 256 bytes.
func (v *view) weight() int {
	entries := len(v.present) * (v.checks + 4)
	return 16<<10 + 2*v.check.weight() + 4*(32*entries+256*min(entries, 256))
}

func (c *Codec) view(missing set) *view {
	if missing.empty() {
		return c.whole
	}
	return c.views.get(missing, c.newView)
}

func (c *Codec) newView(missing set) *view {
	spec := c.spec.Puncture(missing.list())
	v := &view{
		missing: missing,
		present: between(0, c.total()).minus(missing).list(),
		checks:  spec.Checks,
		check:   c.newTransform(transformKey{excluded: missing, spare: true}),
		code:    sync.OnceValue(func() *grs.Code { return grs.New(spec, c.options.Engine()) }),
		wide:    spec.Wide(),
	}
	v.position = make([]int, c.total())
	for position, i := range v.present {
		v.position[i] = position
	}
	v.equations = sync.OnceValue(func() *ambiguity.Equations {
		eq := &ambiguity.Equations{Locators: make([]uint16, c.total()), Multipliers: make([]uint16, c.total())}
		lost := missing.list()
		for i, x := range c.spec.Locators {
			v := c.spec.Multipliers[i]
			for _, l := range lost {
				if l != i {
					v = c.spec.Field.Mul(v, x^c.spec.Locators[l])
				}
			}
			eq.Locators[i], eq.Multipliers[i] = uint16(x), uint16(v)
		}
		return eq
	})
	return v
}
