// Package machine is the small instruction set that kernels are written
// against. Each backend implements it once.
//
// A [Machine] computes nothing. Each of its methods appends instructions to the function
// that is being written, and returns the name of the register that will hold the result.
// Read [Scalar] and Machine first: they are all that a backend must have. [Galois],
// [Carryless] and [Quad] are extras, which a kernel asks for with a type assertion.
//
// Registers are virtual and never spilled: a kernel that needs more than the
// backend has fails to generate. An operation returns a new register unless
// its comment says that it works in place.
package machine

import (
	"fmt"
	"strings"
)

// BlockLanes is the size of a block. Every vector is one, two or four blocks, and the
// instructions that shuffle bytes work within each block by itself.
const BlockLanes = 16

// A Reg holds a pointer or an integer.
type Reg int

// NoReg is the zero Reg, which is no register.
const NoReg Reg = 0

// A Vec holds one byte per lane.
type Vec int

// A Mask holds one truth value per lane.
type Mask int

// A Label names a place in a function.
type Label string

// A Mem is the address Base + Index<<Shift + Disp. Index is optional. Only LoadInt takes
// a Shift, which must suit its size.
type Mem struct {
	Base, Index Reg
	Disp, Shift int
}

// At returns the address r + disp.
func At(r Reg, disp int) Mem { return Mem{Base: r, Disp: disp} }

// Plus returns the address so many bytes after m.
func (m Mem) Plus(bytes int) Mem {
	m.Disp += bytes
	return m
}

// A Cond is a signed comparison.
type Cond int

// Each comparison is next to its negation.
const (
	Equal Cond = iota
	NotEqual
	Less
	GreaterOrEqual
	Greater
	LessOrEqual
)

// Not returns the opposite comparison.
func (c Cond) Not() Cond { return c ^ 1 }

// An Op combines two vectors.
type Op int

// All operations treat lanes as unsigned bytes. The last three work within each block.
const (
	Xor Op = iota
	And
	Or
	Add
	Sub
	AddSaturated
	SubSaturated
	Min
	ZipLow  // a0 b0 a1 b1 … a7 b7
	ZipHigh // a8 b8 … a15 b15
	Lookup  // a[b] if b < 16, 0 if b ≥ 128, unspecified between
)

// A Shape is what a kernel may adapt to.
type Shape struct {
	Width     int // lanes in a vector
	Registers int // vector registers
}

// Scalar is the integer and control part of a Machine.
type Scalar interface {
	Arg(name string) Reg // loads the argument afresh, as the caller gave it
	Return(r Reg)        // sets the result; the function ends after its last operation

	Address(m Mem) Reg            // the address itself; it reads no memory
	LoadInt(m Mem, bytes int) Reg // 1, 2, 4 or 8 of them, zero-extended
	XorByte(m Mem, r Reg)         // *m ^= the low byte of r
	SetInt(r Reg, n int)          // r = n in place
	Advance(r Reg, n int)         // r += n in place
	AddInt(r, s Reg)              // r += s in place
	SubInt(r, s Reg)              // r −= s in place
	ShiftLeft(r Reg, n int)       // r <<= n in place
	Prefetch(m Mem)               // never faults

	NewLabel(name string) Label
	Place(l Label) // once, before or after the jumps to it
	Jump(l Label)
	JumpIf(a Reg, c Cond, b Reg, l Label)
	JumpIfConst(a Reg, c Cond, n int, l Label)
}

// A Machine emits one function.
type Machine interface {
	Scalar
	Shape() Shape

	Load(m Mem) Vec
	Operand(m Mem) Vec // Load, for a value used once, before m or its contents change
	Store(m Mem, v Vec)
	LoadTable(m Mem) Vec           // 16 bytes, repeated in every block
	LoadTables(m Mem) (Vec, Vec)   // two of them
	LoadBlocks(blocks []Mem) Vec   // 16 bytes from each of Width/16 places
	StoreBlocks(at []Mem, v Vec)   // the reverse
	StoreNonZeroBits(m Mem, v Vec) // Width/8 bytes, one bit per lane

	Splat(b byte) Vec               // b in every lane
	SplatInt(r Reg) Vec             // the low byte of r in every lane
	Do(op Op, a, b Vec) Vec         // a op b
	Update(op Op, a, b Vec)         // a = a op b in place
	Set(dst, src Vec)               // in place
	HighNibbles(v, fifteen Vec) Vec // v >> 4; fifteen is Splat(15), for backends that shift wider units

	IsZero(v Vec) Mask
	Select(k Mask, ifTrue, ifFalse Vec) Vec
	Keep(k Mask, v Vec) Vec // v where k holds, 0 elsewhere
	Drop(k Mask, v Vec) Vec // 0 where k holds, v elsewhere
	JumpIfAllZero(v Vec, l Label)

	// Count adds to sum in place, where k holds. A Quad adds step. Any other Machine
	// adds 1, and does not read step.
	Count(k Mask, sum, step Vec)
}

// Galois is a Machine with instructions for GF(2^8) modulo 0x11b.
type Galois interface {
	Machine
	LoadMatrix(m Mem) Vec     // 8×8 bits, in 8 bytes
	Affine(v, matrix Vec) Vec // the matrix times each byte, as a vector of bits
	Mul(a, b Vec) Vec
	Invert(v, identityMatrix Vec) Vec // 0 stays 0
}

// Carryless is a Machine that multiplies bytes as polynomials over GF(2).
type Carryless interface {
	Machine
	MulWide(a, b Vec) (low, high Vec) // the two bytes of each product
}

// Quad is a Machine whose vectors have four blocks.
type Quad interface {
	Galois
	AffineFrom(v Vec, matrix Mem) Vec    // Affine, with no register for the matrix
	LookupWide(table Mem, v Vec) Vec     // table[v], in 256 bytes
	Permute(v, index Vec) Vec            // v[index mod 64]
	LoadPairs(first, second Mem) Vec     // 32 bytes from each
	SortBlocks(a, b Vec) (even, odd Vec) // a0 a2 b0 b2, and a1 a3 b1 b3
}

// A Param is one word-sized argument, with its Go type.
type Param struct{ Name, Type string }

// A Func is an assembly function to be emitted.
type Func struct {
	Name    string
	Params  []Param
	Returns bool          // an int
	Body    func(Machine) // emits all but the return
}

// Signature returns the Go parameter list and result of f.
func (f Func) Signature() string {
	var params []string
	for _, p := range f.Params {
		params = append(params, p.Name+" "+p.Type)
	}
	list := strings.Join(params, ", ")
	if f.Returns {
		return "(" + list + ") int"
	}
	return "(" + list + ")"
}

// Labels hands out labels that are unique within a function.
type Labels struct{ count int }

// NewLabel returns an unused label that starts with name.
func (l *Labels) NewLabel(name string) Label {
	l.count++
	return Label(fmt.Sprintf("%s%d", name, l.count))
}

// Assembly is the build constraint of the generated code. Other compilers than gc
// cannot assemble it, and TinyGo claims to be gc.
const Assembly = "gc && !tinygo && !purego && !noasm"
