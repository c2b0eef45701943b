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
	file      *os.File
	path      string
	overwrite bool
}

// unfinished holds the files that AbandonAll must remove.
var unfinished = struct {
	sync.Mutex
	files map[*File]bool
}{files: make(map[*File]bool)}

// Create starts a file with the usual permissions. Unless overwrite is set, Commit
// fails with fs.ErrExist if the path has been taken meanwhile.
func Create(path string, overwrite bool) (*File, error) { return create(path, 0o666, overwrite) }

// CreateLike starts a file that has the owner, group and permissions of model as far
// as the user may give them, and is never open to more people.
func CreateLike(path string, model Access, overwrite bool) (*File, error) {
	f, err := create(path, model.perm&0o700, overwrite)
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
	probe, err := create(path, source.perm&0o666|0o600, overwrite)
	if err != nil {
		return nil, err
	}
	info, err := probe.file.Stat()
	if probe.Abandon(); err != nil {
		return nil, probe.blame("create", err)
	}
	f, err := create(path, 0o600, overwrite)
	if err == nil {
		source.grant(f.file, info.Mode().Perm())
	}
	return f, err
}

func create(path string, perm fs.FileMode, overwrite bool) (*File, error) {
	unfinished.Lock()
	defer unfinished.Unlock()

	// Not filepath.Dir: cleaning "link/.." would name another directory.
	dir, _ := filepath.Split(path)
	f := &File{path: path, overwrite: overwrite}
	var err error
	f.file, err = os.OpenFile(dir+".rsmend-"+rand.Text()[:10]+".tmp", os.O_WRONLY|os.O_CREATE|os.O_EXCL, perm)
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

func (f *File) WriteAt(b []byte, offset int64) (int, error) {
	n, err := f.file.WriteAt(b, offset)
	return n, f.blame("write", err)
}

// Commit syncs the file and gives it its path.
func (f *File) Commit() error {
	defer f.Abandon()
	if err := f.file.Sync(); err != nil {
		return f.blame("write", err)
	}
	if err := f.file.Close(); err != nil {
		return f.blame("write", err)
	}
	if err := f.publish(); err != nil {
		return err
	}
	return SyncDir(f.path)
}

func (f *File) publish() error {
	unfinished.Lock()
	defer unfinished.Unlock()
	if !f.overwrite {
		// Unlike a rename, a link fails if the path has appeared meanwhile.
		if os.Link(f.file.Name(), f.path) == nil {
			_ = os.Remove(f.file.Name())
			return nil
		}
		if _, err := os.Lstat(f.path); err == nil {
			return &fs.PathError{Op: "create", Path: f.path, Err: fs.ErrExist}
		}
	}
	return f.blame("create", os.Rename(f.file.Name(), f.path))
}

// syncFile is a variable so that a test can make it fail.
var syncFile = (*os.File).Sync

// SyncDir makes it last that path has been created or removed. It is no error if the
// system cannot sync directories, or the user may not read this one.
func SyncDir(path string) error {
	name, _ := filepath.Split(path)
	dir, err := os.Open(name + ".")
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
	_ = os.Remove(f.file.Name())
}

// AbandonAll is for a process that is about to die. It removes every unfinished file,
// and blocks all further use of the package, so that nothing more is published.
func AbandonAll() {
	unfinished.Lock()
	for f := range unfinished.files {
		f.remove()
	}
}
