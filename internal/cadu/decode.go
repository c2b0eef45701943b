package cadu

// Keeping in step. A word of a cyclic code that is shifted by whole symbols is nearly a codeword,
// and so are its complement and the pseudo-random sequence. So to decode proves nothing about where
// a frame lies. The next marker does. A frame that lacks one must show by its repairs that it has
// not slipped: after a slip that decodes, the bytes at its very start or end are wrong.

import (
	"bytes"
	"crypto/subtle"
	"errors"
	"io"
	"slices"

	"github.com/rsmend/rsmend"
)

// The wrong bits that a marker may have.
const (
	inStep  = 4 // where one is due
	between = 8 // if the next is there too
	slipped = 2 // near where one is due
)

const (
	// behind is how many frames before an exact marker are looked at for others.
	behind    = 4
	readBytes = 256 << 10
)

// A Sink takes what Decode finds, in order.
type Sink interface {
	// Frames takes some that are right, and how many symbols of each word were changed.
	Frames(frames []byte, counts []int) error
	// Lost takes so many frames, and their bytes of the input.
	Lost(why Loss, frames int, offset, length int64) error
}

// A Loss says why a frame was lost.
type Loss int

// The losses.
const (
	Corrupt   Loss = iota // it does not decode
	OutOfStep             // it may have slipped, or has no marker
	Cut                   // the input ends within it
)

type decoder struct {
	*Format
	sink   Sink
	in     capture
	ended  bool
	period int64 // bits from one marker to the next

	at      spot  // the next frame, if locked; otherwise where to search from
	locked  bool  // there is a marker at it
	proven  bool  // a frame has decoded since the search
	settled int64 // the input before this bit is accounted for
	tried   int64 // and no frame before this is tried again
	skipped int64 // bits

	frames []byte
	counts []int
}

// Decode reads units to the end of r, and returns how many bytes lay outside any. A frame is
// passed on once the marker after it has come.
func (f *Format) Decode(r io.Reader, sink Sink) (skipped int64, err error) {
	d := decoder{Format: f, sink: sink, period: markerBits + 8*int64(f.code.FrameSize())}
	for !d.ended && err == nil {
		keep := min(d.at.bit, max(d.settled, d.at.bit-behind*d.period)) &^ 7
		held := d.in.bytes[:copy(d.in.bytes, d.in.bytes[(keep-d.in.start)/8:])]
		held = slices.Grow(held, readBytes)
		n, readErr := r.Read(held[len(held):][:readBytes])
		d.in, d.ended = capture{held[:len(held)+n], keep}, readErr != nil
		for more := true; more && err == nil; {
			more, err = d.step()
		}
		if err == nil && !errors.Is(readErr, io.EOF) {
			err = readErr
		}
	}
	if d.at.bit = d.in.end(); err == nil {
		err = d.settle()
	}
	return d.skipped / 8, err
}

func (d *decoder) after(s spot, frames int) spot {
	return spot{s.bit + int64(frames)*d.period, s.polarity}
}

// step reports whether there may be more to do with the input that has come.
func (d *decoder) step() (more bool, err error) {
	if !d.locked && !d.search() {
		return false, nil
	}
	count := 0
	for (d.proven || count == 0) && d.due(d.after(d.at, count+1)) {
		count++
	}
	switch {
	case count > 0:
		return true, d.confirmed(count)
	case !d.ended && d.in.end() < d.after(d.at, 2).bit+markerBits:
		return false, nil
	}
	return true, d.unconfirmed()
}

func (d *decoder) due(s spot) bool {
	wrong := d.in.wrong(s)
	return wrong <= inStep || wrong <= between && d.in.wrong(d.after(s, 1)) <= inStep
}

func (d *decoder) search() bool {
	s, ok := d.in.find(d.at.bit)
	if !ok {
		d.at.bit = max(d.at.bit, d.in.end()-markerBits)
		return false
	}
	for back := 0; back < behind-1 && d.after(s, -1).bit >= d.floor() && d.due(d.after(s, -1)); back++ {
		s = d.after(s, -1)
	}
	d.at, d.locked, d.proven = s, true, false
	return true
}

// floor is the first bit at which a frame that has not been tried may start.
func (d *decoder) floor() int64 { return max(d.settled, d.tried) }

// decode sets d.frames and d.counts to so many frames.
func (d *decoder) decode(first spot, count int) error {
	size := d.code.FrameSize()
	d.frames = slices.Grow(d.frames[:0], count*size)[:count*size]
	d.counts = slices.Grow(d.counts[:0], count*d.depth())[:count*d.depth()]
	for i := range count {
		d.extract(d.frames[i*size:][:size], d.after(first, i))
	}
	if _, err := d.code.DecodeBatch(d.frames, nil, d.counts); !errors.Is(err, rsmend.ErrUncorrectable) {
		return err
	}
	return nil
}

func (d *decoder) depth() int { return d.code.Params().Interleave }

func (d *decoder) extract(frame []byte, s spot) {
	d.in.copyTo(frame, s.bit+markerBits)
	subtle.XORBytes(frame, frame, d.masks[s.polarity])
}

// changed returns how many symbols of a frame were, or −1 if it failed. One that was blank on the
// air decodes to the pseudo-random sequence, and counts as failed.
func (d *decoder) changed(i int) (sum int) {
	for _, count := range d.counts[i*d.depth():][:d.depth()] {
		if sum += count; count < 0 {
			return -1
		}
	}
	frame := d.frames[i*d.code.FrameSize():][:d.code.FrameSize()]
	if d.randomised && (bytes.Equal(frame, d.masks[0]) || bytes.Equal(frame, d.masks[1])) {
		return -1
	}
	return sum
}

// edge is how many bytes at each end of a frame are looked at for a run of repairs.
const edge = 4

// repairsAt returns how many of some bytes of a frame in d.frames were changed.
func (d *decoder) repairsAt(i, from, length int) (n int) {
	size := d.code.FrameSize()
	var buffer [edge]byte
	received := buffer[:min(length, size-from)]
	d.in.copyTo(received, d.after(d.at, i).bit+markerBits+8*int64(from))
	for j, b := range received {
		if b^d.masks[d.at.polarity][from+j] != d.frames[i*size+from+j] {
			n++
		}
	}
	return n
}

// confirmed takes frames that each have a marker after them. Two slips that cancel leave the
// markers in step, and repairs at both ends.
func (d *decoder) confirmed(count int) error {
	err := d.decode(d.at, count)
	for i := range count {
		if d.changed(i) >= edge && d.repairsAt(i, 0, edge) >= edge-1 && d.repairsAt(i, d.code.FrameSize()-1, 1) > 0 {
			d.counts[i*d.depth()] = -1
		}
	}
	if !d.proven && d.changed(0) < 0 {
		return d.giveUp(Corrupt) // the markers may be part of the data
	}
	d.proven = true
	for first, end := 0, 0; first < count && err == nil; first = end {
		for end < count && d.changed(end) >= 0 {
			end++
		}
		if end > first {
			err = d.deliver(first, end)
			continue
		}
		end++
		err = d.lose(Corrupt)
		d.at = d.after(d.at, 1)
	}
	return err
}

// deliver passes on frames, which start at d.at.
func (d *decoder) deliver(first, end int) error {
	if err := d.settle(); err != nil {
		return err
	}
	size := d.code.FrameSize()
	d.at = d.after(d.at, end-first)
	d.settled = d.at.bit
	return d.sink.Frames(d.frames[first*size:end*size], d.counts[first*d.depth():end*d.depth()])
}

// settle accounts for the input before d.at. A gap that keeps the step held frames that have lost
// their markers.
func (d *decoder) settle() error {
	from, gap := d.settled, d.at.bit-d.settled
	frames := (gap + d.period/2) / d.period
	if slip := gap - frames*d.period; frames > 0 && from > 0 && max(slip, -slip) <= 64 {
		return d.sink.Lost(OutOfStep, int(frames), from/8, gap/8)
	}
	d.skipped += max(0, gap)
	return nil
}

// lose reports the frame at d.at, unless it starts well within one that has been.
func (d *decoder) lose(why Loss) error {
	if d.at.bit < d.settled-d.period/2 {
		return nil
	} else if err := d.settle(); err != nil {
		return err
	}
	d.settled = min(d.after(d.at, 1).bit, d.in.end())
	return d.sink.Lost(why, 1, d.at.bit/8, (d.settled-d.at.bit)/8)
}

// giveUp loses the frame at d.at, and searches on from within it.
func (d *decoder) giveUp(why Loss) error {
	err := d.lose(why)
	d.at.bit, d.locked = d.at.bit+markerBits, false
	d.tried = d.at.bit
	return err
}

// nearby returns a marker that lies so near to where one was due that a frame might decode
// in spite of the slip.
func (d *decoder) nearby(due spot) (best spot, found bool) {
	least := slipped + 1
	reach := 8 * int64(min((d.code.FrameSize()-d.code.DataSize())/2+1, d.code.FrameSize()))
	for bit := due.bit - reach; bit <= due.bit+reach; bit++ {
		for polarity := range 2 {
			if wrong := d.in.wrong(spot{bit, polarity}); wrong < least {
				best, least = spot{bit, polarity}, wrong
			}
		}
	}
	return best, least <= slipped
}

// unconfirmed takes a frame that has no marker after it.
func (d *decoder) unconfirmed() error {
	due := d.after(d.at, 1)
	if due.bit > d.in.end() {
		return d.giveUp(Cut)
	}
	next, near := d.nearby(due)
	rival := -1 // the changes in the frame that ends at that marker
	if near && next.bit > due.bit {
		if err := d.decode(d.after(next, -1), 1); err != nil {
			return err
		}
		rival = d.changed(0)
	}
	if err := d.decode(d.at, 1); err != nil {
		return err
	}
	own, head := d.changed(0), d.repairsAt(0, 0, edge)
	ends := head >= edge-1
	if d.in.end()-due.bit >= 8 { // at the end of the input, which most slips would move, it takes more
		ends = head > 1 || d.repairsAt(0, 0, 1) > 0 || !near && d.repairsAt(0, len(d.frames)-1, 1) > 0
	}
	var err error
	switch {
	case near && (next.bit < due.bit || next.polarity != due.polarity), own >= 0 && (ends || rival >= 0 && rival <= own):
		err = d.giveUp(OutOfStep)
	case own < 0:
		err = d.giveUp(Corrupt)
	default:
		err = d.deliver(0, 1)
		d.locked = false
	}
	if near && next.bit >= d.at.bit {
		d.at, d.locked, d.proven = next, true, false
	}
	return err
}
