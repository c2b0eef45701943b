package stripe

import (
	"github.com/rsmend/rsmend/internal/grs"
	"github.com/rsmend/rsmend/internal/settings"
	"github.com/rsmend/rsmend/internal/vec"
)

// A Code is one shape and matrix of stripe, with the tables for the patterns of loss that it
// has met. It is safe to share.
//
// Its methods take a stripe as shards and their size. Each shard has that length, or is
// missing and has length 0. One that is written shares no memory with another.
type Code struct {
	spec    grs.Spec
	data    int // how many of the shards are data; they come first
	engine  grs.Options
	unit    *vec.Unit
	sharing Sharing

	whole      *view // with no shard lost; it is not in views, so that it costs no look-up
	views      cache[Set, *view]
	transforms cache[transformKey, *transform]
}

// NewCode returns the code that a spec describes. The options have been resolved.
func NewCode(spec grs.Spec, o settings.Options) *Code {
	total := len(spec.Locators)
	c := &Code{
		spec:    spec,
		data:    total - spec.Checks,
		engine:  o.Engine(),
		unit:    vec.For(spec.Field, vec.ISA(o.Backend)),
		sharing: NewSharing(total, o.Workers),
	}
	c.whole = c.newView(Set{})
	return c
}

// Unit returns the kernels of the code's field.
func (c *Code) Unit() *vec.Unit { return c.unit }

func (c *Code) total() int { return len(c.spec.Locators) }
