package kernel

// A Constant is a number that kernels and their callers must agree on. The
// generator writes each into package asm.
type Constant struct {
	Name  string
	Value int
	Doc   string
}

// Constants lists them.
func Constants() []Constant {
	return []Constant{
		{"Lanes", row, "is the number of lanes in a row of a tile."},
		{"MomentsBlock", momentsBlock, "is the number of points in a block of Moments."},
		{"RebaseBlock", rebaseBlock, "is the number of rows in a block of Rebase."},
		{"EvaluateBlock", evaluateBlock, "is the number of points in a block of Chien."},
		{"SpareRows", 3 * evaluateBlock / 2, "is the most rows that a kernel needs for its spare argument."},
		{"GroupRows", groupRows, "is the number of rows of bits in a group of Roots."},
		{"MaxGroups", maxGroups, "is the most such groups."},
		{"ProductOutputs", productOutputs, "is the number of rows that Product writes per group."},
		{"MatrixOutputs", matrixOutputs, "is the most slices that one Matrix kernel writes."},
		{"WideOutputs", wideOutputs, "is the most runs that one WideProduct kernel writes."},
		{"MatrixStore", matrixStore, "is the Matrix mode that overwrites dst."},
		{"MatrixAdd", matrixAdd, "is the Matrix mode that adds old."},
		{"MatrixCompare", matrixCompare, "is the Matrix mode that only reads old."},

		{"StateErased", stateErased / row, "is the state row that counts erasures; an input."},
		{"StateAllowed", stateAllowed / row, "is the state row with the most errors to accept; an input."},
		{"StateErrors", stateErrors / row, "is the state row in which BerlekampMassey counts errors."},
		{"StateFailed", stateFailed / row, "is the state row that Settle leaves non-zero in hopeless lanes."},
		{"StateRoots", stateRoots / row, "is the state row to which Settle adds the roots."},
		{"StateChanged", stateChanged / row, "is the state row in which Settle counts the non-zero errors."},
		{"StateRows", stateSize / row, "is the number of state rows."},

		{"FieldIdentity", fieldIdentity, "is the offset of the identity map among the field constants."},
		{"FieldLog", fieldLog, "is the offset of the logarithms in GF(16)."},
		{"FieldNegLog", fieldNegLog, "is the offset of the logarithms of the inverses in GF(16)."},
		{"FieldExp", fieldExp, "is the offset of four tables of powers, times 1+y, λ, y and 1."},
		{"FieldSquare", fieldSquare, "is the offset of the table of λ·a²."},
		{"FieldReduce", fieldReduce, "is the offset of the map that multiplies by x⁸ modulo 0x11b."},
		{"FieldToTower", fieldToTower, "is the offset of the map from that field to the tower."},
		{"FieldFromTower", fieldFromTower, "is the offset of its inverse."},
		{"FieldSquaring", fieldSquaring, "is the offset of the map that squares."},
		{"FieldSolution", fieldSolution, "is the offset of the map from c to a y with y² + y = c."},
		{"FieldUnsolvable", fieldUnsolvable, "is the offset of a map that is not zero where there is no such y."},
		{"FieldShifts", fieldShifts, "is the offset of the six maps that multiply by x to x⁶ in an odd field."},
		{"FieldInverse", fieldInverse, "is the offset of the 128 inverses in an odd field."},
		{"FieldBits", fieldBits, "is the offset of seven rows, each filled with one bit."},
		{"FieldSize", fieldSize, "is the size of the field constants."},
	}
}

// The state of a tile being decoded, as offsets of rows.
const (
	stateErased = iota * row
	stateAllowed
	stateErrors
	stateFailed
	stateRoots
	stateChanged
	stateCells // five variables of BerlekampMassey
	stateSize  = stateCells + 5*row
)

// The constants of lane-by-lane arithmetic, as offsets.
const (
	fieldIdentity   = 0
	fieldLog        = fieldIdentity + 16
	fieldNegLog     = fieldLog + 16
	fieldExp        = fieldNegLog + 16
	fieldSquare     = fieldExp + 4*16
	fieldReduce     = fieldSquare + 16
	fieldToTower    = fieldReduce + 32
	fieldFromTower  = fieldToTower + 32
	fieldSquaring   = fieldFromTower + 32
	fieldSolution   = fieldSquaring + 32
	fieldUnsolvable = fieldSolution + 32
	fieldShifts     = fieldUnsolvable + 32
	fieldInverse    = fieldShifts + 6*32
	fieldBits       = fieldInverse + 128
	fieldSize       = fieldBits + oddBits*row
)
