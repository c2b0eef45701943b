package shardfile

import (
	"errors"
	"fmt"
	"os"

	"github.com/rsmend/rsmend/internal/disk"
	"github.com/rsmend/rsmend/internal/replace"
	"github.com/rsmend/rsmend/scrub/internal/stored"
)

// A Writer repairs one file or disk. Call Open, then WriteAt and Expect at ascending offsets, and then Sync.
//
// A file that exists is written in place. One that is missing or inaccessible is written under a temporary name,
// and gets its own only when it is complete and the disk has given it back.
type Writer struct {
	file   *File
	model  *File // that a rebuilt file takes after
	stripe Files // whose names a backup must not take

	// Once it is open, one of these is set.
	inPlace *os.File
	rebuilt *replace.File

	appended disk.Sparse    // writes past the old end of inPlace, with holes for zeros
	backup   replace.Backup // of an inaccessible file, once the rebuilt one has taken its name
	readBack readBack
}

// Open is called only if the shard needs repair, so sound ones may be read-only.
func (w *Writer) Open() error {
	f := w.file
	w.readBack = newReadBack()
	var err error
	if !f.IsOpen() {
		w.rebuilt, err = replace.CreateLike(f.Path, replace.AccessOf(w.model.Path, w.model.Info))
		return err
	}
	w.inPlace, err = os.OpenFile(f.Path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	info, err := w.inPlace.Stat()
	if err != nil || !os.SameFile(info, f.Info) {
		return errors.Join(stored.ErrChangedDuringScrub, err)
	}
	w.appended = disk.NewSparse(f.Size)
	return nil
}

// WriteAt implements io.WriterAt. No write may cross the file's old end.
func (w *Writer) WriteAt(b []byte, offset int64) (int, error) {
	if w.rebuilt != nil {
		return w.rebuilt.WriteAt(b, offset)
	}
	if offset < w.file.Size || w.file.IsDisk() {
		return w.inPlace.WriteAt(b, offset)
	}
	if err := w.appended.WriteAt(w.inPlace, b, offset); err != nil {
		return 0, err
	}
	return len(b), nil
}

// Expect takes what some bytes should hold now that they have been written. They may overlap
// those of the call before.
func (w *Writer) Expect(b []byte, offset int64) error {
	w.readBack.expect(b, offset)
	if w.readBack.full() {
		return w.confirm()
	}
	return nil
}

// Sync ends the repair.
func (w *Writer) Sync() error {
	err := w.confirm()
	if err != nil || w.rebuilt == nil {
		return err
	}
	if w.file.accessErr == nil {
		return w.rebuilt.Commit()
	}
	w.backup, err = w.rebuilt.Replace(replace.Original{Reserved: w.stripe.hasPath})
	return err
}

// Backup returns the new name of an inaccessible file that Sync has replaced, or "".
func (w *Writer) Backup() string { return w.backup.Path }

// confirm syncs the file, and requires the disk to give back what is expected.
func (w *Writer) confirm() error {
	f, err := w.syncAndReopen()
	if err != nil {
		return err
	}
	defer func() { _ = f.Close() }() // only read
	if err := w.readBack.check(f); err != nil {
		return fmt.Errorf("%s: %w", w.file.Path, err)
	}
	return nil
}

func (w *Writer) syncAndReopen() (*os.File, error) {
	if w.rebuilt != nil {
		if err := w.rebuilt.Sync(); err != nil {
			return nil, err
		}
		return w.rebuilt.Open()
	}
	if err := w.appended.Finish(w.inPlace); err != nil {
		return nil, err
	}
	if err := w.inPlace.Sync(); err != nil {
		return nil, err
	}
	return os.Open(w.file.Path)
}

func (w *Writer) close() {
	if w.rebuilt != nil {
		w.rebuilt.Abandon()
	}
	_ = w.inPlace.Close() // synced, or nil
}
