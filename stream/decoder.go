package stream

import (
	"bytes"
	"crypto/subtle"
	"errors"
	"slices"
	"sync/atomic"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/shard"
)

// With this much parity, decoding errors harms a hopeless codeword about twice in
// 10^9 tries. With less, whatever can be erased must be erased first.
const trustyParity = 24

// A decoder turns stored blocks back into data. It never changes the stored
// bytes, because a failed attempt may be followed by one at another alignment.
type decoder struct {
	coder

	// A codec that rebuilds collects megabytes of tables, so only one is kept.
	rebuilders *cache[*shard.Codec]

	own, loan []byte // memory for the matrix; the loan is used if it is large enough

	// These describe the latest attempt.
	header   header
	layout   layout
	block    []byte
	matrix   []byte
	failed   []bool                  // by piece; meaningless where there are tooMany
	failures [maxStrips]atomic.Int32 // by strip
	changed  atomic.Int32
}

// An outcome is the result of an attempt to decode a block.
type outcome struct {
	ok      bool // the data matches the digest
	changed int  // stored bytes that were wrong
}

func (d *decoder) release() {
	d.matrix, d.block = nil, nil
	release(&d.own)
}

func (d *decoder) data() []byte { return d.matrix[:d.header.length] }

// decode recovers the data of block, which has the size that h calls for.
//
// After a burst, the pieces that fail their checks are erased and rebuilt. After
// noise, decoding errors comes first. That can leave a codeword with too many
// errors: at 1% noise, one in every 150 GiB. But with its neighbours repaired,
// the checks that still fail point at its errors, and those can be erased.
func (d *decoder) decode(h header, block []byte) (outcome, error) {
	d.header, d.layout, d.block = h, h.layout(), block
	l := &d.layout
	if size := l.rows * l.columns; cap(d.loan) >= size {
		d.matrix = d.loan[:size]
	} else {
		d.own = resize(d.own, size)
		d.matrix = d.own
	}
	d.failed = slices.Grow(d.failed[:0], l.pieces())[:l.pieces()]
	clear(d.failures[:])
	d.changed.Store(0)

	err := d.compareHeaders()
	if err == nil && l.check > 0 {
		err = d.decodeChecked()
	} else if err == nil && h.length > 0 {
		err = d.decodeNarrow()
	}
	return outcome{ok: err == nil && h.sum(d.data()) == h.digest, changed: int(d.changed.Load())}, err
}

func (d *decoder) decodeChecked() error {
	// The parity is unpacked only if it turns out to be needed.
	l := &d.layout
	for row := range l.rows {
		for strip := range l.strips {
			d.unpack(row, strip) // to share this would only move the block between caches
		}
	}
	if !d.anyFailed() {
		return nil
	}
	for i := l.dataRows * l.strips; i < l.pieces(); i++ {
		stored, _ := l.piece(d.block, i/l.strips, i%l.strips)
		copy(d.piece(i/l.strips, i%l.strips), stored)
	}
	if err := d.rebuildStrips(d.header.parity < trustyParity); err != nil {
		return err
	}
	return d.decodeErrors()
}

// compareHeaders counts the wrong bytes in all copies of the header.
func (d *decoder) compareHeaders() (err error) {
	if d.copies, err = d.header.marshal(d.headerCode, d.copies); err != nil {
		return err
	}
	for n := range d.layout.copies() {
		d.changed.Add(destroyingDistance(d.copies[n*headerSize:][:headerSize], d.block[d.layout.copyOffset(n):]))
	}
	return nil
}

// destroyingDistance returns how many bytes of a differ from b, and overwrites a.
func destroyingDistance(a, b []byte) int32 {
	subtle.XORBytes(a, a, b)
	return int32(len(a) - bytes.Count(a, []byte{0}))
}

// piece returns a piece as it is in the matrix.
func (d *decoder) piece(row, strip int) []byte {
	return d.matrix[d.layout.matrixOffset(row, strip):][:d.layout.width(strip)]
}

// checkErrors tests a piece as it is in the matrix against its stored check.
func (d *decoder) checkErrors(row, strip int) int {
	_, check := d.layout.piece(d.block, row, strip)
	return checkErrors(d.piece(row, strip), check, d.header.digest, d.layout.index(row, strip))
}

func (d *decoder) mark(row, strip int, failed bool) {
	if d.failed[d.layout.index(row, strip)] = failed; failed {
		d.failures[strip].Add(1)
	}
}

// tooMany reports whether more of a strip's pieces failed than can be erased.
func (d *decoder) tooMany(strip int) bool { return int(d.failures[strip].Load()) > d.header.parity }

func (d *decoder) unpack(row, strip int) {
	stored, check := d.layout.piece(d.block, row, strip)
	if row < d.layout.dataRows {
		copy(d.piece(row, strip), stored)
	}
	// Under noise nearly every check fails, and the first few tell as much.
	if !d.tooMany(strip) {
		d.mark(row, strip, checkErrors(stored, check, d.header.digest, d.layout.index(row, strip)) > 0)
	}
}

func (d *decoder) anyFailed() bool {
	for strip := range d.layout.strips {
		if d.failures[strip].Load() > 0 {
			return true
		}
	}
	return false
}

// rebuildStrips repairs the strips whose failed pieces can be erased.
//
// Each pattern of erasures takes longer to prepare than a block takes to decode.
// So all strips erase the same rows, if the parity allows that, as it does after
// bursts. If it does not, they are left alone unless separately is set.
func (d *decoder) rebuildStrips(separately bool) error {
	var strips []int
	for strip := range d.layout.strips {
		if d.failures[strip].Load() > 0 && !d.tooMany(strip) {
			strips = append(strips, strip)
		}
	}
	shared := d.failedRows(strips)
	together := len(shared) <= d.header.parity
	if len(strips) == 0 || !together && !separately {
		return nil
	}
	codec, err := d.rebuilders.get(d.stripShape(&d.layout), newCodec)
	if err != nil {
		return err
	}
	return d.each(len(strips), func(w *worker, i int) error {
		if together {
			return d.rebuild(w, codec, strips[i], shared)
		}
		return d.rebuild(w, codec, strips[i], d.failedRows(strips[i:i+1]))
	})
}

// failedRows lists the rows in which a piece of any of the strips failed.
func (d *decoder) failedRows(strips []int) (rows []int) {
	for row := range d.layout.rows {
		if slices.ContainsFunc(strips, func(strip int) bool { return d.failed[d.layout.index(row, strip)] }) {
			rows = append(rows, row)
		}
	}
	return rows
}

func (d *decoder) rebuild(w *worker, codec *shard.Codec, strip int, erased []int) error {
	w.strip = w.strip[:0]
	for row := range d.layout.rows {
		w.strip = append(w.strip, d.piece(row, strip))
	}
	w.rebuilt = resize(w.rebuilt, len(erased)*stripColumns)
	for i, row := range erased {
		w.strip[row] = w.rebuilt[i*stripColumns:][:0:stripColumns]
	}
	if err := codec.Reconstruct(w.strip); err != nil {
		return err
	}
	for _, row := range erased {
		if d.failed[d.layout.index(row, strip)] {
			changed := destroyingDistance(d.piece(row, strip), w.strip[row])
			copy(d.piece(row, strip), w.strip[row])
			d.changed.Add(changed + int32(d.checkErrors(row, strip)))
		}
	}
	d.failures[strip].Store(0)
	return nil
}

// decodeErrors repairs what it can of the strips that still have failed pieces.
func (d *decoder) decodeErrors() error {
	l := &d.layout
	var noisy [maxStrips]bool
	for strip := range l.strips {
		noisy[strip] = d.failures[strip].Load() > 0
	}
	if !slices.Contains(noisy[:], true) {
		return nil
	}
	whole := rsmend.Params{N: l.rows, K: l.dataRows, Interleave: l.columns}
	code, err := codes.get(shape{whole, d.backend, len(d.workers)}, newCode)
	if err != nil {
		return err
	}
	stats, err := code.DecodeBatch(d.matrix, nil, nil)
	if err != nil && !errors.Is(err, rsmend.ErrUncorrectable) {
		return err
	}
	d.changed.Add(int32(stats.Changed))

	clear(d.failures[:])
	var unsettled [maxStrips]atomic.Int32 // wrong bytes in the checks that fail
	d.eachPiece(l, func(row, strip int) {
		if !noisy[strip] {
			return
		}
		// A check that is wrong in one byte only was itself hit: an error in the
		// piece would scramble all four.
		n := d.checkErrors(row, strip)
		if d.mark(row, strip, n > 1); n == 1 {
			d.changed.Add(1)
		} else if n > 1 {
			unsettled[strip].Add(int32(n))
		}
	})
	for strip := range l.strips {
		// Rebuilding counts them for the strips that it takes.
		if stats.Failed == 0 || d.tooMany(strip) {
			d.changed.Add(unsettled[strip].Load())
		}
	}
	if stats.Failed == 0 {
		return nil
	}
	return d.rebuildStrips(true)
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
		start := l.matrixOffset(row, strip)
		end := min(start+len(piece), d.header.length)
		switch {
		case start >= end, d.checkErrors(row, strip) == 0:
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
