package par2

import (
	"slices"

	"github.com/rsmend/rsmend/par2/internal/folder"
	"github.com/rsmend/rsmend/par2/internal/search"
)

// protectedFiles are the files of a set that is being verified or repaired, as they are now.
type protectedFiles struct {
	list   []*search.Target // in the set's order
	slices []search.Slice   // of them all, by their numbers in the set
	paths  pathSet          // of the files and the volumes; no two have the same
}

// newProtectedFiles gives each file its source, or else a fault. It reads none of them.
func newProtectedFiles(dir *folder.Folder, set *storedSet) *protectedFiles {
	p := &protectedFiles{paths: pathSet{}}
	p.list, p.slices = search.NewTargets(set.description)
	for _, v := range set.volumes {
		p.paths[v.source.Path] = true
	}
	for _, f := range p.list {
		path, err := pathOf(dir, f.Description.Name, set.description.Ours)
		if err != nil {
			f.Fault = err
			continue
		}
		f.Fault = p.claim(dir, path, f)
	}
	return p
}

// claim gives a file what has its path, and returns its fault if it has one.
func (p *protectedFiles) claim(dir *folder.Folder, path string, f *search.Target) error {
	if p.paths.has(path) {
		return errNameTaken
	}
	p.paths[path] = true
	var err error
	f.Source, err = dir.Stat(path)
	switch {
	case err != nil:
		return dir.RecordFault(path, err)
	case !f.Description.Sliced && f.Description.Size > 0:
		return errOnlyListed
	}
	return nil
}

// damaged returns the files that are not intact.
func (p *protectedFiles) damaged() []*search.Target {
	return slices.DeleteFunc(slices.Clone(p.list), func(f *search.Target) bool { return f.Intact })
}

// allSlicesRight reports whether every file that has slices is intact.
func (p *protectedFiles) allSlicesRight() bool {
	return !slices.ContainsFunc(p.list, func(f *search.Target) bool { return !f.Intact && len(f.Slices) > 0 })
}

func (p *protectedFiles) members() []member {
	members := make([]member, len(p.list))
	for i, f := range p.list {
		members[i] = member{f.Description, &f.Source}
	}
	return members
}
