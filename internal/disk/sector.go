package disk

import (
	"errors"
	"io"
)

// Sector is the unit in which a file is unreadable: the system reads whole pages.
const Sector = 4096

// maxRun is how much may be unreadable in a row before the medium counts as dead.
const maxRun = 64 << 20

// A Reader passes on its source's reads. At a medium's error, if the source can seek,
// it goes over that read sector by sector, tries each once, and gives zeros for those
// that fail. It returns either bytes or an error.
type Reader struct {
	src io.Reader
	bad func(offset int64, n int) // told of the zeros; offsets count from the first byte read

	probed bool
	seeker io.Seeker // nil if the source cannot seek
	origin int64     // the source's own offset for 0

	at        int64
	carefulTo int64 // reads before here are of one sector
	zerosTo   int64 // the bytes before here are known to be unreadable
	run       int64 // unreadable bytes in a row
}

// NewReader returns a Reader that has not yet touched src.
func NewReader(src io.Reader, bad func(offset int64, n int)) *Reader {
	return &Reader{src: src, bad: bad}
}

// Seeks reports whether the source can seek, as a pipe or a socket cannot.
func (r *Reader) Seeks() bool {
	if seeker, ok := r.src.(io.Seeker); ok && !r.probed {
		var err error
		if r.origin, err = seeker.Seek(0, io.SeekCurrent); err == nil {
			r.seeker = seeker
		}
	}
	r.probed = true
	return r.seeker != nil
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
	for seeks := r.Seeks(); r.at >= r.zerosTo; {
		start, inSector := r.at, Sector-int((r.origin+r.at)%Sector)
		if start < r.carefulTo {
			p = p[:min(len(p), inSector)]
		}
		n, err := ReadSome(r.src, p)
		if r.at += int64(n); n > 0 {
			r.run = 0
		}
		if !seeks || err == nil || !Unreadable(err) || r.run >= maxRun {
			return n, err
		}
		size, seekErr := r.seeker.Seek(0, io.SeekEnd)
		if seekErr != nil || size <= r.origin+r.at {
			return n, err // a tape may pretend to seek
		}
		if len(p) > inSector {
			r.carefulTo = start + int64(len(p))
		} else {
			r.zerosTo, r.run = min(start+int64(inSector), size-r.origin), r.run+Sector
		}
		if seekErr := r.Jump(r.at); seekErr != nil {
			return n, err
		} else if n > 0 {
			return n, nil
		}
	}
	n := int(min(int64(len(p)), r.zerosTo-r.at))
	clear(p[:n])
	r.bad(r.at, n)
	r.at += int64(n)
	return n, nil
}

// ReadSome is r.Read, except that it returns either bytes or an error.
func ReadSome(r io.Reader, p []byte) (int, error) {
	const patience = 100 // as in bufio
	for range patience {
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
	for err = r.Jump(offset); done < len(p) && err == nil; {
		var n int
		n, err = r.Read(p[done:])
		done += n
	}
	if done == len(p) {
		return done, nil
	}
	return done, err
}
