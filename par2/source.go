package par2

// Reading files within the set's directory.

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"sync"

	"github.com/rsmend/rsmend/internal/disk"
)

// A source is a regular file, as it was found.
type source struct {
	path string
	size int64
	info fs.FileInfo // nil if there is none
}

// A place is an offset in one.
type place struct {
	source *source
	offset int64
}

var errNotRegular = errors.New("it is not a regular file")

// stat returns a source without info if nothing has the path.
func stat(root *os.Root, path string) (source, error) {
	info, err := root.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return source{path: path}, nil
	case err != nil:
		return source{path: path}, err
	case !info.Mode().IsRegular(): // to open a pipe would wait for ever
		return source{path: path}, errNotRegular
	}
	return source{path, info.Size(), info}, nil
}

// unchanged returns an error unless a source is as it was found.
func (s *source) unchanged(root *os.Root) error {
	now, err := stat(root, s.path)
	if err == nil && ((now.info == nil) != (s.info == nil) || now.info != nil && (now.size != s.size || !now.info.ModTime().Equal(s.info.ModTime()))) {
		err = fmt.Errorf("%s changed meanwhile", filepath.Join(root.Name(), s.path))
	}
	return err
}

// readPadded gives zeros for sectors that cannot be read, which it counts, and past the end.
func readPadded(r io.ReaderAt, p []byte, offset int64) (unreadable int, err error) {
	n, err := r.ReadAt(p, offset)
	if disk.Unreadable(err) {
		n, err = disk.ReadAt(r, p, offset, func(int64, int) { unreadable++ })
	}
	if clear(p[n:]); errors.Is(err, io.EOF) {
		return unreadable, nil
	}
	return unreadable, err
}

// An opener reads sources for one goroutine, and keeps the latest open.
type opener struct {
	set        *set
	source     *source
	file       *os.File
	direct     *disk.Direct // nil unless the cache is to be bypassed
	unreadable int          // sectors so far
}

func (o *opener) open(s *source) (err error) {
	if o.source == s {
		return nil
	}
	o.close()
	if o.file, err = o.set.root.Open(s.path); err != nil {
		return err
	}
	o.source = s
	if o.set.direct {
		o.direct = disk.NewDirect(o.file)
	}
	return nil
}

// ReadAt reads the source that is open.
func (o *opener) ReadAt(p []byte, offset int64) (int, error) {
	var from io.ReaderAt = o.file
	if o.direct != nil {
		from = o.direct
	}
	n, err := from.ReadAt(p, offset)
	if o.direct != nil && o.direct.Cached() {
		o.set.cached.Store(true)
	}
	if err != nil && disk.Unreadable(err) {
		o.set.badSectors.Store(o.source.path, true)
	}
	return n, err
}

func (o *opener) read(s *source, p []byte, offset int64) error {
	if s == nil || offset >= s.size || len(p) == 0 {
		clear(p)
		return nil
	}
	if err := o.open(s); err != nil {
		return err
	}
	bad, err := readPadded(o, p, offset)
	o.unreadable += bad
	return err
}

// each passes on some bytes of a place, a buffer at a time.
func (o *opener) each(at place, length int64, buffer []byte, take func([]byte) error) error {
	for ; length > 0; at.offset, length = at.offset+int64(len(buffer)), length-int64(len(buffer)) {
		buffer = buffer[:min(int64(len(buffer)), length)]
		if err := o.read(at.source, buffer, at.offset); err != nil {
			return err
		}
		if err := take(buffer); err != nil {
			return err
		}
	}
	return nil
}

func (o *opener) close() {
	if o.source != nil {
		_ = o.file.Close() // only read
		o.source = nil
	}
}

// bufferSize stays within the second-level cache.
const bufferSize = 256 << 10

// A meter reports progress from any goroutine, and notices a cancelled context.
type meter struct {
	ctx    context.Context
	report func(stage string, done, total int64)

	mu          sync.Mutex
	stage       string
	done, total int64
}

func (m *meter) start(stage string, total int64) { m.stage, m.done, m.total = stage, 0, total }

func (m *meter) add(n int64) error {
	if m.report != nil {
		m.mu.Lock()
		defer m.mu.Unlock()
		m.done = min(m.done+n, m.total)
		m.report(m.stage, m.done, m.total)
	}
	return m.ctx.Err()
}
