package scrub

// Stripes of files and disks.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/rsmend/rsmend/internal/disk"
)

// Files is [Run] for the shards in some files or disks, of which any may be missing. One that
// cannot be opened counts as missing too. It reads the disks and not the page cache, unless
// Options.Cached is set or the report says that it could not.
//
// Before it overwrites a byte it saves and syncs the old one in a journal, which the report
// names. What it writes is synced, and read back from the disk. A missing file gets its name only
// then, and takes the owner and permissions of the most private one that exists. A disk or an
// image that is mounted is refused.
func Files(ctx context.Context, paths []string, o Options, j Journal) (*Report, error) {
	s, err := newScrubber(ctx, len(paths), o)
	if err != nil {
		return nil, err
	}
	files, err := openFiles(paths, !o.Cached)
	defer files.close()
	if err != nil {
		return nil, err
	}
	var claim disk.Claim
	defer claim.Release()
	for _, f := range files {
		if !o.Repair || f.reader == nil {
			continue
		}
		if err := claim.Add(f.path, f.info); err != nil {
			return nil, err
		}
		if o.Offset > 0 || o.Length > 0 {
			claim.Release() // tasks on other ranges may want the disks too
		}
	}
	if o.Repair && !j.Off {
		if j.Path != "" && files.wouldCreate(j.Path) {
			return nil, fmt.Errorf("%s is both a shard and the journal", j.Path)
		}
		if s.journal, err = newRecorder(j, files); err != nil {
			return nil, err
		}
	}
	report, err := s.run(files.shards())
	if report != nil {
		report.Cached = slices.ContainsFunc(files, (*shardFile).cached)
	}
	return report, err
}

// A shardFile is a file or a disk of a stripe, as it was found.
type shardFile struct {
	path   string
	reader *os.File     // nil if it is missing or lost
	direct *disk.Direct // reads it, unless the cache may be used
	info   fs.FileInfo  // nil if that cannot be had
	size   int64
	lost   error // why it cannot be opened, unless it is simply missing
	writer fileWriter

	identity identity
}

type shardFiles []*shardFile

// openFiles returns files that are to be closed even with an error.
func openFiles(paths []string, direct bool) (files shardFiles, err error) {
	shardOf := make(map[identity]int, len(paths))
	for i, path := range paths {
		if path == "" {
			return files, errors.New("a shard's file name is empty")
		}
		f := &shardFile{path: path}
		files = append(files, f)
		err := f.open(direct)
		if errors.Is(err, syscall.EMFILE) {
			return files, fmt.Errorf("%w; %d shards must be open at once, so raise the limit with ulimit -n", err, len(paths))
		} else if err != nil {
			return files, err
		}
		f.identity = identify(path, f.info)
		if k, twice := shardOf[f.identity]; twice {
			return files, fmt.Errorf("one file is given twice: as shard %d (%s) and as shard %d (%s)", k, paths[k], i, path)
		}
		shardOf[f.identity] = i
	}
	if files.model() == nil {
		for _, f := range files {
			err = cmp.Or(err, f.lost)
		}
	}
	return files, err
}

// open returns only the errors that say nothing about the shard.
func (f *shardFile) open(direct bool) (err error) {
	f.reader, f.info, f.size, err = disk.Open(f.path)
	switch {
	case err == nil && direct:
		f.direct = disk.NewDirect(f.reader)
	case err == nil || errors.Is(err, fs.ErrNotExist):
	case disk.Unreadable(err) || disk.Gone(err) || errors.Is(err, fs.ErrPermission):
		f.lost = err
		f.info, _ = os.Stat(f.path) // which may fail too
	default:
		return err
	}
	return nil
}

func (f *shardFile) isDisk() bool { return f.info != nil && !f.info.Mode().IsRegular() }

func (f *shardFile) cached() bool { return f.direct != nil && f.direct.Cached() || f.writer.cached }

// An identity is equal for two paths that lead to one file, or that would once it is created.
type identity struct {
	file disk.ID // if it exists

	// If it does not:
	directory directoryID
	name      string
}

// identify takes a nil info for a file that is missing.
func identify(path string, info fs.FileInfo) identity {
	if info != nil {
		return identity{file: disk.Identify(path, info)}
	}
	_, name := filepath.Split(path)
	return identity{directory: identifyDirectory(path), name: name}
}

// A directoryID is equal for two paths into one directory.
type directoryID struct {
	id   disk.ID
	path string // instead, if the directory cannot be found
}

// identifyDirectory takes the path of a file in it.
func identifyDirectory(path string) directoryID {
	dir := directoryOf(path)
	info, err := os.Stat(dir)
	if err != nil {
		return directoryID{path: dir}
	}
	return directoryID{id: disk.Identify(dir, info)}
}

// wouldCreate reports whether a new file at a path would take the place of a missing shard.
func (files shardFiles) wouldCreate(path string) bool {
	created := identify(path, nil)
	return slices.ContainsFunc(files, func(f *shardFile) bool { return f.identity == created })
}

// directoryOf does not clean the path, since "link/.." need not be ".".
func directoryOf(path string) string {
	dir, _ := filepath.Split(path)
	return dir + "."
}

// model returns the file that a rebuilt one takes after: of those that are open, the last that is
// as private as any. It is nil if none is open.
func (files shardFiles) model() (model *shardFile) {
	for _, f := range files {
		if f.reader == nil {
			continue
		}
		if model == nil || f.openness() <= model.openness() {
			model = f
		}
	}
	return model
}

// openness ranks files by who may read them. A disk's owner says little of a file's, so it comes last.
func (f *shardFile) openness() int {
	switch perm := f.info.Mode().Perm(); {
	case f.isDisk():
		return 3
	case perm&0o004 != 0:
		return 2
	case perm&0o040 != 0:
		return 1
	}
	return 0
}

func (files shardFiles) shards() (shards []Shard) {
	model, mayBeDisk := files.model(), files.diskTest()
	for _, f := range files {
		f.writer = fileWriter{file: f, model: model, stripe: files}
		s := Shard{Name: f.path, Size: f.size, Writer: &f.writer, lost: f.lost, fixedSize: f.reader != nil && f.isDisk()}
		switch {
		case f.direct != nil:
			s.Reader = f.direct
		case f.reader != nil:
			s.Reader = f.reader
		default:
			s.obstacle = f.obstacle(mayBeDisk)
		}
		shards = append(shards, s)
	}
	return shards
}

var errDiskGone = errors.New("it may be a disk that has gone; put a disk there, or an empty file to have a file")

// obstacle returns why a shard that is missing or lost cannot be rebuilt as a file at its path.
func (f *shardFile) obstacle(mayBeDisk func(path string) bool) error {
	if errors.Is(f.lost, fs.ErrPermission) {
		return nil // nothing is rebuilt then
	}
	link, err := os.Lstat(f.path)
	special := err == nil && !link.Mode().IsRegular()
	if special && f.lost == nil {
		return errors.New("it is a link to a missing file; name that file instead")
	}
	if special || disk.Gone(f.lost) {
		return errNoAnswer
	}
	if disk.Unreadable(err) {
		return errors.New("the file system cannot free its name; name another file in its place")
	}
	dir, err := filepath.EvalSymlinks(directoryOf(f.path))
	if err != nil {
		return fmt.Errorf("its directory cannot be used: %w", cause(err))
	}
	if amongDevices(dir) || mayBeDisk(f.path) {
		return errDiskGone
	}
	return nil
}

// amongDevices reports whether a directory is where the system keeps its device nodes.
func amongDevices(dir string) bool {
	dir, _ = filepath.Abs(dir) // without a working directory it is taken for another
	dir += "/"
	return strings.HasPrefix(dir, "/dev/") && !strings.HasPrefix(dir, "/dev/shm/")
}

// diskTest returns a test of whether a missing shard may have been a disk. In a stripe with disks it
// may, unless its directory holds other shards, and none that is a disk.
func (files shardFiles) diskTest() func(path string) bool {
	if !slices.ContainsFunc(files, (*shardFile).isDisk) {
		return func(string) bool { return false }
	}
	holdsDisk := map[directoryID]bool{} // for each directory that holds a shard
	for _, f := range files {
		if f.info != nil {
			dir := identifyDirectory(f.path)
			holdsDisk[dir] = holdsDisk[dir] || f.isDisk()
		}
	}
	return func(path string) bool {
		hasDisk, hasShard := holdsDisk[identifyDirectory(path)]
		return hasDisk || !hasShard
	}
}

// has reports whether a shard was given under a path.
func (files shardFiles) has(path string) bool {
	return slices.ContainsFunc(files, func(f *shardFile) bool { return f.path == path })
}

func (files shardFiles) close() {
	for _, f := range files {
		f.writer.close()
		_ = f.reader.Close() // only read, or nil
	}
}

// cause leaves the path out of an error, for a report that gives it anyway.
func cause(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}
