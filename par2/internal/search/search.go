// Package search finds out which of a set's files are intact, and where the slices of the others are.
//
// A slice is known by its checksums, so it counts wherever it lies. A pass has these steps, each
// dearer than the last. It ends early if every slice has been found.
//
//	contents.go    Group the slices that are equal. Those of zeros need no finding.
//	check.go       Read each file, and check each slice at its own offset.
//	candidates.go  Choose other files in the folder that may be renamed copies.
//	scan.go        Look at every offset of what is left, for slices that have moved.
//	guess.go       Say where each slice that was not found may lie, with some bytes wrong.
//
// Nothing here is the last word on a file that is not intact: a repair must still have its MD5.
// So a [Quick] pass can take short cuts, and a [Thorough] one is made if the repair fails.
package search

import (
	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/par2/internal/folder"
	"github.com/rsmend/rsmend/par2/internal/format"
	"github.com/rsmend/rsmend/par2/internal/progress"
)

// An Effort says how hard a pass looks.
type Effort int

const (
	// Quick takes a CRC's word for a slice of a short file that is damaged anyway. It looks for
	// moved slices only where sizes or beginnings suggest that there are any.
	Quick Effort = iota

	// Thorough checks MD5s too, and looks in every gap.
	Thorough
)

// A Search finds the slices of some files.
type Search struct {
	Folder    *folder.Folder
	SliceSize int64
	Targets   []*Target              // from NewTargets
	InSet     func(path string) bool // reports the paths of the set's own files and volumes
	Meter     *progress.Meter
	Workers   int
}

// Run makes a pass, and leaves what it finds in the Targets and their Slices. A file that an earlier
// pass found intact is not read again.
func (s *Search) Run(effort Effort) error {
	index := newIndex(s.Targets, s.SliceSize)
	if err := s.Meter.Err(); err != nil {
		return err
	}
	c := checker{sliceSize: s.SliceSize, effort: effort, meter: s.Meter, workers: s.Workers}
	if err := c.check(s.Targets); err != nil {
		return err
	}
	for _, f := range s.Targets {
		index.addInPlace(f)
	}
	if index.lacking == 0 {
		return nil
	}
	return s.seek(index, effort)
}

// seek looks for the slices that are not in their places, and then guesses at the rest.
func (s *Search) seek(index *index, effort Effort) error {
	var reader folder.Reader
	defer reader.Close()
	wanted := newProfile(s.Targets)

	var candidates []*folder.Source
	if wanted.short || effort == Thorough {
		var err error
		candidates, err = s.candidates(wanted, &reader)
		if err != nil {
			return err
		}
	}

	var areas []area
	for _, f := range s.Targets {
		// A file of the right size has most likely not shifted.
		if effort == Thorough || f.Source.Size != f.Description.Size || wanted.misnamed(f, &reader) {
			areas = append(areas, area{source: &f.Source, gaps: f.gaps(), owner: f})
		}
	}
	for _, source := range candidates {
		areas = append(areas, area{source: source, gaps: interval.List[int64]{{End: source.Size}}})
	}
	if err := newScanner(index, s.SliceSize, &reader, s.Meter).scan(areas); err != nil {
		return err
	}
	return guessAll(s.Targets, candidates, &reader)
}

// A Target is a file that a set protects, and what has become of it.
type Target struct {
	Description *format.FileDesc
	Slices      []Slice

	// Source is what has the file's path. The caller sets it before the first pass, unless the
	// file can have no path.
	Source folder.Source

	Intact bool  // Source has the right bytes, and no others
	Fault  error // why it cannot be repaired, whatever is found
}

// A Slice is a part of a Target.
type Slice struct {
	Target         *Target
	Offset, Length int64 // in the file, without padding

	index   int      // in Target.Slices
	inPlace bool     // it has been checked at its own offset, and is right
	content *content // is shared with equal slices; nil before the first pass

	// Where it may lie, if it has not been found. There is no guess if guessIn is nil.
	guessIn *folder.Source
	guessAt int64
}

// NewTargets returns the files of a set, and the slices of them all by their numbers in the set.
// Each target's Slices are a part of that list.
func NewTargets(set *format.Set) ([]*Target, []Slice) {
	files := make([]*Target, len(set.Files))
	storage := make([]Target, len(set.Files)) // one allocation for them all
	all := make([]Slice, 0, set.Slices())
	for i, description := range set.Files {
		f := &storage[i]
		f.Description = description
		first := len(all)
		for index := range int(set.SlicesOf(description)) {
			part := set.Slice(description, index)
			all = append(all, Slice{Target: f, Offset: part.Start, Length: part.Len(), index: index})
		}
		f.Slices = all[first:]
		files[i] = f
	}
	return files, all
}

// BadSlices returns how many of the file's slices were not found.
func (f *Target) BadSlices() int {
	count := 0
	for i := range f.Slices {
		if !f.Slices[i].Found() {
			count++
		}
	}
	return count
}

// gaps returns the parts of the source that no slice of its own accounts for.
func (f *Target) gaps() interval.List[int64] {
	if f.Intact {
		return nil
	}
	var gaps interval.List[int64]
	covered := int64(0)
	for i := range f.Slices {
		s := &f.Slices[i]
		if !s.inPlace {
			continue
		}
		if covered < s.Offset {
			gaps = gaps.Append(interval.Of(covered, s.Offset))
		}
		covered = s.Offset + s.Length
	}
	if covered < f.Source.Size {
		gaps = gaps.Append(interval.Of(covered, f.Source.Size))
	}
	return gaps
}

// Checksum returns what the set records, if the file [format.FileDesc.HasChecksums].
func (s *Slice) Checksum() format.Checksum { return s.Target.Description.Checksums.At(s.index) }

// Found reports whether the slice's bytes are known. If not, it is bad.
func (s *Slice) Found() bool { return s.content.found }

// Best returns where the slice was found, or else the guess. There is no Source if the slice is
// zeros, or if it is bad and there is no guess.
func (s *Slice) Best() folder.Section {
	if s.Found() {
		return s.content.section
	}
	return folder.Section{Source: s.guessIn, Offset: s.guessAt, Length: s.Length}
}

// DropGuess makes a bad slice count as zeros.
func (s *Slice) DropGuess() {
	s.guessIn = nil
	s.guessAt = 0
}

// home returns where the slice belongs.
func (s *Slice) home() folder.Section { return s.Target.Source.Section(s.Offset, s.Length) }
