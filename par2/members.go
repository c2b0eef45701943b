package par2

// The files of a set as the input of its recovery slices.

import (
	"github.com/rsmend/rsmend/par2/internal/folder"
	"github.com/rsmend/rsmend/par2/internal/format"
)

// A member is a file of a set, and what has its path. Lists of them are in the set's order.
type member struct {
	description *format.FileDesc
	source      *folder.Source
}

// sectionsOf returns where each slice of a set is, if all its members are right.
func sectionsOf(set *format.Set, members []member) []folder.Section {
	sections := make([]folder.Section, 0, set.Slices())
	for _, m := range members {
		for i := range int(set.SlicesOf(m.description)) {
			part := set.Slice(m.description, i)
			sections = append(sections, m.source.Section(part.Start, part.Len()))
		}
	}
	return sections
}

// memberData is the recovery.Data of members that are all right.
type memberData struct {
	slices []folder.Section // from sectionsOf
	reader folder.Reader
}

func (d *memberData) Length(i int) int64 { return d.slices[i].Length }
func (d *memberData) Absent(int) bool    { return false }

func (d *memberData) Read(i int, p []byte, offset int64) error {
	return d.reader.Read(d.slices[i].Source, p, d.slices[i].Offset+offset)
}
