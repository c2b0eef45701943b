// Package folder reads the files within one directory, which no path can lead out of.
//
// It keeps two kinds of trouble apart. A sector that the disk cannot read is damage: it reads as
// zeros, which a repair can put right. A file that cannot be opened is a [Failure], which says
// nothing of its contents.
package folder

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
)

// A Folder is a directory, with what has gone wrong in reading it. Paths start from it.
type Folder struct {
	Root   *os.Root
	Direct bool // reads are to bypass the page cache

	cached      atomic.Bool // some read could not do so
	badSectors  sync.Map    // its keys are the paths that have any
	unavailable error       // the first Failure that RecordFault was given
}

// Shown returns a path as the user would give it.
func (d *Folder) Shown(path string) string { return filepath.Join(d.Root.Name(), path) }

// Cached reports whether any read may have come from the page cache, despite Direct.
func (d *Folder) Cached() bool { return d.cached.Load() }

// HasBadSectors reports whether the disk has failed to deliver some bytes of a file.
func (d *Folder) HasBadSectors(path string) bool {
	_, ok := d.badSectors.Load(path)
	return ok
}

// RecordFault is [ClassifyOpenError] for a file that may be needed. It remembers a Failure for
// Unavailable. Only one goroutine may call it.
func (d *Folder) RecordFault(path string, err error) error {
	fault := ClassifyOpenError(err)
	if IsFailure(fault) && d.unavailable == nil {
		d.unavailable = fmt.Errorf("%s: %w", d.Shown(path), fault)
	}
	return fault
}

// Unavailable names the first file that may be needed and could not be read, or is nil. While
// there is one, nothing can be called beyond repair.
func (d *Folder) Unavailable() error { return d.unavailable }

// Walk is fs.WalkDir from a path, with the system's separators. It follows no link below top.
func (d *Folder) Walk(top string, visit fs.WalkDirFunc) error {
	return fs.WalkDir(tree{d.Root}, filepath.ToSlash(top), func(name string, e fs.DirEntry, err error) error {
		return visit(filepath.FromSlash(name), e, err)
	})
}

// A tree is like root.FS(), but takes names that are not UTF-8.
type tree struct{ root *os.Root }

func (t tree) Open(name string) (fs.File, error) { return t.root.Open(filepath.FromSlash(name)) }
