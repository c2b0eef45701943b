package scrub

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"

	"github.com/zeebo/xxh3"

	"github.com/rsmend/rsmend/internal/option"
	"github.com/rsmend/rsmend/scrub/internal/journal"
	"github.com/rsmend/rsmend/scrub/internal/shardfile"
	"github.com/rsmend/rsmend/scrub/internal/stored"
)

// A recorder keeps the journal of one task. A nil one does nothing.
//
// A journal opens with a digest of each file as it was, by which Undo knows that nothing else has changed it.
// The survey supplies those, since it reads everything anyway. The journal itself is created
// just before the first write, so a clean stripe leaves none.
type recorder struct {
	files   []journal.File // their digests are filled in when the journal is created
	digests []*xxh3.Hasher // for each file, of what the survey has read so far

	path    string          // empty until it is created, unless the user chose one
	writer  *journal.Writer // nil until it is created
	warning string          // why it is not in the usual place
}

// newRecorder takes an empty path for the usual place.
func newRecorder(path string, files shardfile.Files) (*recorder, error) {
	r := &recorder{path: path}
	for _, f := range files {
		before, err := journalEntry(f)
		if err != nil {
			return nil, err
		}
		r.files = append(r.files, before)
		r.digests = append(r.digests, xxh3.New())
	}
	return r, nil
}

func journalEntry(f *shardfile.File) (journal.File, error) {
	path, err := absolute(f.Path)
	switch {
	case err != nil:
		return journal.File{}, err
	case !f.IsOpen():
		return journal.File{Path: path, Size: journal.Absent}, nil
	case f.IsDisk():
		return journal.File{Path: path, Size: f.Size}, nil
	}
	return journal.File{Path: path, Size: f.Size, Modified: f.Info.ModTime()}, nil
}

// absolute is filepath.Abs, but it does not clean the path on systems where "link/.." need not be ".".
func absolute(path string) (string, error) {
	if runtime.GOOS == "windows" {
		return filepath.Abs(path)
	}
	if filepath.IsAbs(path) {
		return path, nil
	}
	dir, err := os.Getwd()
	return dir + "/" + path, err
}

// digest takes each chunk of the survey, as it was read.
func (r *recorder) digest(c *stored.Chunk) {
	if r == nil {
		return
	}
	for i, b := range c.Bytes {
		held := min(r.files[i].Size, c.Range.End) - c.Range.Start
		if held > 0 {
			_, _ = r.digests[i].Write(b[:held]) // a hash never fails
		}
	}
}

// disregardInaccessible tells Undo to leave alone the shards that could not be opened, or that stopped answering.
func (r *recorder) disregardInaccessible(shards []stored.Shard) {
	if r == nil {
		return
	}
	for i := range shards {
		if shards[i].AccessErr != nil {
			r.files[i].Size = journal.Inaccessible
		}
	}
}

// save returns when it is safe to write some patches.
func (r *recorder) save(scrubbed stored.Interval, patches []patch) error {
	if r == nil || len(patches) == 0 {
		return nil
	}
	if r.writer == nil {
		if err := r.create(scrubbed); err != nil {
			return cannotJournal(err)
		}
	}
	edits := make([]journal.Edit, len(patches))
	for i, p := range patches {
		edits[i] = p.edit
	}
	if err := r.writer.Save(edits); err != nil {
		return cannotJournal(err)
	}
	return nil
}

func cannotJournal(err error) error {
	return option.Errorf("the journal cannot be written: %w; use %s to put it elsewhere, or %s",
		err, option.Journal, option.NoJournal)
}

// create starts the journal where the user said, or else in the usual place, or failing that in a temporary one.
func (r *recorder) create(scrubbed stored.Interval) error {
	for i := range r.files {
		r.files[i].Digest = r.digests[i].Sum64()
	}
	if r.path != "" {
		return r.createAt(r.path, scrubbed)
	}
	name := newJournalName()
	path, usualErr := usualPlace(name)
	if usualErr == nil {
		usualErr = r.createAt(path, scrubbed)
	}
	if usualErr == nil {
		return nil
	}
	if err := r.createAt(temporaryPlace(name), scrubbed); err != nil {
		return usualErr // that is the one to mend
	}
	r.warning = temporaryJournalWarning(r.path, usualErr)
	return nil
}

func (r *recorder) createAt(path string, scrubbed stored.Interval) error {
	writer, err := journal.Create(path, scrubbed, r.files)
	if err != nil {
		return err
	}
	r.path = path
	r.writer = writer
	return nil
}

// close takes the error that ended the repair, if any, and returns it. It names the journal in that, or else
// in the report.
func (r *recorder) close(report *Report, err error) error {
	if r == nil || r.writer == nil {
		return err
	}
	r.writer.Close()
	if err != nil {
		return fmt.Errorf("%w; what was written is in the journal %s", err, r.path)
	}
	report.Journal = r.path
	report.Warning = r.warning
	return nil
}
