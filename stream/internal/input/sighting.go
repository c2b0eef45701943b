package input

import (
	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/stream/internal/block"
)

// A Placement is a block's header, and the position at which the block is taken to start.
// It is a plain value, and can be compared with ==.
type Placement struct {
	block.Header
	Start int64 // negative if the input has lost the block's first bytes
}

// End returns the position after the block's last byte.
func (p *Placement) End() int64 { return p.Start + p.Size() }

// Extent returns the positions of all the block's bytes.
func (p *Placement) Extent() interval.Interval[int64] { return interval.At(p.Start, p.Size()) }

// Contains reports whether a position is in the Extent. It is quicker, because it works out the
// block's size only if it must.
func (p *Placement) Contains(pos int64) bool { return p.Start <= pos && pos < p.End() }

// LastCopyPos returns the position of the copy of the header that ends the block.
func (p *Placement) LastCopyPos() int64 { return p.End() - block.HeaderSize }

// A Sighting is a copy of a header that was found in the input. Each copy knows its distance
// from the start of its block, so one is enough to place the block.
//
// But it may be false: the data may hold another stream, and damage may be a stray write
// of real blocks.
type Sighting struct {
	Placement
	Copy  int   // its number in the block
	Pos   int64 // of the copy itself
	Tried bool  // a mark for the user of [Scanner.Latest] to set
}

// EndsBlock reports whether the sighting is of its block's last copy.
func (s *Sighting) EndsBlock() bool { return s.Pos == s.LastCopyPos() }
