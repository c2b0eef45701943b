package faults

// A Kind is a way for shards to go wrong.
type Kind int

// A [Suite] has these kinds. The first four hit from one shard to as many as there is parity.
const (
	Zeroed Kind = iota
	Filled      // with 0xff
	Garbled
	Flipped // one bit
	Stale   // from one to parity−1 writes of an update are lost
	Rebuilt // from one to parity−2 shards are rebuilt from a rotten one
	Kinds   // how many a Suite has
)

// Only a [Trial] has these kinds. All but the first are misplacements.
const (
	Garbage        Kind = Kinds + iota // in whole shards, from one to half the parity
	SwappedSectors                     // two of one row
	SwappedShards
	Rotated     // all the shards
	RotatedData // the data shards alone
	WrongSplit  // written with one data shard more or fewer, of as many in all
	WrongMatrix
	AllKinds // how many there are, with the first six
)

var kindNames = [AllKinds]string{
	"zeroed", "filled", "garbled", "flipped", "stale", "rebuilt", "garbage",
	"swapped-sectors", "swapped-shards", "rotated", "rotated-data", "wrong-split", "wrong-matrix",
}

func (k Kind) String() string { return kindNames[k] }

// Misplaces reports whether the bytes are healthy, but read in the wrong place or
// with the wrong code.
func (k Kind) Misplaces() bool { return k > Garbage }

// Applies reports whether a kind of fault can befall so much parity.
func (k Kind) Applies(parity int) bool { return k != Rebuilt || parity > 2 }

// spoilsInPlace reports whether it is one of the first four, which hit each shard on its own.
func (k Kind) spoilsInPlace() bool { return k < Stale }

// misreads reports whether the fault is all in the settings that a stripe is read with.
func (k Kind) misreads() bool { return k == WrongSplit || k == WrongMatrix }
