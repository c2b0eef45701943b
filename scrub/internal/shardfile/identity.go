package shardfile

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/rsmend/rsmend/internal/disk"
)

// An identity is equal for two paths that lead to one file, or that would once it is created.
// One file in the place of two shards would be "repaired" into each in turn.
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

// WouldCreate reports whether a new file at a path would take the place of a missing shard.
func (files Files) WouldCreate(path string) bool {
	created := identify(path, nil)
	return slices.ContainsFunc(files, func(f *File) bool { return f.identity == created })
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

// directoryOf does not clean the path, since "link/.." need not be ".".
func directoryOf(path string) string {
	dir, _ := filepath.Split(path)
	return dir + "."
}
