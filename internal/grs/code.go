// Package grs is the engine behind every public codec: it encodes and decodes
// generalized Reed-Solomon codes, whose words c satisfy
//
//	S_j = Σ v_i·X_i^j·c_i = 0  for j < r,
//
// with distinct locators X_i and non-zero multipliers v_i.
//
// Words are decoded 64 at a time, one to a lane (tile.go), or alone (word.go).
// Frames feeds both from codewords stored back to back or interleaved, and
// columns.go from storage stripes.
package grs

import (
	"errors"
	"slices"
	"sync"

	"github.com/rsmend/rsmend/gf256"
	"github.com/rsmend/rsmend/internal/vec"
)

// ErrUncorrectable is the one value behind every public error of that name.
var ErrUncorrectable = errors.New("damage is beyond repair")

// A Code is a Spec with its tables. It is immutable and safe to share.
type Code struct {
	spec      Spec // with locator 0 moved away, where there is room
	unit      *vec.Unit
	n, r      int
	maxErrors int
	sugiyama  bool

	toField, toStored vec.Map
	position          [256]int16 // by locator; −1 if there is none
	stored            *[256]byte // toStored
	fromWork          *[256]byte

	word    wordTables
	tile    tileTables
	pairs   pairTables
	encoder func() *encoder
}

// Options say how a Code decodes.
type Options struct {
	ISA       vec.ISA // which the processor supports
	MaxErrors int
	Sugiyama  bool
}

// New prepares the code s, which must pass Check.
func New(s Spec, o Options) *Code {
	s.Locators, s.Multipliers = avoidZero(s.Field, s.Locators), slices.Clone(s.Multipliers)
	c := &Code{
		spec: s, unit: vec.For(s.Field, o.ISA), n: len(s.Locators), r: s.Checks,
		maxErrors: min(o.MaxErrors, s.Checks/2), sugiyama: o.Sugiyama,
	}
	c.toField, c.toStored = s.Maps()
	c.stored, c.fromWork = c.toStored.Tabulate(), c.unit.FromWork.Tabulate()
	for x := range c.position {
		c.position[x] = -1
	}
	for i, x := range s.Locators {
		c.position[x] = int16(i)
	}
	c.prepareWord()
	c.prepareTile()
	c.preparePairs()
	c.encoder = sync.OnceValue(c.newEncoder)
	return c
}

// avoidZero adds one constant to all the locators, which leaves the code as it
// is, so that none is 0. That fails only when the whole field is in use.
func avoidZero(f *gf256.Field, locators []byte) []byte {
	moved := slices.Clone(locators)
	for shift := range f.Size() {
		if !slices.Contains(locators, byte(shift)) {
			for i := range moved {
				moved[i] ^= byte(shift)
			}
			break
		}
	}
	return moved
}

// allowed returns the most errors to accept beside so many erasures.
func (c *Code) allowed(erasures int) int { return min(c.maxErrors, (c.r-erasures)/2) }
