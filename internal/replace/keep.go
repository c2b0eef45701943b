package replace

// What becomes of a file whose path is taken.

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/rsmend/rsmend/internal/disk"
)

// A Fate says whether an original may be lost.
type Fate int

const (
	// Keep gives it the name NAME.1, or the next free number. It is the zero value, so
	// nothing is lost unless a caller says why it may be.
	Keep Fate = iota

	// DropIfDamage is for a stream or a volume, which nobody edits. It is kept unless a
	// comparison shows that the new file lacks nothing of it but damage.
	DropIfDamage

	// Drop is for what the user has asked to overwrite.
	Drop
)

// An Original is the file that has a path, as the caller found it.
type Original struct {
	Info fs.FileInfo // if not nil, it is an error for the file to have changed since
	Fate Fate

	// Damage is how many of its bytes the caller found wrong. It matters to DropIfDamage.
	Damage int64

	// Unedited says that nothing is known to have written to it since it was right. If it
	// then differs from the new file as rot would, that takes its time of modification.
	Unedited bool

	// Reserved, unless nil, reports the names under which it must not be kept.
	Reserved func(path string) bool
}

// A Backup is an original that was kept. The zero Backup is none.
type Backup struct {
	Path string // beside the one that was replaced, and given in the same way

	outside string      // the same path, from the working directory
	info    fs.FileInfo // as it was when it was kept; nil if unknown
}

// Replace syncs the file and gives it the path of an original. If that fails, the original
// still has it.
func (f *File) Replace(old Original) (kept Backup, err error) {
	defer f.Abandon()
	if err := f.Sync(); err != nil {
		return Backup{}, err
	}
	// A file system that is mounted from the original would go on using that.
	var claim disk.Claim
	defer claim.Release()
	if info, err := f.dir.Stat(f.path); err == nil {
		if err := claim.Add(outside(f.dir, f.path), info); err != nil {
			return Backup{}, err
		}
	}
	var d difference
	if old.Fate == DropIfDamage || old.Unedited {
		d = f.compare(old.Fate)
	}
	if old.Unedited && old.Info != nil && d.likeRot() {
		_ = f.dir.Chtimes(f.temporary, time.Time{}, old.Info.ModTime()) // not every file system has times
	}
	err = f.publish(func() (err error) {
		kept, err = f.takePath(old, d)
		return err
	})
	return kept, err
}

// takePath renames the file over an original, which it keeps first unless that may be dropped.
func (f *File) takePath(old Original, d difference) (Backup, error) {
	if err := old.unchanged(f.dir, f.path); err != nil {
		return Backup{}, err
	}
	if old.mayDrop(d) {
		return Backup{}, f.blame("replace", f.dir.Rename(f.temporary, f.path))
	}
	kept, err := old.keep(f.dir, f.path)
	if err != nil {
		return Backup{}, err
	}
	err = f.dir.Rename(f.temporary, f.path)
	if err == nil {
		return kept, nil
	}
	if undoErr := kept.giveBack(f.dir, f.path); undoErr == nil {
		kept = Backup{}
	}
	return kept, f.blame("replace", err)
}

// mayDrop reports whether the original may be lost, given how it differs from its replacement.
func (o *Original) mayDrop(d difference) bool {
	switch o.Fate {
	case Drop:
		return true
	case DropIfDamage:
		onlyKnownRot := d.likeRot() && d.wrong <= o.Damage
		return d.deletion || onlyKnownRot
	}
	return false
}

// Retire frees the path of an original within root, and puts nothing in its place.
func Retire(root *os.Root, path string, old Original) (kept Backup, err error) {
	if err := old.unchanged(root, path); err != nil {
		return Backup{}, err
	}
	if old.Fate != Drop {
		if kept, err = old.keep(root, path); err != nil {
			return Backup{}, err
		}
	}
	if err := root.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) { // it may have been moved
		return kept, err
	}
	return kept, syncDir(root, path)
}

func (o *Original) unchanged(dir directory, path string) error {
	if o.Info == nil {
		return nil
	}
	now, err := dir.Stat(path)
	if err != nil {
		return err
	}
	if !unchanged(o.Info, now) {
		return fmt.Errorf("%s changed meanwhile, and is left as it is", outside(dir, path))
	}
	return nil
}

func unchanged(then, now fs.FileInfo) bool {
	return os.SameFile(then, now) && now.Size() == then.Size() && now.ModTime().Equal(then.ModTime())
}

// longestStem leaves room for a number in a name of 255 bytes.
const longestStem = 244

// keep gives the file at path the first free name with a number.
func (o *Original) keep(dir directory, path string) (Backup, error) {
	parent, stem := filepath.Split(path)
	if len(stem) > longestStem {
		stem = strings.ToValidUTF8(stem[:longestStem], "")
	}
	for n := 1; ; n++ {
		name := fmt.Sprintf("%s%s.%d", parent, stem, n)
		if o.Reserved != nil && o.Reserved(name) {
			continue
		}
		err := linkOrMove(dir, path, name)
		if err == nil {
			b := Backup{Path: name, outside: outside(dir, name)}
			b.info, _ = os.Stat(b.outside) // without it, Purge refuses
			return b, nil
		}
		if !errors.Is(err, fs.ErrExist) {
			return Backup{}, fmt.Errorf("cannot keep the old %s: %w", outside(dir, path), err)
		}
	}
}

// giveBack undoes keep, which either linked the original or moved it.
func (b Backup) giveBack(dir directory, path string) error {
	if _, err := dir.Lstat(path); err == nil {
		return dir.Remove(b.Path)
	}
	return dir.Rename(b.Path, path)
}

// Purge removes a backup, if that is still the file that was kept.
func (b Backup) Purge() error {
	if b.Path == "" {
		return nil
	}
	now, err := os.Stat(b.outside)
	if err != nil {
		return err
	}
	if b.info == nil || !unchanged(b.info, now) {
		return fmt.Errorf("%s changed after it was kept, and is not purged", b.outside)
	}
	return os.Remove(b.outside)
}
