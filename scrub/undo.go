package scrub

// Keeping the journal of a repair, and taking a repair back.

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"time"

	"github.com/zeebo/xxh3"

	"github.com/rsmend/rsmend/internal/replace"
	"github.com/rsmend/rsmend/scrub/internal/journal"
)

// A Journal says where [Files] saves the bytes that it overwrites. The zero value is a new file
// in the user's state directory, or failing that in the temporary one, with a warning in the
// report. Unless it is Off, nothing is overwritten that could not be saved.
type Journal struct {
	Path string // instead: a file that does not exist yet
	Off  bool   // keep none

	_ struct{} // so that fields can be added
}

// ErrChanged reports that [Undo] did nothing, because a file of the stripe is neither
// as the repair found it nor as it left it.
var ErrChanged = journal.ErrChanged

// Undone says what [Undo] did to one file.
type Undone struct {
	Path       string `json:"path"`
	Restored   int64  `json:"restored_bytes"`
	Unreadable int64  `json:"unreadable_bytes"` // these stay repaired: the old ones, or the whole file, could not be read
	Shortened  bool   `json:"shortened"`
	Removed    bool   `json:"removed"`

	_ struct{} // so that fields can be added
}

// Undo puts the files of a stripe back as they were before the repair whose journal is
// at path, even if that repair, or an earlier Undo, was killed. That includes their times of
// modification. With force it does so although they have changed since, and leaves the times new.
// A journal names the files to write, so trust it as
// you would a script.
func Undo(ctx context.Context, path string, force bool) ([]Undone, error) {
	files, err := journal.Undo(ctx, path, force)
	var undone []Undone
	for _, f := range files {
		undone = append(undone, Undone{Path: f.Path, Restored: f.Restored, Unreadable: f.Unreadable, Shortened: f.Shortened, Removed: f.Removed})
	}
	return undone, err
}

// A recorder keeps a journal, which it starts with the first write. A nil one does nothing.
type recorder struct {
	path    string // empty until the default is chosen
	files   []journal.File
	digests []*xxh3.Hasher
	writer  *journal.Writer
	warning string // why it is not in the usual place
}

func newRecorder(j Journal, files shardFiles) (*recorder, error) {
	r := &recorder{path: j.Path}
	for _, s := range files {
		f := journal.File{Size: journal.Absent}
		if s.reader != nil {
			f.Size = s.size
		}
		if s.reader != nil && !s.isDisk() {
			f.Modified = s.info.ModTime()
		}
		var err error
		if f.Path, err = absolute(s.path); err != nil {
			return nil, err
		}
		r.files, r.digests = append(r.files, f), append(r.digests, xxh3.New())
	}
	return r, nil
}

// absolute does not clean a path where "link/.." is not "."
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

// digest takes the chunks of the survey.
func (r *recorder) digest(c *chunk) {
	if r == nil {
		return
	}
	for i, b := range c.bytes {
		_, _ = r.digests[i].Write(b[:max(0, min(c.Length, r.files[i].Size-c.Offset))])
	}
}

// disregard takes a shard that could not be opened, or that stopped answering.
func (r *recorder) disregard(shard int) {
	if r != nil {
		r.files[shard].Size = journal.Lost
	}
}

// save returns when it is safe to write some patches.
func (r *recorder) save(task Range, patches []patch) error {
	if r == nil || len(patches) == 0 {
		return nil
	}
	edits := make([]journal.Edit, len(patches))
	for i, p := range patches {
		edits[i] = p.Edit
	}
	var err error
	if r.writer == nil {
		err = r.start(task)
	}
	if err == nil {
		err = r.writer.Save(edits)
	}
	if err != nil {
		return fmt.Errorf("the journal cannot be written: %w; use --undo FILE to put it elsewhere, or --no-undo", err)
	}
	return nil
}

func (r *recorder) start(task Range) error {
	for i := range r.files {
		r.files[i].Digest = r.digests[i].Sum64()
	}
	create := func(path string) (err error) {
		r.path = path
		r.writer, err = journal.Create(path, task.Offset, task.end(), r.files)
		return err
	}
	if r.path != "" {
		return create(r.path)
	}
	name := time.Now().UTC().Format("20060102-150405-") + rand.Text()[:8] + ".undo"
	dir, err := journalDir()
	if err == nil {
		err = create(filepath.Join(dir, name))
	}
	if err == nil || create(filepath.Join(os.TempDir(), "rsmend-"+name)) != nil {
		return err
	}
	r.warning = fmt.Sprintf("the journal is in a temporary directory, as %s, because the usual one cannot be used: %v", r.path, err)
	return nil
}

// close names the journal in the report, or in the error that ended the repair.
func (r *recorder) close(report *Report, err error) error {
	if r == nil {
		return err
	}
	if report.Warning = r.warning; r.writer == nil {
		return err
	}
	r.writer.Close()
	if report.Journal = r.path; err != nil {
		return fmt.Errorf("%w; what was written is in the journal %s", err, r.path)
	}
	return nil
}

func journalDir() (string, error) {
	dir, err := stateDir()
	if err != nil {
		return "", err
	}
	dir = filepath.Join(dir, "rsmend")
	return dir, replace.MakeDirs(dir, 0o700)
}

func stateDir() (string, error) {
	if dir := os.Getenv("XDG_STATE_HOME"); filepath.IsAbs(dir) {
		return dir, nil
	}
	switch runtime.GOOS {
	case "windows":
		return os.UserCacheDir() // %LocalAppData%
	case "darwin":
		return os.UserConfigDir() // Library/Application Support
	}
	home, err := os.UserHomeDir()
	if err == nil && !filepath.IsAbs(home) {
		err = errors.New("$HOME is not an absolute path")
	}
	return filepath.Join(home, ".local", "state"), err
}
