// Package replace writes a file under a temporary name beside its path, and gives
// it the path only when it is complete and on the disk.
//
// [File.Commit] takes only a path that is free. [File.Replace] is the one way to take
// another file's, and it keeps that file unless it is told why not.
package replace

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"sync"

	"github.com/rsmend/rsmend/internal/disk"
)

// A File is being written, with holes for its zeros. Of Commit, Replace and Abandon, the first
// to be called takes effect.
type File struct {
	file      *os.File // nil while it rests
	dir       directory
	path      string // within dir: the name that it is to have
	temporary string // beside path: the name that it has
	holes     disk.Sparse
	offset    int64 // of the next Write
}

// unfinished holds the files that AbandonAll must remove.
var unfinished = struct {
	sync.Mutex
	files map[*File]bool
}{files: make(map[*File]bool)}

// CreateLike starts a file that has the owner, group and permissions of model as far
// as the user may give them, and is never open to more people.
func CreateLike(path string, model Access) (*File, error) {
	f, err := create(anywhere{}, path, model.perm&0o700)
	if err == nil {
		model.giveOwner(f.file)
		model.grant(f.file, model.perm)
	}
	return f, err
}

// CreateFrom starts a file of the user's own for what is made from source. It is open
// to nobody else who cannot open source, and the umask applies.
func CreateFrom(path string, source Access) (*File, error) {
	return createFrom(anywhere{}, path, source)
}

// CreateIn is CreateFrom for a path that cannot lead out of root.
func CreateIn(root *os.Root, path string, source Access) (*File, error) {
	return createFrom(root, path, source)
}

func createFrom(dir directory, path string, source Access) (*File, error) {
	perm := source.perm&0o666 | 0o600
	if source.info == nil {
		return create(dir, path, perm)
	}
	// An empty file shows what the umask leaves.
	probe, err := create(dir, path, perm)
	if err != nil {
		return nil, err
	}
	info, err := probe.file.Stat()
	probe.Abandon()
	if err != nil {
		return nil, probe.blame("create", err)
	}
	f, err := create(dir, path, 0o600)
	if err == nil {
		source.grant(f.file, info.Mode().Perm())
	}
	return f, err
}

func create(dir directory, path string, perm fs.FileMode) (*File, error) {
	unfinished.Lock()
	defer unfinished.Unlock()

	// Not filepath.Dir: cleaning "link/.." would name another directory.
	parent, _ := filepath.Split(path)
	f := &File{dir: dir, path: path, temporary: parent + ".rsmend-" + rand.Text()[:10] + ".tmp"}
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
	n, err := f.WriteAt(b, f.offset)
	f.offset += int64(n)
	return n, err
}

// ReadAt may find the file's end before zeros that were written last.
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
	if err := f.holes.WriteAt(f.file, b, offset); err != nil {
		return 0, f.blame("write", err)
	}
	return len(b), nil
}

// Sync puts what has been written on the disk.
func (f *File) Sync() error {
	if err := f.wake(); err != nil {
		return err
	}
	if err := f.holes.Finish(f.file); err != nil {
		return f.blame("write", err)
	}
	return f.blame("write", f.file.Sync())
}

// Open opens what has been written once more, for reading.
func (f *File) Open() (*os.File, error) {
	file, err := f.dir.OpenFile(f.temporary, os.O_RDONLY, 0)
	return file, f.blame("open", err)
}

// Commit syncs the file and gives it its path. It fails with fs.ErrExist if that is taken.
func (f *File) Commit() error {
	defer f.Abandon()
	if err := f.Sync(); err != nil {
		return err
	}
	return f.publish(func() error {
		err := linkOrMove(f.dir, f.temporary, f.path)
		if err == nil {
			_ = f.dir.Remove(f.temporary) // it may have been moved
		}
		return f.blame("create", err)
	})
}

// publish closes the file, calls name to give it its path, and syncs the directory. A signal
// cannot come between the steps of name: AbandonAll waits for it.
func (f *File) publish(name func() error) error {
	if err := f.Rest(); err != nil {
		return err
	}
	unfinished.Lock()
	err := name()
	unfinished.Unlock()
	if err != nil {
		return err
	}
	return syncDir(f.dir, f.path)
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
