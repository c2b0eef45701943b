package par2

// The files of a set as the input of its recovery slices.

import (
	"github.com/rsmend/rsmend/par2/internal/folder"
	"github.com/rsmend/rsmend/par2/internal/format"
)

// A member is a file of a set, and what has its path. Lists of them are in the set's order.
type member struct {
	description *format.File
	source      *folder.Source
}

// sectionsOf returns where each slice of a set is, if all its members are right.
func sectionsOf(set *format.Set, members []member) []folder.Section {
	sections := make([]folder.Section, 0, set.Slices())
	for _, m := range members {
		for part := range set.Cut(m.description) {
			sections = append(sections, m.source.Section(part.Start, part.Len()))
		}
	}
	return sections
}

// A sliceReader reads slices and recovery slices for package recovery.
type sliceReader struct {
	slices   []folder.Section // by their numbers in the set
	recovery recoveryList     // is needed only to repair
	files    folder.Reader
}

func (r *sliceReader) Length(i int) int64 { return r.slices[i].Length }
func (r *sliceReader) Absent(i int) bool  { return r.slices[i].Source == nil }

func (r *sliceReader) Read(i int, p []byte, offset int64) error {
	return r.files.Read(r.slices[i].Source, p, r.slices[i].Offset+offset)
}

func (r *sliceReader) ReadRecovery(exponent uint32, p []byte, offset int64) error {
	found := r.recovery.find(exponent)
	return r.files.Read(found.source, p, found.packet.SliceAt+offset)
}
