package par2

// Who may read a new file. A set records no permissions. But recovery slices tell as much as the
// files do, so each is made no more readable than the other.

import (
	"path/filepath"

	"github.com/rsmend/rsmend/internal/replace"
	"github.com/rsmend/rsmend/par2/internal/folder"
	"github.com/rsmend/rsmend/par2/internal/search"
)

// volumeAccess returns the access for a new volume.
func volumeAccess(members []member) replace.Access {
	n := newNarrower(replace.Public)
	for _, m := range members {
		n.add(m.source)
	}
	return n.access
}

// setAccess returns the widest access for any lost file. The other files count as well as the
// volumes, since other programs give their volumes the usual permissions.
func setAccess(members []member, volumes volumeList) replace.Access {
	n := newNarrower(volumeAccess(members))
	for _, v := range volumes {
		n.add(&v.source)
	}
	return n.access
}

// lostFileAccess narrows that by the files from which a lost one is copied.
func lostFileAccess(f *search.Target, widest replace.Access) replace.Access {
	n := newNarrower(widest)
	for i := range f.Slices {
		n.add(f.Slices[i].Best().Source)
	}
	return n.access
}

// A narrower finds an access that lets nobody read who cannot read all of some sources.
type narrower struct {
	access replace.Access
	seen   pathSet // the files and directories that have been taken into account
}

func newNarrower(widest replace.Access) *narrower {
	return &narrower{access: widest, seen: pathSet{".": true}}
}

// add takes in a source, if it exists, and the directories that lead to it from the set's.
func (n *narrower) add(source *folder.Source) {
	if source == nil || !source.Exists() || n.seen.has(source.Path) {
		return
	}
	n.seen[source.Path] = true
	n.access = n.access.Narrow(accessOf(source))
	for dir := filepath.Dir(source.Path); !n.seen.has(dir); dir = filepath.Dir(dir) {
		n.seen[dir] = true
		through := replace.Private
		if info, err := source.Folder.Root.Stat(dir); err == nil {
			through = replace.AccessThrough(source.Folder.Shown(dir), info)
		}
		n.access = n.access.Narrow(through)
	}
}

func accessOf(source *folder.Source) replace.Access {
	return replace.AccessOf(source.Shown(), source.Info)
}
