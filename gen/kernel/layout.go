package kernel

// The sizes and offsets that kernels share with their callers in internal/vec.

import "github.com/rsmend/rsmend/gen/machine"

// A Constant is a number that kernels and their callers must agree on. The
// generator writes each into package asm.
type Constant struct {
	Name  string
	Value int
	Doc   string // goes on from Name, to make a sentence
}

func constant(name string, value int, doc string) Constant {
	return Constant{Name: name, Value: value, Doc: doc}
}

// Constants lists them.
func Constants() []Constant {
	return []Constant{
		constant("Lanes", row, "is the number of lanes in a row of a tile."),
		constant("MomentsBlock", momentsBlock, "is the number of points in a block of Moments."),
		constant("RebaseBlock", rebaseBlock, "is the number of rows in a block of Rebase."),
		constant("EvaluateBlock", evaluateBlock, "is the number of points in a block of Chien."),
		constant("SpareRows", spareRows, "is the most rows that a kernel needs for its spare argument."),
		constant("GroupRows", groupRows, "is the number of rows of bits in a group of Roots."),
		constant("MaxGroups", maxGroups, "is the most such groups."),
		constant("ProductOutputs", productOutputs, "is the number of rows that Product writes per group."),
		constant("MatrixOutputs", matrixOutputs, "is the most slices that one Matrix kernel writes."),
		constant("WideOutputs", wideOutputs, "is the most runs that one WideProduct kernel writes."),
		constant("MatrixStore", matrixStore, "is the Matrix mode that overwrites dst."),
		constant("MatrixAdd", matrixAdd, "is the Matrix mode that adds old."),
		constant("MatrixCompare", matrixCompare, "is the Matrix mode that only reads old."),

		constant("StateErased", stateErased/row, "is the state row that counts erasures; an input."),
		constant("StateAllowed", stateAllowed/row, "is the state row with the most errors to accept; an input."),
		constant("StateErrors", stateErrors/row, "is the state row in which BerlekampMassey counts errors."),
		constant("StateFailed", stateFailed/row, "is the state row that Settle leaves non-zero in hopeless lanes."),
		constant("StateRoots", stateRoots/row, "is the state row to which Settle adds the roots."),
		constant("StateChanged", stateChanged/row, "is the state row in which Settle counts the non-zero errors."),
		constant("StateRows", stateSize/row, "is the number of state rows."),

		constant("FieldIdentity", fieldIdentity, "is the offset of the identity map among the field constants."),
		constant("FieldLog", fieldLog, "is the offset of the logarithms in GF(16)."),
		constant("FieldNegLog", fieldNegLog, "is the offset of the logarithms of the inverses in GF(16)."),
		constant("FieldExp", fieldExp, "is the offset of four tables of powers, times 1+y, λ, y and 1."),
		constant("FieldSquare", fieldSquare, "is the offset of the table of λ·a²."),
		constant("FieldReduce", fieldReduce, "is the offset of the map that multiplies by x⁸ modulo 0x11b."),
		constant("FieldToTower", fieldToTower, "is the offset of the map from that field to the tower."),
		constant("FieldFromTower", fieldFromTower, "is the offset of its inverse."),
		constant("FieldSquaring", fieldSquaring, "is the offset of the map that squares."),
		constant("FieldSolution", fieldSolution, "is the offset of the map from c to a y with y² + y = c."),
		constant("FieldUnsolvable", fieldUnsolvable,
			"is the offset of a map that is not zero where there is no such y."),
		constant("FieldShifts", fieldShifts,
			"is the offset of the six maps that multiply by x to x⁶ in an odd field."),
		constant("FieldInverse", fieldInverse, "is the offset of the 128 inverses in an odd field."),
		constant("FieldBits", fieldBits, "is the offset of seven rows, each filled with one bit."),
		constant("FieldSize", fieldSize, "is the size of the field constants."),
	}
}

// Sizes, in bytes. A lane is one byte.
const (
	rowShift = 6
	row      = 1 << rowShift // of a tile

	blockLanes = machine.BlockLanes
	tableSize  = blockLanes    // of a table for Lookup
	mapRoom    = 2 * tableSize // of a map, in the larger of its forms

	intShift    = 3
	intSize     = 1 << intShift // of an int or a pointer, on every backend
	sliceHeader = 3 * intSize   // of a Go slice, which starts with its address
)

// spareRows is the room behind a kernel's "spare" argument. Moments needs the most of it: 24
// vectors of 32 lanes, on AVX2.
const spareRows = 12

// The state of a tile being decoded, as offsets of rows.
const (
	stateErased = iota * row
	stateAllowed
	stateErrors
	stateFailed
	stateRoots
	stateChanged
	stateCells // of BerlekampMassey, where they do not fit in registers
	stateSize  = stateCells + masseyCells*row
)

// The constants of lane-by-lane arithmetic, as offsets from a kernel's "field" argument.
// Constants says what each is, and internal/vec fills them in.
const (
	fieldIdentity   = 0
	fieldLog        = fieldIdentity + tableSize
	fieldNegLog     = fieldLog + tableSize
	fieldExp        = fieldNegLog + tableSize
	fieldSquare     = fieldExp + 4*tableSize
	fieldReduce     = fieldSquare + tableSize
	fieldToTower    = fieldReduce + mapRoom
	fieldFromTower  = fieldToTower + mapRoom
	fieldSquaring   = fieldFromTower + mapRoom
	fieldSolution   = fieldSquaring + mapRoom
	fieldUnsolvable = fieldSolution + mapRoom
	fieldShifts     = fieldUnsolvable + mapRoom
	fieldInverse    = fieldShifts + (oddBits-1)*mapRoom
	fieldBits       = fieldInverse + 1<<oddBits
	fieldSize       = fieldBits + oddBits*row
)
