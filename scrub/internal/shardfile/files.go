// Package shardfile makes shards of files and disks.
//
// It opens them, and tells a fault of one shard, which the stripe can bear, from a fault of the call,
// such as one file under two names. It says why a missing one cannot be rebuilt at its path.
// And its [Writer] reads a repair back from the disk.
package shardfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"syscall"

	"github.com/rsmend/rsmend/internal/disk"
	"github.com/rsmend/rsmend/scrub/internal/stored"
)

// A File is the file or the disk of one shard, as it was found. It is in one of three states:
// open, missing, or inaccessible, which is to be there and fail to open.
type File struct {
	Path string      // as it was given
	Info fs.FileInfo // nil if it is missing, and perhaps if it is inaccessible
	Size int64       // 0 unless it is open

	handle    *os.File     // for reading; nil unless it is open
	direct    *disk.Direct // reads handle past the page cache; nil if the cache may be used
	accessErr error        // nil unless it is inaccessible
	identity  identity
	writer    Writer
}

// IsOpen reports whether the file is neither missing nor inaccessible.
func (f *File) IsOpen() bool { return f.handle != nil }

// IsDisk reports whether the file is known to be a disk.
func (f *File) IsDisk() bool { return f.Info != nil && !f.Info.Mode().IsRegular() }

// open returns only the errors that say nothing about the shard.
func (f *File) open(o Options) error {
	var err error
	f.handle, f.Info, f.Size, err = disk.Open(f.Path)
	switch {
	case err == nil:
		if !o.Cached {
			f.direct = disk.NewDirect(f.handle)
		}
	case errors.Is(err, fs.ErrNotExist):
	case disk.Unreadable(err) || disk.Gone(err) || errors.Is(err, fs.ErrPermission):
		f.accessErr = err
		f.Info, _ = os.Stat(f.Path) // which may fail too
	default:
		return err
	}
	f.identity = identify(f.Path, f.Info)
	return nil
}

// Files are those of one stripe, in order.
type Files []*File

// Options say how to read the files.
type Options struct {
	Cached bool // through the page cache
}

// Open opens the files of a stripe for reading. Any may be missing or inaccessible. But if none can be opened
// and some are inaccessible, the fault is hardly theirs, and it is returned.
func Open(paths []string, o Options) (Files, error) {
	files := make(Files, len(paths))
	for i, path := range paths {
		files[i] = &File{Path: path}
	}
	if err := files.open(o); err != nil {
		files.Close()
		return nil, err
	}
	return files, nil
}

func (files Files) open(o Options) error {
	shardOf := make(map[identity]int, len(files))
	for i, f := range files {
		if f.Path == "" {
			return errors.New("a shard's file name is empty")
		}
		err := f.open(o)
		if errors.Is(err, syscall.EMFILE) {
			return fmt.Errorf("%w; %d shards must be open at once, so raise the limit with ulimit -n", err, len(files))
		}
		if err != nil {
			return err
		}
		if first, twice := shardOf[f.identity]; twice {
			return fmt.Errorf("one file is given twice: as shard %d (%s) and as shard %d (%s)",
				first, files[first].Path, i, f.Path)
		}
		shardOf[f.identity] = i
	}
	if slices.ContainsFunc(files, (*File).IsOpen) {
		return nil
	}
	for _, f := range files {
		if f.accessErr != nil {
			return f.accessErr
		}
	}
	return nil
}

// Shards returns the files as shards, each with a *[Writer] that is not yet open. Call it once.
func (files Files) Shards() []stored.Shard {
	model := files.model()
	places := files.diskPlaces()
	shards := make([]stored.Shard, len(files))
	for i, f := range files {
		f.writer = Writer{file: f, model: model, stripe: files}
		s := stored.Shard{
			Name:      f.Path,
			Writer:    &f.writer,
			Size:      f.Size,
			IsDisk:    f.IsOpen() && f.IsDisk(),
			AccessErr: f.accessErr,
		}
		switch {
		case f.direct != nil:
			s.Reader = f.direct
		case f.IsOpen():
			s.Reader = f.handle
		default:
			s.Obstacle = f.obstacle(places)
		}
		shards[i] = s
	}
	return shards
}

// Cached reports whether some read that should have come from a disk may have come from the page cache.
func (files Files) Cached() bool {
	for _, f := range files {
		readCached := f.direct != nil && f.direct.Cached()
		if readCached || f.writer.readBack.cached {
			return true
		}
	}
	return false
}

// Close closes the files, and removes any that was being rebuilt and has not got its name.
func (files Files) Close() {
	for _, f := range files {
		f.writer.close()
		_ = f.handle.Close() // only read, or nil
	}
}

// hasPath reports whether a shard was given under a path.
func (files Files) hasPath(path string) bool {
	return slices.ContainsFunc(files, func(f *File) bool { return f.Path == path })
}

// Cause leaves the path out of an error, for a message that gives it anyway.
func Cause(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}
