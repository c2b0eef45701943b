// Package kernel describes every vector kernel once, for all backends. The
// specification of each is its pure-Go form in internal/vec.
//
// A description is a Go function that runs in the generator, and not when the
// library does. Each call that it makes on a builder appends instructions to the
// kernel. So
//
//	b.countDown(b.Arg("count"), 1, func() {
//		b.addTo(at(dst, 0), b.Load(at(src, 0)))
//		b.Advance(dst, row)
//		b.Advance(src, row)
//	})
//
// emits a loop that adds count rows to as many others. Go's own "for" and "if" are
// settled as the kernel is written: the first unrolls, and the second adapts to
// the backend. The order of the calls, in an expression or a literal too, is the
// order of the instructions. A value holds a register from its first mention to its
// last, which is why a kernel may load an argument or a constant again, and not keep it.
//
// Most kernels work on a tile: rows of 64 lanes, where lane l of every row
// belongs to codeword l. One call covers one vector's width of each row, so a
// narrower backend is called two or four times per tile.
//
// Start with rows.go, which has the shortest kernels, and builder.go, which has their
// loops. Products are in maps.go, if one factor is a constant, and otherwise in
// arithmetic.go. Each other file opens with what its kernels compute.
package kernel

import (
	"strings"

	"github.com/rsmend/rsmend/gen/machine"
)

// A Kernel is the description of one function of package asm.
type Kernel struct {
	Name    string // exported
	Doc     string // goes on from Name, to make a sentence without its full stop
	Params  string // as in Go, with a type after each name; each is a pointer or an int
	Returns bool   // an int

	// A kernel that multiplies lane by lane needs a second form if it is to
	// serve the odd fields: see arithmetic.
	OddForm bool

	body func(*builder) // emits the instructions, once for each backend and form
}

// All lists the kernels, in the order in which they are written out.
func All() []Kernel {
	kernels := []Kernel{
		gather, scatter, nonZero, union,
		moments, rebase, rebaseMoments, addRows, product,
		newton, berlekampMassey, chien, zeroBits, roots, substitute, settle, timesRows, translate, patch, discard,
		pair, pick,
		mul, mulAdd, combine, wordMassey,
		wideProduct(1), wideProduct(wideOutputs), wideScale, unzip, zip, swapHalves,
	}
	for planes := 1; planes <= widePlanes; planes++ {
		for _, radix := range []int{2, 4} {
			kernels = append(kernels, butterflies(planes, radix, forward), butterflies(planes, radix, inverse))
		}
	}
	for outputs := 1; outputs <= matrixOutputs; outputs++ {
		kernels = append(kernels, matrix(outputs))
	}
	return kernels
}

// Func returns the kernel as a function called name.
func (k Kernel) Func(name string) machine.Func {
	f := machine.Func{Name: name, Returns: k.Returns}
	for param := range strings.SplitSeq(k.Params, ", ") {
		name, goType, _ := strings.Cut(param, " ")
		f.Params = append(f.Params, machine.Param{Name: name, Type: goType})
	}
	f.Body = func(m machine.Machine) { k.body(&builder{Machine: m}) }
	return f
}

// OddFunc is like Func, but returns the form for the odd fields.
func (k Kernel) OddFunc(name string) machine.Func {
	f := k.Func(name)
	f.Body = func(m machine.Machine) { k.body(&builder{Machine: m, oddField: true}) }
	return f
}
