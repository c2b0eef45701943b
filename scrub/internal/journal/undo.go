package journal

// Undoing takes two passes. The first proves that the files differ from what the repair
// found only by its edits, of which any part may have been made or already undone.

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"time"

	"github.com/zeebo/xxh3"

	"github.com/rsmend/rsmend/internal/disk"
	"github.com/rsmend/rsmend/internal/replace"
)

// ErrChanged reports files that are neither as the repair found them nor as it left them.
var ErrChanged = errors.New("changed since the repair")

// Undone says what was put back in one file.
type Undone struct {
	Path       string
	Restored   int64 // bytes
	Unreadable int64 // bytes that stay repaired, because the old ones could not be read
	Shortened  bool
	Removed    bool
}

// A subject is a file of the journal, as it is now.
type subject struct {
	File
	now    *os.File // nil if it is absent
	info   fs.FileInfo
	size   int64
	writer *os.File

	edited, appended bool
	longest          int64 // that the repair can have made it
	digest           *xxh3.Hasher
	digested         int64 // up to here
	undone           Undone
}

type undoer struct {
	ctx      context.Context
	repaired time.Time // when the repair ended
	files    []*subject
	buffer   []byte
	claim    disk.Claim
}

// Undo puts the files back as the journal at path found them. With force it does so
// even if they have changed since.
func Undo(ctx context.Context, path string, force bool) ([]Undone, error) {
	journal, info, _, err := disk.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = journal.Close() }()
	u := &undoer{ctx: ctx, repaired: info.ModTime(), buffer: make([]byte, MaxEdit)}
	defer u.close()
	for _, pass := range []func(*reader) error{func(r *reader) error { return u.check(r, force) }, u.restore} {
		r, err := newReader(journal)
		if err == nil {
			err = pass(r)
		}
		if errors.Is(err, ErrChanged) && r.torn {
			return nil, fmt.Errorf("%w, or %s is damaged", err, path)
		} else if errors.Is(err, ErrChanged) {
			return nil, err
		} else if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
	}
	var undone []Undone
	for _, s := range u.files {
		if s.undone != (Undone{}) {
			s.undone.Path = s.Path
			undone = append(undone, s.undone)
		}
	}
	return undone, nil
}

func (u *undoer) close() {
	u.claim.Release()
	for _, s := range u.files {
		_, _ = s.now.Close(), s.writer.Close() // only read, or synced, or nil
	}
}

func (s *subject) changed() error { return fmt.Errorf("%s has %w", s.Path, ErrChanged) }

func (u *undoer) check(r *reader, force bool) error {
	for _, f := range r.files {
		s := &subject{File: f, longest: f.Size, digest: xxh3.New(), digested: r.start}
		u.files = append(u.files, s)
		if f.Size == Lost {
			continue
		}
		if err := s.open(force); err != nil {
			return err
		}
		if s.info == nil {
			continue
		}
		if err := u.claim.Add(s.Path, s.info); err != nil {
			return err
		}
		// An old time would hide a later change. Only those within the range can be ruled out.
		allChecked := r.start == 0 && r.end >= s.size
		if force || !allChecked && s.info.ModTime().After(u.repaired) {
			s.Modified = time.Time{}
		}
	}
	err := r.edits(func(e *record) error {
		s := u.files[e.file]
		if s.Size == Lost {
			return nil
		}
		s.edited, s.appended = s.edited || e.kind == Overwrite, s.appended || e.kind == Append
		s.longest = max(s.longest, e.offset+e.length)
		if force {
			return nil
		}
		return u.checkEdit(s, e)
	})
	for _, s := range u.files {
		if err == nil && !force && s.Size != Lost {
			if err = u.digestTo(s, min(r.end, s.Size)); err == nil && (!s.rightSize() || s.digest.Sum64() != s.Digest) {
				err = s.changed()
			}
		}
		if err == nil && s.Size != Absent && s.size != Absent && (s.edited || s.appended) {
			s.writer, err = os.OpenFile(s.Path, os.O_WRONLY, 0)
		}
	}
	return err
}

func (s *subject) open(force bool) (err error) {
	s.now, s.info, s.size, err = disk.Open(s.Path)
	if errors.Is(err, fs.ErrNotExist) {
		s.size = Absent
	} else if err != nil {
		return err
	}
	if s.size < s.Size && !force {
		return s.changed()
	}
	return nil
}

// rightSize knows that a new file gets its name only when it is complete.
func (s *subject) rightSize() bool {
	if s.Size == Absent {
		return s.size == Absent || s.size == s.longest
	}
	return s.size <= s.longest
}

// read returns what a file has of some bytes, with zeros for what is unreadable.
func (u *undoer) read(s *subject, offset, length int64) ([]byte, error) {
	b := u.buffer[:max(0, min(length, s.size-offset))]
	if err := u.ctx.Err(); err != nil || len(b) == 0 {
		return nil, err
	}
	_, err := disk.ReadAt(s.now, b, offset, func(int64, int) {})
	if errors.Is(err, io.EOF) {
		err = s.changed()
	}
	return b, err
}

func (u *undoer) digestTo(s *subject, end int64) error {
	for s.digested < end {
		b, err := u.read(s, s.digested, min(MaxEdit, end-s.digested))
		if err != nil {
			return err
		}
		_, _ = s.digest.Write(b)
		s.digested += int64(len(b))
	}
	return nil
}

func (u *undoer) checkEdit(s *subject, e *record) error {
	if e.kind == Append {
		now, err := u.read(s, e.offset, e.length)
		if err == nil && len(now) > 0 && xxh3.Hash(now) != e.hash {
			return s.changed()
		}
		return err
	}
	if err := u.digestTo(s, e.offset); err != nil {
		return err
	}
	s.digested += e.length
	if e.kind == Unreadable {
		clear(u.buffer[:e.length])
		_, _ = s.digest.Write(u.buffer[:e.length])
		return nil
	}
	_, _ = s.digest.Write(e.old)
	now, err := u.read(s, e.offset, e.length)
	for i := 0; err == nil && i < len(now); i++ {
		if now[i] != e.old[i] && now[i] != e.new[i] {
			err = s.changed()
		}
	}
	return err
}

func (u *undoer) restore(r *reader) error {
	err := r.edits(func(e *record) error {
		s := u.files[e.file]
		if e.kind == Unreadable || s.Size == Lost {
			s.undone.Unreadable += e.length
		}
		if e.kind != Overwrite {
			return nil
		}
		now, err := u.read(s, e.offset, e.length)
		if old := e.old[:len(now)]; err == nil && !bytes.Equal(now, old) {
			s.undone.Restored += int64(len(old))
			_, err = s.writer.WriteAt(old, e.offset)
		}
		return err
	})
	for _, s := range u.files {
		if err == nil {
			err = s.finish()
		}
	}
	return err
}

// finish takes back what was appended, restores the time, and syncs.
func (s *subject) finish() error {
	switch grown := s.appended && s.size > s.Size; {
	case grown && s.Size == Absent && !s.info.Mode().IsRegular():
		return nil // a repair makes only files, so this disk is not its work
	case grown && s.Size == Absent:
		_ = s.now.Close() // Windows will not remove an open file
		if err := os.Remove(s.Path); err != nil {
			return err
		}
		s.undone.Removed = true
		return replace.SyncDir(s.Path)
	case grown:
		if err := s.writer.Truncate(s.Size); err != nil {
			return err
		}
		s.undone.Shortened = true
	case s.writer == nil:
		return nil
	}
	// Only its owner may set a file's time. A zero one is left as it is.
	if err := os.Chtimes(s.Path, time.Time{}, s.Modified); err != nil && !errors.Is(err, fs.ErrPermission) {
		return err
	}
	return s.writer.Sync()
}
