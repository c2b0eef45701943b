package search

// Choosing the files outside the set that are worth a scan.

import (
	"io/fs"
	"path/filepath"
	"strings"

	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/par2/internal/folder"
	"github.com/rsmend/rsmend/par2/internal/format"
)

// temporaryPrefix begins the names of the unfinished files of package replace.
const temporaryPrefix = ".rsmend-"

// A profile is what the files that are not intact should look like. A renamed copy of one would
// have its size, or its beginning, or its path with a suffix such as ".1".
type profile struct {
	sizes map[int64]bool
	heads map[format.Digest]bool
	paths map[string]bool
	short bool // one of them is missing or cut short, so its bytes may be elsewhere
}

func newProfile(files []*Target) *profile {
	p := &profile{sizes: map[int64]bool{}, heads: map[format.Digest]bool{}, paths: map[string]bool{}}
	for _, f := range files {
		if f.Intact {
			continue
		}
		p.sizes[f.Description.Size] = true
		p.heads[f.Description.HeadSum] = true
		p.paths[f.Source.Path] = true
		if f.Source.Size < f.Description.Size {
			p.short = true
		}
	}
	return p
}

// misnamed reports whether a file of the set seems to have changed places with another: it has no
// slice of its own, and begins as that one should.
func (p *profile) misnamed(f *Target, reader *folder.Reader) bool {
	gaps := f.gaps()
	if len(gaps) != 1 || gaps[0] != interval.Of(0, f.Description.Size) {
		return false
	}
	head, err := reader.MD5(f.Source.Head(format.HeadSize))
	return err == nil && head != f.Description.HeadSum && p.heads[head]
}

// fits reports whether a file outside the set looks like one that is wanted, and can be read.
func (p *profile) fits(source *folder.Source, reader *folder.Reader) bool {
	stem := strings.TrimSuffix(source.Path, filepath.Ext(source.Path))
	likely := p.sizes[source.Size] || p.paths[stem]
	head, err := reader.MD5(source.Head(format.HeadSize))
	if err == nil {
		return likely || p.heads[head]
	}
	if likely {
		_ = source.Folder.RecordFault(source.Path, err) // it matters only if some file stays wrong
	}
	return false
}

// candidates returns the files in the folder, outside the set, that fit a profile.
func (s *Search) candidates(wanted *profile, reader *folder.Reader) ([]*folder.Source, error) {
	var found []*folder.Source
	seen := 0
	err := s.Folder.Walk(".", func(path string, e fs.DirEntry, err error) error {
		if err != nil || !s.isOtherFile(path, e) {
			return s.Meter.Err() // a directory that cannot be read is of no use, and no error
		}
		seen++
		if seen > maxOtherFiles {
			return fs.SkipAll
		}
		source, _ := s.Folder.Stat(path) // with an error, it has no size
		if source.Size > 0 && wanted.fits(&source, reader) {
			found = append(found, &source)
		}
		return nil
	})
	return found, err
}

func (s *Search) isOtherFile(path string, e fs.DirEntry) bool {
	return e.Type().IsRegular() && !s.InSet(path) && !strings.HasPrefix(e.Name(), temporaryPrefix)
}
