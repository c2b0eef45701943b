package stream

import (
	"github.com/rsmend/rsmend/stream/internal/block"
	"github.com/rsmend/rsmend/stream/internal/input"
)

// A decoder is a block.Decoder that charges its failures to the budget, and knows whose data it holds.
//
// Blocks are decoded in order to choose among them, as well as for their data. The one that is
// chosen was usually the last to be tried, and need not be decoded again.
type decoder struct {
	blocks *block.Decoder
	window *input.Window
	budget *budget

	held attempt // the attempt whose data blocks holds, or zero if that is of no use
	err  error   // the first of blocks itself, which damage never causes; it ends the reading
}

// decode decodes a block from its stored bytes.
func (d *decoder) decode(h block.Header, stored []byte) block.Outcome {
	d.forget()
	outcome, err := d.blocks.Decode(h, stored)
	if d.err == nil {
		d.err = err
	}
	if !outcome.OK {
		d.budget.spend(failedDecodeCost + len(stored))
	}
	return outcome
}

// decodeInPlace assumes that none of a block has shifted. It fails unless all of it is held.
func (d *decoder) decodeInPlace(p input.Placement) block.Outcome {
	stored := d.window.Bytes(p.Start, int(p.Size()))
	if stored == nil {
		return block.Outcome{}
	}
	return d.decode(p.Header, stored)
}

func (d *decoder) holds(p input.Placement) bool { return d.held.block == p }

func (d *decoder) forget() { d.held = attempt{} }
