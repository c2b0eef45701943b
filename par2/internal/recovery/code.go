// Package recovery is the algebra of a PAR2 set's slices. It knows no files and no packets.
//
// A slice is a vector of little-endian 16-bit symbols, in GF(2^16). Slice D_i has the locator X_i,
// and the recovery slice for the exponent e is
//
//	R_e = Σ X_i^e·D_i.
//
// If the slices are now D_i + E_i, then adding the same sum of those to R_e leaves the syndrome
//
//	S_e = Σ X_i^e·E_i,
//
// in which only the bad slices have a term. A slice that is absent counts as zeros, so its error
// is the slice itself. There are three things to do with these equations:
//
//	To make recovery slices                         [Code.NewSums]     sums.go
//	To solve for n bad slices, from n syndromes     [Code.Eliminate]   erasures.go
//	To solve for more, if few are wrong per column  [Code.NewColumns]  columns.go
//
// Neither solver proves its result. The caller must check that against the set's checksums.
package recovery

import (
	"sync"

	"github.com/rsmend/rsmend/internal/gf16"
	"github.com/rsmend/rsmend/internal/vec"
	"github.com/rsmend/rsmend/par2/internal/progress"
)

var field = sync.OnceValue(func() *gf16.Field { return gf16.Must(0x1100b) })

// order is that of the field's multiplicative group: 3·5·17·257.
const order = 1<<16 - 1

// A Code is the equations for a set's slices. It is immutable.
type Code struct {
	wide     *vec.Wide
	locators []uint16 // of each slice
	workers  int
	meter    *progress.Meter
}

// NewCode returns the code for at most 32,768 slices. Its work takes at most so many goroutines,
// and counts the bytes of the slices that it reads on the meter.
func NewCode(slices int, isa vec.ISA, workers int, meter *progress.Meter) *Code {
	return &Code{wide: vec.NewWide(field(), isa), locators: locators(slices), workers: workers, meter: meter}
}

// locators returns 2^n, for the first n that are prime to the order: 1, 2, 4, 7, 8, 11 and so on.
func locators(count int) []uint16 {
	list := make([]uint16, 0, count)
	for n := int64(1); len(list) < count; n++ {
		if primeToOrder(n) {
			list = append(list, field().Exp(n))
		}
	}
	return list
}

func primeToOrder(n int64) bool { return n%3 != 0 && n%5 != 0 && n%17 != 0 && n%257 != 0 }

// Coefficient returns X_i^e, by which slice i is multiplied in the sum for an exponent.
func (c *Code) Coefficient(i int, exponent uint32) uint16 {
	return c.wide.Field.Pow(c.locators[i], int(exponent%order))
}

// Data is the slices of a set, as far as they are known. Only one goroutine reads from it, but
// any may ask for Length and Absent.
type Data interface {
	// Length returns the bytes of slice i, without its padding.
	Length(i int) int64

	// Absent reports whether there is nothing to read for slice i, which then counts as zeros.
	Absent(i int) bool

	// Read fills p from an offset in slice i. It is not asked for padding.
	Read(i int, p []byte, offset int64) error
}

// Evidence is what a repair has to go on.
type Evidence interface {
	Data

	// ReadRecovery fills p from an offset in the recovery slice for an exponent.
	ReadRecovery(exponent uint32, p []byte, offset int64) error
}

// An Output takes errors: what must be added to bad slice i, from an offset on, to make it right.
// Those of each slice come in order, and bytes that are passed over have none. They may run on
// into the padding, and last only until the call returns.
type Output func(i int, offset int64, errors []byte) error

// longest returns the bytes of the longest of some slices, rounded up to whole symbols.
func longest(data Data, which []int) int64 {
	length := int64(0)
	for _, i := range which {
		length = max(length, data.Length(i))
	}
	return length + length%2
}
