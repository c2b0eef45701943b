package shardfile

// Whether a shard that is missing or inaccessible can be rebuilt as a file at its path, and who may then read it.

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rsmend/rsmend/internal/disk"
	"github.com/rsmend/rsmend/scrub/internal/stored"
)

// Their text goes into reports, so it may name no option.
var (
	errDanglingLink = errors.New("it is a link to a missing file; name that file instead")
	errNameStuck    = errors.New("the file system cannot free its name; name another file in its place")
	errDiskGone     = errors.New("it may be a disk that has gone; put a disk there, or an empty file to have a file")
)

// obstacle returns why a file that is not open cannot be rebuilt at its path, or nil if it can.
func (f *File) obstacle(places diskPlaces) error {
	if errors.Is(f.accessErr, fs.ErrPermission) {
		return nil // nothing is rebuilt then
	}
	entry, err := os.Lstat(f.Path)
	linkOrDevice := err == nil && !entry.Mode().IsRegular()
	switch {
	case linkOrDevice && f.accessErr == nil:
		return errDanglingLink
	case linkOrDevice || disk.Gone(f.accessErr):
		return stored.ErrNoAnswer
	case disk.Unreadable(err):
		return errNameStuck
	}
	dir, err := filepath.EvalSymlinks(directoryOf(f.Path))
	if err != nil {
		return fmt.Errorf("its directory cannot be used: %w", Cause(err))
	}
	if amongDevices(dir) || places.mayHaveBeenDisk(f.Path) {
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

// diskPlaces knows where a stripe keeps its disks. When a disk is unplugged its node goes too, and
// a file the size of a disk must not be written in its place.
type diskPlaces struct {
	hasDisks  bool
	holdsDisk map[directoryID]bool // has a key for each directory that holds a shard
}

func (files Files) diskPlaces() diskPlaces {
	if !slices.ContainsFunc(files, (*File).IsDisk) {
		return diskPlaces{}
	}
	holdsDisk := map[directoryID]bool{}
	for _, f := range files {
		if f.Info != nil {
			dir := identifyDirectory(f.Path)
			holdsDisk[dir] = holdsDisk[dir] || f.IsDisk()
		}
	}
	return diskPlaces{hasDisks: true, holdsDisk: holdsDisk}
}

// mayHaveBeenDisk is true of any missing shard in a stripe with disks, unless its directory holds
// other shards, and none that is a disk.
func (p diskPlaces) mayHaveBeenDisk(path string) bool {
	if !p.hasDisks {
		return false
	}
	holdsDisk, holdsShards := p.holdsDisk[identifyDirectory(path)]
	return holdsDisk || !holdsShards
}

// model returns the file whose owner and permissions a rebuilt one takes: of those that are open, the last
// that is as private as any. It is nil if none is open.
func (files Files) model() (model *File) {
	for _, f := range files {
		if !f.IsOpen() {
			continue
		}
		if model == nil || f.audience() <= model.audience() {
			model = f
		}
	}
	return model
}

// An audience is who may read a file, from the fewest to the most.
type audience int

const (
	owner audience = iota
	group
	everyone
	unknown // a disk's permissions say little of what a file's should be
)

func (f *File) audience() audience {
	const groupReads, othersRead = 0o040, 0o004
	mode := f.Info.Mode()
	switch {
	case f.IsDisk():
		return unknown
	case mode&othersRead != 0:
		return everyone
	case mode&groupReads != 0:
		return group
	}
	return owner
}
