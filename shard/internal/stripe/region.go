package stripe

import (
	"github.com/rsmend/rsmend/gf256"
	"github.com/rsmend/rsmend/internal/interval"
)

// A Region is some columns of a stripe in which the same shards are lost. It is worked on as a
// stripe of its own: every column that its methods take or return counts from its first.
type Region struct {
	code   *Code
	view   *view
	shards [][]byte // cut to the region's columns
	size   int      // how many columns
	origin int      // the offset of the first in the whole stripe
}

// Region returns some columns of a stripe. The lost shards include all that are missing, and
// are fewer than the parity.
func (c *Code) Region(shards [][]byte, size int, columns Columns, lost Set) Region {
	return Region{
		code:   c,
		view:   c.view(lost),
		shards: cut(shards, size, columns),
		size:   columns.Len(),
		origin: columns.Start,
	}
}

func (c *Code) wholeRegion(shards [][]byte, size int) Region {
	return c.Region(shards, size, interval.Of(0, size), Set{})
}

// cut returns some columns of a stripe. Its missing shards stay missing.
func cut(shards [][]byte, size int, columns Columns) [][]byte {
	if columns.Len() == size {
		return shards
	}
	part := make([][]byte, len(shards))
	for i, shard := range shards {
		if len(shard) > 0 {
			part[i] = shard[columns.Start:columns.End]
		}
	}
	return part
}

// Shards returns the region's columns of every shard.
func (r *Region) Shards() [][]byte { return r.shards }

// Size returns the number of columns.
func (r *Region) Size() int { return r.size }

// Present returns the shards that are not lost, ascending. The caller must not change the list.
func (r *Region) Present() []int { return r.view.present }

// Checks returns how many more shards are present than there are of data.
func (r *Region) Checks() int { return r.view.checks }

// Equations returns those checks. The caller must not change them.
func (r *Region) Equations() *Equations { return r.view.equations() }

// Field returns the field of the symbols.
func (r *Region) Field() *gf256.Field { return r.code.spec.Field }

// MaxErrors returns the user's cap on the corrupt shards of a column.
func (r *Region) MaxErrors() int { return r.code.engine.MaxErrors }

// SyndromesOfOne returns the syndromes of an error of 1 in a shard that is present, which are
// its column of the check matrix. The caller must not change them.
func (r *Region) SyndromesOfOne(shard int) []byte {
	return r.view.engine().CheckColumn(r.view.position[shard])
}
