package search

// Guessing where the bad slices lie. A rotten slice has no checksum to be found by, but most of its
// bytes are right, and decoding by columns can use them. A wrong guess costs that twice as much as
// none, so there is none for a slice that is plainly not there.

import (
	"bytes"

	"github.com/rsmend/rsmend/par2/internal/folder"
)

// guessAll looks for the bad slices of each file in its own source. A missing file has none. But
// if it is the only one of its size, and so is one of the candidates, that is taken for it.
func guessAll(files []*Target, candidates []*folder.Source, reader *folder.Reader) error {
	missing := map[int64]int{}
	for _, f := range files {
		if !f.Source.Exists() {
			missing[f.Description.Size]++
		}
	}
	g := guesser{reader: reader, sector: make([]byte, blankBytes)}
	for _, f := range files {
		source := &f.Source
		if !source.Exists() {
			source = onlyOneOfSize(candidates, f.Description.Size)
			if source == nil || missing[f.Description.Size] > 1 {
				continue
			}
		}
		if err := g.guess(f, source); err != nil {
			return err
		}
	}
	return nil
}

// onlyOneOfSize returns nil if there is none, or more than one.
func onlyOneOfSize(sources []*folder.Source, size int64) *folder.Source {
	var only *folder.Source
	for _, source := range sources {
		if source.Size != size {
			continue
		}
		if only != nil {
			return nil
		}
		only = source
	}
	return only
}

type guesser struct {
	reader *folder.Reader
	sector []byte // a buffer
}

// guess puts each bad slice in line with the last slice before it that lies in the source. It
// leaves out one that would be cut off or blank. It also leaves out one whose next neighbour has
// another shift, since bytes were then inserted or deleted, most likely within it.
func (g *guesser) guess(f *Target, source *folder.Source) error {
	shift := int64(0)
	for i := range f.Slices {
		s := &f.Slices[i]
		if own, ok := f.shiftOf(i, source); ok {
			shift = own
		}
		if s.Found() {
			continue
		}
		if next, ok := f.shiftOf(i+1, source); ok && next != shift {
			continue
		}
		at := source.Section(s.Offset+shift, s.Length)
		if !at.Inside() {
			continue
		}
		blank, err := g.blank(at)
		if err != nil {
			return err
		}
		if !blank {
			s.guessIn = source
			s.guessAt = at.Offset
		}
	}
	return nil
}

// shiftOf returns how far slice i lies from its own offset, if it is known to be in a source. Of
// equal slices, only the first is taken to be the one that was found.
func (f *Target) shiftOf(i int, source *folder.Source) (shift int64, ok bool) {
	if i == len(f.Slices) {
		return 0, false
	}
	s := &f.Slices[i]
	if s.inPlace {
		return 0, true
	}
	at := s.content.section
	return at.Offset - s.Offset, at.Source == source && s.content.first == s
}

// blank reports whether each sector of a section is all 0x00 or all 0xff.
func (g *guesser) blank(section folder.Section) (bool, error) {
	for at := section.Offset; at < section.End(); at += blankBytes {
		b := g.sector[:min(blankBytes, section.End()-at)]
		if err := g.reader.Read(section.Source, b, at); err != nil {
			return false, err
		}
		blankByte := b[0] == 0x00 || b[0] == 0xff
		if !blankByte || !bytes.Equal(b[1:], b[:len(b)-1]) {
			return false, nil
		}
	}
	return true, nil
}
