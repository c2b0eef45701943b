// Package replace writes a file under a temporary name beside its path, and gives
// it the path only when it is complete and on the disk.
package replace

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"syscall"
)

// A File is being written. Of Commit and Abandon, the first to be called takes effect.
type File struct {
	file            *os.File // nil while it rests
	dir             directory
	path, temporary string
	overwrite       bool
}

// unfinished holds the files that AbandonAll must remove.
var unfinished = struct {
	sync.Mutex
	files map[*File]bool
}{files: make(map[*File]bool)}

// Create starts a file with the usual permissions. Unless overwrite is set, Commit
// fails with fs.ErrExist if the path has been taken meanwhile.
func Create(path string, overwrite bool) (*File, error) {
	return create(anywhere{}, path, 0o666, overwrite)
}

// CreateIn is Create for a path that cannot lead out of root, with permissions of its own.
func CreateIn(root *os.Root, path string, perm fs.FileMode, overwrite bool) (*File, error) {
	return create(root, path, perm, overwrite)
}

// CreateLike starts a file that has the owner, group and permissions of model as far
// as the user may give them, and is never open to more people.
func CreateLike(path string, model Access, overwrite bool) (*File, error) {
	f, err := create(anywhere{}, path, model.perm&0o700, overwrite)
	if err == nil {
		model.giveOwner(f.file)
		model.grant(f.file, model.perm)
	}
	return f, err
}

// CreateFrom starts a file of the user's own for what is made from source. It is open
// to nobody else who cannot open source, and the umask applies.
func CreateFrom(path string, source Access, overwrite bool) (*File, error) {
	// An empty file shows what the umask leaves.
	probe, err := create(anywhere{}, path, source.perm&0o666|0o600, overwrite)
	if err != nil {
		return nil, err
	}
	info, err := probe.file.Stat()
	if probe.Abandon(); err != nil {
		return nil, probe.blame("create", err)
	}
	f, err := create(anywhere{}, path, 0o600, overwrite)
	if err == nil {
		source.grant(f.file, info.Mode().Perm())
	}
	return f, err
}

func create(dir directory, path string, perm fs.FileMode, overwrite bool) (*File, error) {
	unfinished.Lock()
	defer unfinished.Unlock()

	// Not filepath.Dir: cleaning "link/.." would name another directory.
	parent, _ := filepath.Split(path)
	f := &File{dir: dir, path: path, temporary: parent + ".rsmend-" + rand.Text()[:10] + ".tmp", overwrite: overwrite}
	var err error
	f.file, err = dir.OpenFile(f.temporary, os.O_RDWR|os.O_CREATE|os.O_EXCL, perm)
	if err != nil {
		return nil, f.blame("create", err)
	}
	unfinished.files[f] = true
	return f, nil
}

// blame makes err speak of the path that the user knows.
func (f *File) blame(op string, err error) error {
	if cause := errors.Unwrap(err); cause != nil {
		return &fs.PathError{Op: op, Path: f.path, Err: cause}
	}
	return err
}

func (f *File) Write(b []byte) (int, error) {
	n, err := f.file.Write(b)
	return n, f.blame("write", err)
}

func (f *File) ReadAt(b []byte, offset int64) (int, error) {
	if err := f.wake(); err != nil {
		return 0, err
	}
	n, err := f.file.ReadAt(b, offset)
	return n, f.blame("read", err)
}

// Rest closes the file until ReadAt, WriteAt or Commit needs it, so that there can be more
// Files than open files. Its owner must be allowed to write to it.
func (f *File) Rest() error {
	if f.file == nil {
		return nil
	}
	unfinished.Lock()
	defer unfinished.Unlock()
	err := f.file.Close()
	f.file = nil
	return f.blame("write", err)
}

func (f *File) wake() (err error) {
	if f.file == nil {
		unfinished.Lock()
		defer unfinished.Unlock()
		f.file, err = f.dir.OpenFile(f.temporary, os.O_RDWR, 0)
	}
	return f.blame("open", err)
}

// Resemble gives the file the access of a model, as CreateLike does, and the attributes of
// the file that it replaces.
func (f *File) Resemble(model Access) error {
	if err := f.wake(); err != nil {
		return err
	}
	err := f.keepAttributes()
	model.giveOwner(f.file)
	model.grant(f.file, model.perm)
	return err
}

func (f *File) WriteAt(b []byte, offset int64) (int, error) {
	if err := f.wake(); err != nil {
		return 0, err
	}
	n, err := f.file.WriteAt(b, offset)
	return n, f.blame("write", err)
}

// Commit syncs the file and gives it its path.
func (f *File) Commit() error {
	defer f.Abandon()
	if err := f.wake(); err != nil {
		return err
	}
	if err := f.file.Sync(); err != nil {
		return f.blame("write", err)
	}
	if err := f.file.Close(); err != nil {
		return f.blame("write", err)
	}
	if err := f.publish(); err != nil {
		return err
	}
	return syncDir(f.dir, f.path)
}

func (f *File) publish() error {
	unfinished.Lock()
	defer unfinished.Unlock()
	if !f.overwrite {
		// Unlike a rename, a link fails if the path has appeared meanwhile.
		if f.dir.Link(f.temporary, f.path) == nil {
			_ = f.dir.Remove(f.temporary)
			return nil
		}
		if _, err := f.dir.Lstat(f.path); err == nil {
			return &fs.PathError{Op: "create", Path: f.path, Err: fs.ErrExist}
		}
	}
	return f.blame("create", f.dir.Rename(f.temporary, f.path))
}

// syncFile is a variable so that a test can make it fail.
var syncFile = (*os.File).Sync

// SyncDir makes it last that path has been created or removed. It is no error if the
// system cannot sync directories, or the user may not read this one.
func SyncDir(path string) error { return syncDir(anywhere{}, path) }

func syncDir(within directory, path string) error {
	name, _ := filepath.Split(path)
	dir, err := within.OpenFile(name+".", os.O_RDONLY, 0)
	if err == nil {
		err = syncFile(dir)
		_ = dir.Close() // only read
	}
	if err == nil || runtime.GOOS == "windows" || errors.Is(err, fs.ErrPermission) ||
		errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.EINVAL) {
		return nil
	}
	return &fs.PathError{Op: "sync the directory of", Path: path, Err: errors.Unwrap(err)}
}

// Abandon removes the file.
func (f *File) Abandon() {
	unfinished.Lock()
	defer unfinished.Unlock()
	f.remove()
	delete(unfinished.files, f)
}

func (f *File) remove() {
	_ = f.file.Close()
	_ = f.dir.Remove(f.temporary)
}

// AbandonAll is for a process that is about to die. It removes every unfinished file,
// and blocks all further use of the package, so that nothing more is published.
func AbandonAll() {
	unfinished.Lock()
	for f := range unfinished.files {
		f.remove()
	}
}
