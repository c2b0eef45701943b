package stripe

import "github.com/rsmend/rsmend/internal/vec"

// A transform is a matrix that computes some shards of a stripe from others.
//
// Any k shards of a codeword determine the rest, where k is the number of data shards. A
// transform's inputs are the first k that can be trusted. Any other trusted shard is a spare.
// In a 4+3 stripe with shard 1 excluded, the inputs are 0, 2, 3 and 4, and the spares 5 and 6:
// computing shard 1 rebuilds it, and computing the spares checks the inputs.
type transform struct {
	inputs, outputs []int       // shards
	matrix          *vec.Matrix // a row for each output, and a column for each input
}

// A transformKey names a transform.
type transformKey struct {
	excluded   Set  // these are not trusted
	rebuilt    Set  // the first outputs; all are excluded
	withSpares bool // the spares follow them
}

// rebuilding returns the transform to some of the excluded shards.
func (c *Code) rebuilding(excluded, rebuilt Set) *transform {
	return c.transforms.get(transformKey{excluded: excluded, rebuilt: rebuilt}, c.newTransform)
}

// checking returns the transform to the spares. It reproduces them in exactly those columns
// where the shards that are not excluded agree with one codeword.
func (c *Code) checking(excluded Set) *transform {
	return c.transforms.get(transformKey{excluded: excluded, withSpares: true}, c.newTransform)
}

// rebuildingAndChecking returns both at once, which reads the inputs once.
func (c *Code) rebuildingAndChecking(excluded, rebuilt Set) *transform {
	key := transformKey{excluded: excluded, rebuilt: rebuilt, withSpares: true}
	return c.transforms.get(key, c.newTransform)
}

func (c *Code) newTransform(key transformKey) *transform {
	trusted := key.excluded.others(c.total())
	inputs, spares := trusted[:c.data], trusted[c.data:]
	outputs := key.rebuilt.List()
	if key.withSpares {
		outputs = append(outputs, spares...)
	}
	unknown := append(key.excluded.List(), spares...)
	coefficient := c.spec.Recovery(unknown)
	toField, toStored := c.spec.Maps()
	matrix := c.unit.NewMatrix(len(outputs), len(inputs), func(j, i int) vec.Map {
		product := vec.Times(c.spec.Field, coefficient(outputs[j], inputs[i]))
		return toField.Then(product).Then(toStored)
	})
	return &transform{inputs: inputs, outputs: outputs, matrix: matrix}
}

// footprint is at least the bytes that t holds.
func (t *transform) footprint() int {
	const (
		structs  = 512 // t, its matrix, and its entry in a cache
		perShard = 8   // an int
	)
	return structs + perShard*(cap(t.inputs)+cap(t.outputs)) + t.matrix.Size()
}
