package disk

import (
	"errors"
	"io"

	"github.com/rsmend/rsmend/internal/interval"
)

// Sector is the unit in which a file is unreadable: the system reads whole pages.
const Sector = 4096

// maxRun is how much may be unreadable in a row before the medium counts as dead. It is a
// judgement: a failing disk can take seconds over each sector, and this is 16,384 of them.
const maxRun = 64 << 20

// A Reader passes on its source's reads, and gives zeros for sectors that cannot be read.
// It returns either bytes or an error.
//
// A large read fails if any sector in it is bad. So after a medium's error the Reader seeks
// back, and goes over that read again one sector at a time. Each sector is tried once by itself,
// since every try wears a failing disk. A source that cannot seek gets no such help.
//
// Offsets count from the first byte that the Reader reads.
type Reader struct {
	src io.Reader
	bad func(offset int64, n int) // is told of the zeros before they are returned

	probed bool      // seeker and origin are set
	seeker io.Seeker // nil if the source cannot seek
	origin int64     // the source's own offset for 0

	at        int64 // of the next byte to return; the source is at max(at, zerosTo)
	carefulTo int64 // reads before here are of one sector
	zerosTo   int64 // the bytes from at up to here are known to be unreadable
	run       int64 // unreadable bytes since the last good one
}

// NewReader returns a Reader that has not yet touched src.
func NewReader(src io.Reader, bad func(offset int64, n int)) *Reader {
	return &Reader{src: src, bad: bad}
}

// Seeks reports whether the source can seek, as a pipe or a socket cannot.
func (r *Reader) Seeks() bool {
	if !r.probed {
		r.probed = true
		r.probe()
	}
	return r.seeker != nil
}

func (r *Reader) probe() {
	seeker, ok := r.src.(io.Seeker)
	if !ok {
		return
	}
	var err error
	r.origin, err = seeker.Seek(0, io.SeekCurrent)
	if err == nil {
		r.seeker = seeker
	}
}

// Jump moves to an offset. The source must be able to seek.
func (r *Reader) Jump(offset int64) error {
	if !r.Seeks() {
		return errors.ErrUnsupported
	}
	if offset < r.at {
		r.carefulTo, r.zerosTo = 0, 0
	}
	r.at = offset
	_, err := r.seeker.Seek(r.origin+max(offset, r.zerosTo), io.SeekStart)
	return err
}

func (r *Reader) Read(p []byte) (int, error) {
	seeks := r.Seeks()
	for r.at >= r.zerosTo {
		if r.at < r.carefulTo {
			p = p[:min(len(p), r.restOfSector(r.at))]
		}
		asked := interval.At(r.at, int64(len(p)))
		n, err := ReadSome(r.src, p)
		r.at += int64(n)
		if n > 0 {
			r.run = 0
		}
		if !seeks || !Unreadable(err) {
			return n, err
		}
		if !r.getPast(asked) {
			return n, err
		}
		if n > 0 {
			return n, nil
		}
	}
	return r.readZeros(p), nil
}

// restOfSector returns how many bytes there are from an offset to the end of its sector.
func (r *Reader) restOfSector(offset int64) int { return Sector - int((r.origin+offset)%Sector) }

// getPast prepares to go on after a read that met a bad sector, and reports whether it could.
func (r *Reader) getPast(failed interval.Interval[int64]) bool {
	if r.run >= maxRun {
		return false
	}
	size, err := r.seeker.Seek(0, io.SeekEnd)
	end := size - r.origin
	if err != nil || end <= r.at {
		return false // a tape may pretend to seek
	}
	sectorEnd := failed.Start + int64(r.restOfSector(failed.Start))
	if failed.End > sectorEnd {
		r.carefulTo = failed.End // any of its sectors may be the bad one
	} else {
		r.zerosTo = min(sectorEnd, end)
		r.run += Sector
	}
	return r.Jump(r.at) == nil
}

// readZeros stands in for bytes that are known to be unreadable.
func (r *Reader) readZeros(p []byte) int {
	n := int(min(int64(len(p)), r.zerosTo-r.at))
	clear(p[:n])
	r.bad(r.at, n)
	r.at += int64(n)
	return n
}

// ReadSome is r.Read, except that it returns either bytes or an error.
func ReadSome(r io.Reader, p []byte) (int, error) {
	const maxEmptyReads = 100 // as in bufio
	for range maxEmptyReads {
		n, err := r.Read(p)
		if n < 0 || n > len(p) {
			return 0, errors.New("the underlying reader returned an impossible count")
		}
		if n > 0 || err != nil {
			return n, err
		}
	}
	return 0, io.ErrNoProgress
}

// ReadAt is src.ReadAt through a Reader. The offsets that bad gets are src's.
func ReadAt(src io.ReaderAt, p []byte, offset int64, bad func(offset int64, n int)) (done int, err error) {
	r := NewReader(io.NewSectionReader(src, 0, offset+int64(len(p))), bad)
	err = r.Jump(offset)
	for done < len(p) && err == nil {
		var n int
		n, err = r.Read(p[done:])
		done += n
	}
	if done == len(p) {
		return done, nil
	}
	return done, err
}
