package folder

import (
	"crypto/md5"
	"errors"
	"hash/crc32"
	"io"
	"os"

	"github.com/rsmend/rsmend/internal/disk"
)

// BufferSize is the most that Each reads at once. It is meant to stay within the second-level cache
// while it is hashed. The row "Verify" of bench/cmd/sets shows the effect of another size.
const BufferSize = 256 << 10

// A Reader reads sources for one goroutine. A set may have more files than can be open at once, so
// it keeps only the latest open. The zero value is ready, and so is one that has been closed.
type Reader struct {
	open       openFile
	buffer     []byte // for Each; nil until that is called
	badSectors int
}

// An openFile is the io.ReaderAt of a source. It tells the folder what its reads reveal.
type openFile struct {
	source *Source // nil if none is open
	file   *os.File
	direct *disk.Direct // nil unless the cache is to be bypassed
}

func (f *openFile) ReadAt(p []byte, offset int64) (n int, err error) {
	dir := f.source.Folder
	if f.direct == nil {
		n, err = f.file.ReadAt(p, offset)
	} else {
		n, err = f.direct.ReadAt(p, offset)
		if f.direct.Cached() {
			dir.cached.Store(true)
		}
	}
	if err != nil && disk.Unreadable(err) {
		dir.badSectors.Store(f.source.Path, true)
	}
	return n, err
}

// Open makes a source the one that is open. Read does so too, but only if it needs some bytes.
func (r *Reader) Open(s *Source) error {
	if r.open.source == s {
		return nil
	}
	r.Close()
	file, err := s.Folder.Root.Open(s.Path)
	if err != nil {
		return err
	}
	r.open = openFile{source: s, file: file}
	if s.Folder.Direct {
		r.open.direct = disk.NewDirect(file)
	}
	return nil
}

// Close closes the source that is open, if any.
func (r *Reader) Close() {
	if r.open.source != nil {
		_ = r.open.file.Close() // it was only read
		r.open = openFile{}
	}
}

// BadSectors returns how many times so far a sector has been read as zeros, because the disk could
// not deliver it.
func (r *Reader) BadSectors() int { return r.badSectors }

// Read fills p from an offset of a source, as [ReadPadded] does. A nil source is all zeros.
func (r *Reader) Read(s *Source, p []byte, offset int64) error {
	if s == nil || offset >= s.Size || len(p) == 0 {
		clear(p)
		return nil
	}
	if err := r.Open(s); err != nil {
		return err
	}
	bad, err := ReadPadded(&r.open, p, offset)
	r.badSectors += bad
	return err
}

// ReadPadded fills p. It gives zeros past the end, and for sectors that cannot be read, which it counts.
func ReadPadded(r io.ReaderAt, p []byte, offset int64) (badSectors int, err error) {
	n, err := r.ReadAt(p, offset)
	if disk.Unreadable(err) {
		n, err = disk.ReadAt(r, p, offset, func(int64, int) { badSectors++ })
	}
	clear(p[n:])
	if errors.Is(err, io.EOF) {
		return badSectors, nil
	}
	return badSectors, err
}

// ReaderAt returns Read for one source, as an io.ReaderAt that has no end.
func (r *Reader) ReaderAt(s *Source) io.ReaderAt { return sourceReader{r, s} }

type sourceReader struct {
	reader *Reader
	source *Source
}

func (r sourceReader) ReadAt(p []byte, offset int64) (int, error) {
	return len(p), r.reader.Read(r.source, p, offset)
}

// Each passes a section to take, a buffer at a time. Take may change the bytes, but not keep them.
func (r *Reader) Each(s Section, take func([]byte) error) error {
	if r.buffer == nil {
		r.buffer = make([]byte, BufferSize)
	}
	for at := s.Offset; at < s.End(); at += BufferSize {
		part := r.buffer[:min(BufferSize, s.End()-at)]
		if err := r.Read(s.Source, part, at); err != nil {
			return err
		}
		if err := take(part); err != nil {
			return err
		}
	}
	return nil
}

// MD5 returns that of a section.
func (r *Reader) MD5(s Section) ([md5.Size]byte, error) {
	h := md5.New()
	err := r.Each(s, func(b []byte) error {
		_, err := h.Write(b)
		return err
	})
	return [md5.Size]byte(h.Sum(nil)), err
}

// CRC returns the CRC-32 of a section.
func (r *Reader) CRC(s Section) (crc uint32, err error) {
	err = r.Each(s, func(b []byte) error {
		crc = crc32.Update(crc, crc32.IEEETable, b)
		return nil
	})
	return crc, err
}
