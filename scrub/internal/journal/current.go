package journal

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"time"

	"github.com/rsmend/rsmend/internal/disk"
	"github.com/rsmend/rsmend/internal/replace"
)

// A currentFile is a file of the journal as Undo finds it. One that was Inaccessible is never opened.
type currentFile struct {
	before File

	// As it is now:
	size   int64       // or Absent
	info   fs.FileInfo // nil if it is absent
	reader *os.File    // nil if it is absent
	writer *os.File    // nil unless it existed before, still does, and has edits to take back

	// What the journal's edits do to it:
	overwritten bool
	appended    bool
	longest     int64 // that they can have made it

	oldTime time.Time // to put back; zero to leave the time as it is
	undone  Undone
}

func newCurrentFile(before File) *currentFile {
	return &currentFile{before: before, longest: before.Size, oldTime: before.Modified}
}

func (f *currentFile) wasInaccessible() bool { return f.before.Size == Inaccessible }
func (f *currentFile) wasAbsent() bool       { return f.before.Size == Absent }

func (f *currentFile) changed() error { return fmt.Errorf("%s has %w", f.before.Path, ErrChanged) }

func (f *currentFile) open() (err error) {
	f.reader, f.info, f.size, err = disk.Open(f.before.Path)
	if errors.Is(err, fs.ErrNotExist) {
		f.size = Absent
		return nil
	}
	return err
}

// note takes each of the file's edits, in the first pass.
func (f *currentFile) note(e savedEdit) {
	if f.wasInaccessible() {
		return
	}
	switch e.kind {
	case Overwrite:
		f.overwritten = true
	case Append:
		f.appended = true
	}
	f.longest = max(f.longest, e.place.End)
}

// openForWriting does nothing unless the file will be written.
func (f *currentFile) openForWriting() (err error) {
	hasEdits := f.overwritten || f.appended
	if !hasEdits || f.wasAbsent() || f.size == Absent {
		return nil
	}
	f.writer, err = os.OpenFile(f.before.Path, os.O_WRONLY, 0)
	return err
}

// finish takes back what was appended, restores the time, and syncs.
func (f *currentFile) finish() error {
	grown := f.appended && f.size > f.before.Size
	if grown && f.wasAbsent() {
		return f.remove()
	}
	if f.writer == nil {
		return nil
	}
	if grown {
		if err := f.writer.Truncate(f.before.Size); err != nil {
			return err
		}
		f.undone.Shortened = true
	}
	err := os.Chtimes(f.before.Path, time.Time{}, f.oldTime)
	if err != nil && !errors.Is(err, fs.ErrPermission) { // only its owner may set a file's time
		return err
	}
	return f.writer.Sync()
}

func (f *currentFile) remove() error {
	if !f.info.Mode().IsRegular() {
		return nil // a repair makes only files, so this disk is not its work
	}
	_ = f.reader.Close() // Windows will not remove an open file
	if err := os.Remove(f.before.Path); err != nil {
		return err
	}
	f.undone.Removed = true
	return replace.SyncDir(f.before.Path)
}

func (f *currentFile) close() {
	_ = f.reader.Close() // only read, or nil
	_ = f.writer.Close() // synced, or nil
}

// A contentReader reads all the files through one buffer, until its context ends.
type contentReader struct {
	ctx    context.Context
	buffer []byte // of MaxEdit bytes
}

// read returns what a file has of at most MaxEdit bytes, with zeros for what is unreadable. They are
// valid until the next call.
func (c *contentReader) read(f *currentFile, r Interval) ([]byte, error) {
	if err := c.ctx.Err(); err != nil {
		return nil, err
	}
	r.End = min(r.End, f.size)
	if r.Empty() {
		return nil, nil
	}
	b := c.buffer[:r.Len()]
	ignoreUnreadable := func(int64, int) {}
	_, err := disk.ReadAt(f.reader, b, r.Start, ignoreUnreadable)
	if errors.Is(err, io.EOF) {
		return nil, f.changed()
	}
	return b, err
}

// zeros returns at most MaxEdit of them, which are valid until the next call.
func (c *contentReader) zeros(n int64) []byte {
	clear(c.buffer[:n])
	return c.buffer[:n]
}
