package grs

// The calls that package rsmend makes on frames, and the checks of their arguments.

import (
	"fmt"
	"slices"

	"github.com/rsmend/rsmend/internal/frame"
)

// Stats counts what a batch held: its words, those that were changed, those that are beyond
// repair, and the bytes that were changed.
type Stats struct{ Words, Repaired, Failed, Changed int }

// add adds the outcomes that another goroutine had in the same batch.
func (s *Stats) add(t Stats) {
	s.Repaired += t.Repaired
	s.Failed += t.Failed
	s.Changed += t.Changed
}

// Encode writes the parity of every frame.
func (f *Frames) Encode(frames []byte) error {
	_, _, err := f.do(encode, frames, nil, nil, nil)
	return err
}

// Verify reports whether every word is a codeword.
func (f *Frames) Verify(frames []byte) (bool, error) {
	stats, _, err := f.do(verify, frames, nil, nil, nil)
	return err == nil && stats.Failed == 0, err
}

// Decode repairs what it can. It leaves the other words as they came, and counts them as
// failed: an error means only that the arguments are wrong, and then nothing has changed.
//
// erasures are offsets in frames, in any order. counts is nil, or receives for each word the
// number of symbols that changed, or −1 if it failed.
func (f *Frames) Decode(frames []byte, erasures, counts []int) (Stats, error) {
	stats, _, err := f.do(decode, frames, erasures, counts, nil)
	return stats, err
}

// DecodePositions is Decode, and appends the offsets that changed, in order.
func (f *Frames) DecodePositions(frames []byte, erasures, counts, positions []int) (Stats, []int, error) {
	return f.do(decodePositions, frames, erasures, counts, positions)
}

// DecodeFrame is Decode for one frame. It never starts a goroutine, which lets the arguments
// stay on the caller's stack.
func (f *Frames) DecodeFrame(frame []byte, erasures []int) (Stats, error) {
	if len(frame) != f.size {
		return Stats{}, fmt.Errorf("the frame has %d bytes, not %d", len(frame), f.size)
	}
	s := GetScratch()
	defer s.Release()
	b, err := f.newBatch(s, decode, frame, erasures, nil)
	if err != nil {
		return Stats{}, err
	}
	b.runAlone()
	return b.stats, nil
}

// do checks the arguments of an operation, and runs it on as many goroutines as it can keep busy.
func (f *Frames) do(op operation, frames []byte, erasures, counts, positions []int) (Stats, []int, error) {
	s := GetScratch()
	defer s.Release()
	b, err := f.newBatch(s, op, frames, erasures, counts)
	if err != nil {
		return Stats{}, positions, err
	}
	workers := min(f.workers, len(frames)/bytesPerWorker)
	if workers > 1 {
		b.runShared(workers)
	} else {
		b.runAlone()
	}
	slices.Sort(s.positions)
	return b.stats, append(positions, s.positions...), nil
}

// newBatch returns the work of one call, or an error if its arguments are wrong.
func (f *Frames) newBatch(s *Scratch, op operation, frames []byte, erasures, counts []int) (batch, error) {
	if err := frame.Whole(frames, f.size); err != nil {
		return batch{}, err
	}
	if f.code.spec.Field.Bits() < 8 {
		if err := f.admitSymbols(frames, op); err != nil {
			return batch{}, err
		}
	}
	words := len(frames) / f.code.n
	if counts != nil && len(counts) != words {
		return batch{}, fmt.Errorf("counts has %d slots for %d codewords", len(counts), words)
	}
	keys, err := f.erasureKeys(&s.keys, erasures, len(frames))
	if err != nil {
		return batch{}, err
	}
	clear(counts)
	s.startBatch()
	return batch{
		layout:  f,
		scratch: s,
		op:      op,
		frames:  frames,
		erased:  keys,
		counts:  counts,
		stats:   Stats{Words: words},
	}, nil
}

// admitSymbols returns an error if a byte is too large for the field. But parity that is about
// to be overwritten may hold anything. If only that is too large, it is cleared for the kernels.
func (f *Frames) admitSymbols(frames []byte, op operation) error {
	c := f.code
	err := CheckSymbols(c.spec.Field, frames, 0)
	if err == nil || op != encode {
		return err
	}
	dataAt, parityAt := c.spec.Parts()
	for at := dataAt * f.depth; at < len(frames); at += f.size {
		data := frames[at:][:(c.n-c.r)*f.depth]
		if err := CheckSymbols(c.spec.Field, data, at); err != nil {
			return err
		}
	}
	for at := parityAt * f.depth; at < len(frames); at += f.size {
		clear(frames[at:][:c.r*f.depth])
	}
	return nil
}
