package par2

// Who may read a new file. A set records no permissions. But recovery slices tell as much as the
// files do, so each is made no more readable than the other.

import (
	"path/filepath"

	"github.com/rsmend/rsmend/internal/replace"
)

// An accessFinder narrows an access by sources, and looks at each file and directory once.
type accessFinder struct {
	set    *set
	access replace.Access
	seen   map[string]bool
}

func (s *set) newAccessFinder(widest replace.Access) *accessFinder {
	return &accessFinder{set: s, access: widest, seen: map[string]bool{".": true}}
}

// add takes in a source, if it exists, and the directories that lead to it from the set's.
func (a *accessFinder) add(src *source) {
	if src == nil || src.info == nil || a.seen[src.path] {
		return
	}
	a.seen[src.path] = true
	a.access = a.access.Narrow(replace.AccessOf(a.set.shown(src.path), src.info))
	for dir := filepath.Dir(src.path); !a.seen[dir]; dir = filepath.Dir(dir) {
		a.seen[dir] = true
		through := replace.Private
		if info, err := a.set.root.Stat(dir); err == nil {
			through = replace.AccessThrough(a.set.shown(dir), info)
		}
		a.access = a.access.Narrow(through)
	}
}

// filesAccess is for a new volume.
func (s *set) filesAccess() replace.Access {
	finder := s.newAccessFinder(replace.Public)
	for _, f := range s.files {
		finder.add(&f.source)
	}
	return finder.access
}

// widestAccess is for a lost file. The other files count too, since other programs give their
// volumes the usual permissions.
func (s *set) widestAccess() replace.Access {
	finder := s.newAccessFinder(s.filesAccess())
	for _, v := range s.volumes {
		finder.add(&v.source)
	}
	return finder.access
}

// lostAccess narrows that by the files from which a lost one is copied.
func (s *set) lostAccess(f *file, widest replace.Access) replace.Access {
	finder := s.newAccessFinder(widest)
	for i := range f.slices {
		finder.add(f.slices[i].best().source)
	}
	return finder.access
}

// adopt gives what was lost to the owner of the set. It may be private, and would be of no use
// to that owner if root had repaired it.
func (s *set) adopt(path string) {
	if first := s.volumes[0]; first.info != nil {
		replace.Adopt(s.root, path, first.info)
	}
}

// restore names a file or a volume that was lost.
func (s *set) restore(out *replace.File, path string) error {
	err := out.Commit()
	if err == nil {
		s.adopt(path)
	}
	return err
}
