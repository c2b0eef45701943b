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

// A Code is a Spec with its tables, for one backend. It is immutable and safe to share: all
// that changes during a call is in a [Scratch].
type Code struct {
	spec      Spec      // with locator 0 moved away, where there is room
	unit      *vec.Unit // the kernels
	n, r      int       // the numbers of symbols and of checks
	maxErrors int       // at most r/2
	sugiyama  bool

	toField, toStored vec.Map          // between stored bytes and field elements
	position          [fieldSize]int16 // by locator; −1 if there is none
	stored            *[fieldSize]byte // toStored, as a table
	fromWork          *[fieldSize]byte // from the working representation to field elements

	word    wordTables
	tile    tileTables
	pairs   pairTables
	encoder func() *encoder // made at the first call
}

// Options say how a Code decodes.
type Options struct {
	ISA       vec.ISA // which the processor must support
	MaxErrors int     // a word that needs more changes than this, beside its erasures, fails
	Sugiyama  bool    // solve the words of frames one by one, by Euclid's algorithm
}

// New prepares the code s, which must pass Check.
func New(s Spec, o Options) *Code {
	s.Locators = avoidZero(s.Field, s.Locators)
	s.Multipliers = slices.Clone(s.Multipliers)
	c := &Code{
		spec:      s,
		unit:      vec.For(s.Field, o.ISA),
		n:         len(s.Locators),
		r:         s.Checks,
		maxErrors: min(o.MaxErrors, s.Checks/2),
		sugiyama:  o.Sugiyama,
	}
	c.toField, c.toStored = s.Maps()
	c.stored = c.toStored.Tabulate()
	c.fromWork = c.unit.FromWork.Tabulate()
	for x := range c.position {
		c.position[x] = -1
	}
	for i, x := range s.Locators {
		c.position[x] = int16(i)
	}

	// Each of these uses the tables of those before it.
	c.prepareWord()
	c.prepareTile()
	c.preparePairs()
	c.encoder = sync.OnceValue(c.newEncoder)
	return c
}

// Spec returns the code, which the caller must not change.
func (c *Code) Spec() Spec { return c.spec }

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

// hasZeroLocator reports whether avoidZero failed. An error at the locator 0 gives the locator
// polynomial the factor 1 − 0·x, which has no root. So the solvers treat it apart.
func (c *Code) hasZeroLocator() bool { return c.position[0] >= 0 }

// allowed returns the most errors to accept beside so many erasures.
func (c *Code) allowed(erasures int) int { return min(c.maxErrors, (c.r-erasures)/2) }

// intoWork takes a stored byte to its multiple in the working representation.
func (c *Code) intoWork(multiple byte) vec.Map {
	return c.toField.Then(vec.Times(c.spec.Field, multiple)).Then(c.unit.ToWork)
}

// outOfWork takes a byte in the working representation to its multiple as it is stored.
func (c *Code) outOfWork(multiple byte) vec.Map {
	return c.unit.FromWork.Then(vec.Times(c.spec.Field, multiple)).Then(c.toStored)
}

// storedTimes takes a stored byte to its multiple as it is stored.
func (c *Code) storedTimes(multiple byte) vec.Map {
	return c.toField.Then(vec.Times(c.spec.Field, multiple)).Then(c.toStored)
}
