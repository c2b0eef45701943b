package journal

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/rsmend/rsmend/internal/disk"
)

// ErrChanged reports files that are neither as the repair found them nor as it left them.
var ErrChanged = errors.New("changed since the repair")

// UndoOptions are those of [Undo].
type UndoOptions struct {
	Force bool // put the old bytes back even if the files have changed since
}

// Undone says what was put back in one file.
type Undone struct {
	Path       string
	Restored   int64 // bytes
	Unreadable int64 // bytes that stay repaired, because the old ones could not be read
	Shortened  bool
	Removed    bool
}

// Undo puts the files back as the journal at path found them. It lists those of which there is something to say.
func Undo(ctx context.Context, path string, o UndoOptions) ([]Undone, error) {
	journal, info, _, err := disk.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = journal.Close() }() // only read

	u := &undoer{
		force:    o.Force,
		repaired: info.ModTime(),
		contents: contentReader{ctx: ctx, buffer: make([]byte, MaxEdit)},
	}
	defer u.close()
	if err := runPass(journal, path, u.check); err != nil {
		return nil, err
	}
	if err := runPass(journal, path, u.restore); err != nil {
		return nil, err
	}

	var undone []Undone
	for _, f := range u.files {
		if f.undone != (Undone{}) {
			f.undone.Path = f.before.Path
			undone = append(undone, f.undone)
		}
	}
	return undone, nil
}

// runPass gives a pass the journal from its start, and names the journal in the errors that it may be to blame for.
func runPass(journal io.ReaderAt, path string, pass func(*reader) error) error {
	r, err := newReader(journal)
	if err == nil {
		err = pass(r)
	}
	switch {
	case err == nil:
		return nil
	case !errors.Is(err, ErrChanged):
		return fmt.Errorf("%s: %w", path, err)
	case r.cutShort:
		return fmt.Errorf("%w, or %s is damaged", err, path) // the change may be an edit that it has lost
	}
	return err
}

// An undoer takes two passes over a journal. The first writes nothing. It proves that the files differ from
// what the repair found only by its edits, of which any part may have been made or already undone. The second
// puts the old bytes back, and may itself be killed and run again.
type undoer struct {
	force    bool      // prove nothing
	repaired time.Time // when the repair ended
	contents contentReader
	claim    disk.Claim
	files    []*currentFile // in the journal's order
}

func (u *undoer) close() {
	u.claim.Release()
	for _, f := range u.files {
		f.close()
	}
}

// check is the first pass. It leaves every file open that the second will write.
func (u *undoer) check(r *reader) error {
	proofs := make([]*proof, len(r.files)) // nil where none is needed
	for i, before := range r.files {
		f := newCurrentFile(before)
		u.files = append(u.files, f)
		if f.wasInaccessible() {
			continue
		}
		if err := u.open(f, r.scrubbed); err != nil {
			return err
		}
		if !u.force {
			proofs[i] = newProof(f, r.scrubbed, &u.contents)
		}
	}
	err := r.edits(func(e savedEdit) error {
		u.files[e.file].note(e)
		if proofs[e.file] == nil {
			return nil
		}
		return proofs[e.file].add(e)
	})
	if err != nil {
		return err
	}
	for i, f := range u.files {
		if proofs[i] != nil {
			if err := proofs[i].finish(); err != nil {
				return err
			}
		}
		if err := f.openForWriting(); err != nil {
			return err
		}
	}
	return nil
}

func (u *undoer) open(f *currentFile, scrubbed Interval) error {
	if err := f.open(); err != nil {
		return err
	}
	if f.size < f.before.Size && !u.force {
		return f.changed() // no repair shortens a file
	}
	if f.size == Absent {
		return nil
	}
	if err := u.claim.Add(f.before.Path, f.info); err != nil {
		return err
	}
	if u.mayHaveOtherChanges(f, scrubbed) {
		f.oldTime = time.Time{} // which would hide them
	}
	return nil
}

// mayHaveOtherChanges reports whether a file may have changed since the repair in a way that no proof will
// show. A proof covers only the scrubbed range.
func (u *undoer) mayHaveOtherChanges(f *currentFile, scrubbed Interval) bool {
	if u.force {
		return true
	}
	allProved := scrubbed.Start == 0 && scrubbed.End >= f.size
	return !allProved && f.info.ModTime().After(u.repaired)
}

// restore is the second pass.
func (u *undoer) restore(r *reader) error {
	if err := r.edits(u.restoreEdit); err != nil {
		return err
	}
	for _, f := range u.files {
		if err := f.finish(); err != nil {
			return err
		}
	}
	return nil
}

func (u *undoer) restoreEdit(e savedEdit) error {
	f := u.files[e.file]
	if e.kind == Unreadable || f.wasInaccessible() {
		f.undone.Unreadable += e.place.Len()
		return nil
	}
	if e.kind == Append {
		return nil // finish cuts them all off at once
	}
	now, err := u.contents.read(f, e.place)
	if err != nil {
		return err
	}
	old := e.old[:len(now)] // a file that has been shortened since is not lengthened
	if bytes.Equal(now, old) {
		return nil
	}
	f.undone.Restored += int64(len(old))
	_, err = f.writer.WriteAt(old, e.place.Start)
	return err
}
