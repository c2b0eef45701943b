package replace

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"time"
)

// A directory is where paths are looked up: an *os.Root, or anywhere.
type directory interface {
	Name() string
	OpenFile(name string, flag int, perm fs.FileMode) (*os.File, error)
	Stat(name string) (fs.FileInfo, error)
	Lstat(name string) (fs.FileInfo, error)
	Link(from, to string) error
	Rename(from, to string) error
	Remove(name string) error
	Mkdir(name string, perm fs.FileMode) error
	Chtimes(name string, accessed, modified time.Time) error
}

// anywhere is the directory in which a path means what it does to package os.
type anywhere struct{}

func (anywhere) Name() string { return "" }
func (anywhere) OpenFile(name string, flag int, perm fs.FileMode) (*os.File, error) {
	return os.OpenFile(name, flag, perm)
}
func (anywhere) Stat(name string) (fs.FileInfo, error)     { return os.Stat(name) }
func (anywhere) Lstat(name string) (fs.FileInfo, error)    { return os.Lstat(name) }
func (anywhere) Link(from, to string) error                { return os.Link(from, to) }
func (anywhere) Rename(from, to string) error              { return os.Rename(from, to) }
func (anywhere) Remove(name string) error                  { return os.Remove(name) }
func (anywhere) Mkdir(name string, perm fs.FileMode) error { return os.Mkdir(name, perm) }
func (anywhere) Chtimes(name string, accessed, modified time.Time) error {
	return os.Chtimes(name, accessed, modified)
}

// outside returns a path of dir as the rest of the program would give it.
func outside(dir directory, path string) string {
	if dir.Name() == "" || dir.Name() == "." {
		return path
	}
	return strings.TrimSuffix(dir.Name(), string(filepath.Separator)) + string(filepath.Separator) + path
}

// linkOrMove gives a file a name that must be free. Unlike a rename, a link fails if the name has
// appeared meanwhile. Where there are no links, the file loses its old name.
func linkOrMove(dir directory, from, to string) error {
	err := dir.Link(from, to)
	if err == nil || errors.Is(err, fs.ErrExist) {
		return err
	}
	_, err = dir.Lstat(to)
	switch {
	case err == nil:
		return &fs.PathError{Op: "create", Path: to, Err: fs.ErrExist}
	case !errors.Is(err, fs.ErrNotExist):
		return err
	}
	return dir.Rename(from, to)
}

// MakeDirs is os.MkdirAll, and syncs so that the new directories survive a crash.
func MakeDirs(path string, perm fs.FileMode) error {
	_, err := makeDirs(anywhere{}, path, perm)
	return err
}

// MakeDirsIn is MakeDirs within root. It returns those that it made, the outermost first.
func MakeDirsIn(root *os.Root, path string, perm fs.FileMode) ([]string, error) {
	return makeDirs(root, path, perm)
}

func makeDirs(within directory, path string, perm fs.FileMode) (made []string, err error) {
	_, err = within.Stat(path)
	parent := filepath.Dir(path)
	if !errors.Is(err, fs.ErrNotExist) || parent == path {
		return nil, err
	}
	made, err = makeDirs(within, parent, perm)
	if err != nil {
		return made, err
	}
	err = within.Mkdir(path, perm)
	if err == nil {
		made = append(made, path)
	} else if !isDir(within, path) { // another task may have made it
		return made, err
	}
	return made, syncDir(within, path)
}

func isDir(within directory, path string) bool {
	info, err := within.Stat(path)
	return err == nil && info.IsDir()
}

// syncFile is a variable so that a test can watch it, and make it fail.
var syncFile = (*os.File).Sync

// SyncDir syncs the directory of path, so that its creation or removal survives a crash. It is no error if the
// system cannot sync directories, or the user may not read this one.
func SyncDir(path string) error { return syncDir(anywhere{}, path) }

func syncDir(within directory, path string) error {
	name, _ := filepath.Split(path)
	dir, err := within.OpenFile(name+".", os.O_RDONLY, 0)
	if err == nil {
		err = syncFile(dir)
		_ = dir.Close() // only read
	}
	unsupported := runtime.GOOS == "windows" || errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.EINVAL)
	if err == nil || unsupported || errors.Is(err, fs.ErrPermission) {
		return nil
	}
	return &fs.PathError{Op: "sync the directory of", Path: path, Err: errors.Unwrap(err)}
}
