package block

import (
	"bytes"
	"crypto/subtle"
	"sync/atomic"

	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/shard"
	"github.com/rsmend/rsmend/stream/internal/buffer"
)

// A Decoder turns stored blocks back into data, one at a time. It has two means of repair.
//
//   - After a burst, few pieces fail their checks. They are erased and rebuilt (erasures.go).
//   - After noise, nearly all fail, and each column is decoded for errors (noise.go).
//
// Whatever was done, the data is right only if it matches the digest in the header.
type Decoder struct {
	coder Coder

	// These describe the latest block.
	matrix  matrix
	failed  failedPieces
	changed atomic.Int32 // stored bytes that have been found wrong

	rebuilder rebuilder
	rechecker rechecker

	own    []byte      // memory for the matrix
	loan   []byte      // the caller's, which is used instead if it is large enough
	narrow narrowWords // the matrix of a narrow block
	copies []byte      // scratch space for the copies of the header
}

// An Outcome is the result of decoding a block.
type Outcome struct {
	OK      bool // the data matches the digest
	Changed int  // stored bytes that were wrong
}

// NewDecoder returns a Decoder, which has no buffers yet.
func (c *Coder) NewDecoder() *Decoder {
	d := &Decoder{coder: *c}
	d.rebuilder.codecs = &codeCache[*shard.Codec]{limit: maxRebuildingCodecs}
	return d
}

// Fork returns another Decoder, which shares d's tables for rebuilding. The two may be used at once.
func (d *Decoder) Fork() *Decoder {
	fork := &Decoder{coder: d.coder}
	fork.rebuilder.codecs = d.rebuilder.codecs
	return fork
}

// Lend offers the capacity of b as the place to decode into, until Lend is next called.
// The data of a block that was decoded there stays there.
func (d *Decoder) Lend(b []byte) { d.loan = b }

// Release returns the Decoder's large buffer to the pool, and with it the latest data.
func (d *Decoder) Release() {
	d.matrix = matrix{}
	buffer.Release(&d.own)
}

// Decode recovers the data of a block from its h.Size() stored bytes, which it does not
// change. Damage is never an error: it shows in the Outcome.
func (d *Decoder) Decode(h Header, stored []byte) (Outcome, error) {
	d.reset(h, stored)
	err := d.fillMatrix()
	ok := err == nil && d.matrix.matchesDigest()
	return Outcome{OK: ok, Changed: int(d.changed.Load())}, err
}

// Data returns the data of the latest block, until the next is decoded. It is right only if
// the Outcome was OK.
func (d *Decoder) Data() []byte { return d.matrix.data() }

// Salvage follows a Decode that was not OK, and reads its stored bytes again. It leaves in
// Data the pieces that pass their checks. It zeroes the rest, and returns where that is.
func (d *Decoder) Salvage() interval.List[int] {
	m := &d.matrix
	var lost interval.List[int]
	if m.layout.HasChecks() {
		lost = m.keepIntactPieces()
	}
	if len(lost) == 0 {
		// The digest says that something is wrong, and nothing says what.
		lost = interval.List[int]{interval.Of(0, m.header.Length)}
	}
	for _, part := range lost {
		clear(m.cells[part.Start:part.End])
	}
	return lost
}

func (d *Decoder) reset(h Header, stored []byte) {
	l := h.Layout()
	d.matrix = matrix{header: h, layout: l, stored: stored, cells: d.memory(l.Rows * l.Columns)}
	d.failed.reset(&l)
	d.changed.Store(0)
}

func (d *Decoder) memory(size int) []byte {
	if cap(d.loan) >= size {
		return d.loan[:size]
	}
	d.own = buffer.Resize(d.own, size)
	return d.own
}

func (d *Decoder) addChanged(n int) { d.changed.Add(int32(n)) }

// fillMatrix unpacks the block, and repairs what it can.
func (d *Decoder) fillMatrix() error {
	if err := d.countHeaderErrors(); err != nil {
		return err
	}
	switch {
	case d.matrix.layout.HasChecks():
		return d.decodeChecked()
	case d.matrix.header.Length > 0:
		return d.decodeNarrow()
	}
	return nil
}

// countHeaderErrors compares all the stored copies of the header with what they should be.
func (d *Decoder) countHeaderErrors() (err error) {
	m := &d.matrix
	d.copies, err = d.coder.headerCopies(&m.header, d.copies)
	if err != nil {
		return err
	}
	for n := range m.layout.Copies() {
		want := d.copies[n*HeaderSize:][:HeaderSize]
		d.addChanged(xorAndCount(want, m.stored[m.layout.CopyOffset(n):]))
	}
	return nil
}

// xorAndCount returns how many bytes of a differ from those of b. It leaves a xor b in a.
func xorAndCount(a, b []byte) int {
	subtle.XORBytes(a, a, b)
	return len(a) - bytes.Count(a, []byte{0})
}

// decodeChecked decodes a block whose pieces have checks.
func (d *Decoder) decodeChecked() error {
	d.unpackDataAndCheck()
	if d.failed.none() {
		return nil
	}
	d.unpackParity()

	// Rebuilding is slow if the strips have too many different erasures, and decoding errors is
	// then the better way. With little parity, though, that could spoil what erasures would mend.
	effort := onlyTogether
	if d.matrix.header.Parity < safeParity {
		effort = evenSeparately
	}
	if err := d.rebuildStrips(effort); err != nil {
		return err
	}
	if d.failed.none() {
		return nil
	}
	return d.decodeErrors()
}

// unpackDataAndCheck copies the data into the matrix, and marks the pieces that fail their checks,
// of the parity too. It is not shared among goroutines: that would only move the block between caches.
func (d *Decoder) unpackDataAndCheck() {
	m := &d.matrix
	l := &m.layout
	for row := range l.Rows {
		for strip := range l.Strips {
			// All of a clean block goes through here, so each piece is found only once.
			piece, check := m.storedPiece(row, strip)
			if row < l.DataRows {
				copy(m.piece(row, strip), piece)
			}
			if d.failed.tooMany(strip) {
				continue // under noise nearly every check fails, and the first few tell as much
			}
			wrong := checkErrors(piece, check, m.header.Digest, l.index(row, strip))
			d.failed.set(row, strip, wrong > 0)
		}
	}
}

func (d *Decoder) unpackParity() {
	l := &d.matrix.layout
	for row := l.DataRows; row < l.Rows; row++ {
		for strip := range l.Strips {
			d.matrix.unpack(row, strip)
		}
	}
}
