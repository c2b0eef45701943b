package scrub

// Writing a file or a disk, and reading the repair back. A failing disk can take a write and a
// sync without complaint, and store nothing.

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/zeebo/xxh3"

	"github.com/rsmend/rsmend/internal/disk"
	"github.com/rsmend/rsmend/internal/replace"
)

// maxUnconfirmed bounds the memory for the ranges of a shard that are yet to be read back.
const maxUnconfirmed = 1 << 12

// A fileWriter is opened only if its shard needs repair.
type fileWriter struct {
	file   *shardFile
	model  *shardFile // for a file that is rebuilt
	stripe shardFiles

	// One of these, once it is open.
	existing *os.File
	fresh    *replace.File

	appended disk.Sparse    // past the end of an existing file
	kept     replace.Backup // the file that could not be opened

	unconfirmed []Range      // ascending
	expected    *xxh3.Hasher // of the bytes that those should hold
	cached      bool         // some were read back from the cache
}

func (w *fileWriter) open() (err error) {
	f := w.file
	w.expected = xxh3.New()
	if f.reader == nil {
		w.fresh, err = replace.CreateLike(f.path, replace.AccessOf(w.model.path, w.model.info))
		return err
	}
	if w.existing, err = os.OpenFile(f.path, os.O_WRONLY, 0); err != nil {
		return err
	}
	if info, err := w.existing.Stat(); err != nil || !os.SameFile(info, f.info) {
		return errors.Join(errStripeChanged, err)
	}
	w.appended = disk.NewSparse(f.size)
	return nil
}

func (w *fileWriter) WriteAt(b []byte, offset int64) (int, error) {
	if w.fresh != nil {
		return w.fresh.WriteAt(b, offset)
	}
	if offset < w.file.size || w.file.isDisk() {
		return w.existing.WriteAt(b, offset)
	}
	if err := w.appended.WriteAt(w.existing, b, offset); err != nil {
		return 0, err
	}
	return len(b), nil
}

// expect takes what some bytes hold now that they have been written. Offsets ascend, and the
// bytes may overlap those of the call before.
func (w *fileWriter) expect(b []byte, offset int64) error {
	r := Range{offset, int64(len(b))}
	if n := len(w.unconfirmed); n > 0 {
		b = b[max(0, w.unconfirmed[n-1].end()-offset):]
	}
	_, _ = w.expected.Write(b) // a hash never fails
	w.unconfirmed = join(w.unconfirmed, r, maxUnconfirmed)
	if len(w.unconfirmed) == maxUnconfirmed {
		return w.confirm()
	}
	return nil
}

// Sync ends the repair. A rebuilt file gets its name only if the disk gives it back.
func (w *fileWriter) Sync() (err error) {
	if err := w.confirm(); err != nil || w.fresh == nil {
		return err
	}
	if w.file.lost == nil {
		return w.fresh.Commit()
	}
	w.kept, err = w.fresh.Replace(replace.Original{Reserved: w.stripe.has})
	return err
}

// confirm syncs the file, and requires the disk to give back what is expected.
func (w *fileWriter) confirm() error {
	f, err := w.syncAndReopen()
	if err != nil {
		return err
	}
	defer func() { _ = f.Close() }() // only read
	stored := disk.NewDirect(f)
	got, buffer := xxh3.New(), disk.Aligned(1<<20)
	for _, r := range w.unconfirmed {
		if _, err := io.CopyBuffer(got, io.NewSectionReader(stored, r.Offset, r.Length), buffer); err != nil {
			return fmt.Errorf("%s: the repair cannot be read back: %w", w.file.path, cause(err))
		}
	}
	if got.Sum64() != w.expected.Sum64() {
		return fmt.Errorf("%s: the repair reads back wrong within bytes %s, so the disk is failing or something else is writing to it",
			w.file.path, describe(w.unconfirmed...))
	}
	w.cached = w.cached || stored.Cached()
	w.unconfirmed = w.unconfirmed[:0]
	w.expected.Reset()
	return nil
}

func (w *fileWriter) syncAndReopen() (*os.File, error) {
	if w.fresh != nil {
		if err := w.fresh.Sync(); err != nil {
			return nil, err
		}
		return w.fresh.Open()
	}
	if err := w.appended.Finish(w.existing); err != nil {
		return nil, err
	}
	if err := w.existing.Sync(); err != nil {
		return nil, err
	}
	return os.Open(w.file.path)
}

func (w *fileWriter) close() {
	if w.fresh != nil {
		w.fresh.Abandon()
	}
	_ = w.existing.Close() // synced, or nil
}
