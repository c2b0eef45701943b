package disk

import (
	"bytes"
	"io"
)

// A Storage is an open file.
type Storage interface {
	io.ReaderAt
	io.WriterAt
}

// Sparse writes to a regular file, and leaves holes where whole sectors are zeros.
// The zero value is for an empty file.
type Sparse struct {
	stored int64 // the file's size
	size   int64 // what that would be if every zero had been written
}

// NewSparse is for a file that already has so many bytes.
func NewSparse(size int64) Sparse { return Sparse{stored: size, size: size} }

// WriteAt is f.WriteAt, except that the file may stay short until Finish.
func (s *Sparse) WriteAt(f Storage, b []byte, offset int64) error {
	start := 0 // of the bytes that have been neither written nor left out
	for at := 0; at < len(b); {
		end := min(len(b), at+Sector-int((offset+int64(at))%Sector))
		// Zeros are left out only where the file has zeros already.
		if Zero(b[at:end]) && s.readsZero(f, offset+int64(at), end-at) {
			if err := s.write(f, b[start:at], offset+int64(start)); err != nil {
				return err
			}
			start = end
		}
		at = end
	}
	s.size = max(s.size, offset+int64(len(b)))
	return s.write(f, b[start:], offset+int64(start))
}

// readsZero reports whether the file already has zeros in some of one sector.
func (s *Sparse) readsZero(f Storage, offset int64, n int) bool {
	if offset >= s.stored {
		return true
	}
	held := make([]byte, min(int64(n), s.stored-offset))
	_, err := f.ReadAt(held, offset)
	return err == nil && Zero(held)
}

func (s *Sparse) write(f Storage, b []byte, offset int64) error {
	if len(b) == 0 {
		return nil
	}
	_, err := f.WriteAt(b, offset)
	s.stored = max(s.stored, offset+int64(len(b)))
	return err
}

// Finish gives the file its full size, by writing its last zero. Truncate could shorten a
// file that another task has lengthened meanwhile.
func (s *Sparse) Finish(f Storage) error {
	if s.stored == s.size {
		return nil
	}
	return s.write(f, []byte{0}, s.size-1)
}

// Zero reports whether b holds nothing but zeros.
func Zero(b []byte) bool {
	if len(b) == 0 {
		return true
	}
	// Each byte equals the one before it. bytes.Equal uses vector instructions, and a loop would not.
	return b[0] == 0 && bytes.Equal(b[1:], b[:len(b)-1])
}
