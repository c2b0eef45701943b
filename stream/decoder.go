package stream

import (
	"bytes"
	"errors"
	"slices"
	"sync/atomic"

	"github.com/rsmend/rsmend"
)

// A decoder turns stored blocks back into data. It never changes the stored
// bytes, because a failed attempt may be followed by one at another alignment.
// Its fields describe the latest attempt.
type decoder struct {
	coder
	header header
	layout layout
	block  []byte
	matrix []byte // the data rows, with their padding
	failed []bool // by piece: it is not known to pass its check

	failures [maxColumns / stripColumns]atomic.Int32 // by strip, as first unpacked
}

// An outcome is the result of an attempt to decode a block.
type outcome struct {
	ok      bool // the data matches the digest
	changed int  // stored bytes that were wrong
}

func (d *decoder) data() []byte { return d.matrix[:d.header.length] }

func (d *decoder) digestMatches() bool { return d.header.sum(d.data()) == d.header.digest }

// decode recovers the data of block, which has the size that h calls for.
func (d *decoder) decode(h header, block []byte) (outcome, error) {
	d.header, d.layout, d.block = h, h.layout(), block
	l := &d.layout
	d.matrix = resize(d.matrix, l.dataRows*l.columns)
	d.failed = slices.Grow(d.failed[:0], l.pieces())[:l.pieces()]
	clear(d.failures[:])

	changed, err := d.headerErrors()
	if err != nil {
		return outcome{}, err
	}
	if err := d.each(ceilDiv(l.pieces(), unpackPieces), d.unpack); err != nil {
		return outcome{}, err
	}
	var damaged []int
	for strip := range l.strips {
		if d.failures[strip].Load() > 0 {
			damaged = append(damaged, strip)
		}
	}
	if len(damaged) > 0 {
		code, err := d.stripCode(l)
		if err != nil {
			return outcome{}, err
		}
		err = d.each(len(damaged), func(w *worker, i int) error { return d.repairStrip(w, code, damaged[i]) })
		if err != nil {
			return outcome{}, err
		}
		for i := range d.workers {
			changed += d.workers[i].changed
			d.workers[i].changed = 0
		}
	}
	return outcome{ok: d.digestMatches(), changed: changed}, nil
}

// headerErrors counts the wrong bytes in all copies of the header.
func (d *decoder) headerErrors() (n int, err error) {
	if d.copies, err = d.header.marshal(d.headerCode, d.copies); err != nil {
		return 0, err
	}
	for c := range d.layout.copies() {
		want := d.copies[c*headerSize:][:headerSize]
		got := d.block[d.layout.copyOffset(c):][:headerSize]
		if bytes.Equal(got, want) {
			continue
		}
		for i := range want {
			if got[i] != want[i] {
				n++
			}
		}
	}
	return n, nil
}

// unpackPieces is enough work to be worth waking a goroutine for.
const unpackPieces = 512

// unpack checks one run of pieces and copies those with data to the matrix. It
// gives up on a strip in which too many fail, as they all do under noise.
func (d *decoder) unpack(_ *worker, run int) error {
	l := &d.layout
	for i := run * unpackPieces; i < min((run+1)*unpackPieces, l.pieces()); i++ {
		row, strip := i/l.strips, i%l.strips
		if d.failed[i] = d.tooMany(int(d.failures[strip].Load())); d.failed[i] {
			continue
		}
		piece, check := l.piece(d.block, row, strip)
		if row < l.dataRows {
			copy(d.matrix[l.dataOffset(row, strip):], piece)
		}
		if d.failed[i] = l.check == 0 || checkErrors(piece, check, d.header.digest, i) > 0; d.failed[i] {
			d.failures[strip].Add(1)
		}
	}
	return nil
}

// tooMany reports whether n failed pieces of a strip are more than can be erased.
func (d *decoder) tooMany(n int) bool { return n > d.header.parity }

// repairStrip repairs as many of a strip's codewords as it can.
//
// Failed pieces are erasures if there are few enough; otherwise it decodes
// errors. That can leave a codeword with too many errors: at 1% noise, one in
// every 150 GiB. But with its neighbours repaired, the checks that still fail
// point at that codeword's errors, so the next round takes them as erasures.
func (d *decoder) repairStrip(w *worker, code *rsmend.Code, strip int) error {
	l := &d.layout
	stride := l.width(0)
	w.frame = resize(w.frame, l.rows*stride)
	for row := range l.rows {
		piece, _ := l.piece(d.block, row, strip)
		copyPadded(w.frame[row*stride:][:stride], piece)
	}

	suspects := int(d.failures[strip].Load())
	for {
		stats, err := code.DecodeBatch(w.frame, d.erasures(w, strip, suspects), nil)
		if err != nil && !errors.Is(err, rsmend.ErrUncorrectable) {
			return err
		}
		w.changed += stats.Changed
		if l.check == 0 {
			break
		}
		remaining, wrongChecks := d.recheck(w, strip, d.tooMany(suspects))
		if stats.Failed == 0 || remaining >= suspects || d.tooMany(remaining) {
			w.changed += wrongChecks
			break
		}
		suspects = remaining
	}

	for row := range l.dataRows {
		copy(d.matrix[l.dataOffset(row, strip):], w.frame[row*stride:][:l.width(strip)])
	}
	return nil
}

// erasures lists the offsets in the frame of a strip's failed pieces, of which
// there are n, unless they are more than the parity can restore.
func (d *decoder) erasures(w *worker, strip, n int) []int {
	if d.tooMany(n) {
		return nil
	}
	l := &d.layout
	w.erasures = w.erasures[:0]
	for row := range l.rows {
		if d.failed[l.index(row, strip)] {
			start := row * l.width(0)
			for offset := range l.width(strip) {
				w.erasures = append(w.erasures, start+offset)
			}
		}
	}
	return w.erasures
}

// recheck updates the failed pieces of a strip from its frame, and returns the
// number of bytes by which their checks are wrong. A check that is wrong in one
// byte only was itself hit: an error in the piece would scramble all four.
func (d *decoder) recheck(w *worker, strip int, all bool) (failures, wrong int) {
	l := &d.layout
	for row := range l.rows {
		if i := l.index(row, strip); all || d.failed[i] {
			piece, check := l.piece(d.block, row, strip)
			n := checkErrors(w.frame[row*l.width(0):][:len(piece)], check, d.header.digest, i)
			if d.failed[i] = n > 1; d.failed[i] {
				failures++
			}
			wrong += n
		}
	}
	return failures, wrong
}

// A span is a range of a block's data.
type span struct{ start, end int }

// salvage follows a failed decode. It keeps the pieces that pass their checks,
// as stored or as repaired, and zeroes and lists the rest of the data.
func (d *decoder) salvage() []span {
	l := &d.layout
	var lost []span
	for i := 0; l.check > 0 && i < l.dataRows*l.strips; i++ {
		row, strip := i/l.strips, i%l.strips
		piece, check := l.piece(d.block, row, strip)
		start := l.dataOffset(row, strip)
		end := min(start+len(piece), d.header.length)
		switch {
		case start >= end, checkErrors(d.matrix[start:][:len(piece)], check, d.header.digest, i) == 0:
		case checkErrors(piece, check, d.header.digest, i) == 0:
			copy(d.matrix[start:], piece)
		case len(lost) > 0 && lost[len(lost)-1].end == start:
			lost[len(lost)-1].end = end
		default:
			lost = append(lost, span{start, end})
		}
	}
	if len(lost) == 0 {
		// The digest says that something is wrong, and nothing says what.
		lost = []span{{0, d.header.length}}
	}
	for _, s := range lost {
		clear(d.matrix[s.start:s.end])
	}
	return lost
}
