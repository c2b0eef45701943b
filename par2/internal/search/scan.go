package search

// Seeking slices away from their own offsets: after bytes were inserted or deleted, and in files
// that have been renamed.

import (
	"slices"

	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/par2/internal/checksum"
	"github.com/rsmend/rsmend/par2/internal/folder"
	"github.com/rsmend/rsmend/par2/internal/progress"
)

// An area is the parts of one source in which slices may start.
type area struct {
	source *folder.Source
	gaps   interval.List[int64]
	owner  *Target // the file of the set that has this source, or nil
}

// A crcFilter has a bit for the low bits of each CRC that is sought. Nearly every offset fails it,
// which is far quicker than to fail in a map.
type crcFilter [filterBits / 64]uint64

func (f *crcFilter) add(crc uint32)          { f[crc%filterBits/64] |= 1 << (crc % 64) }
func (f *crcFilter) mayHave(crc uint32) bool { return f[crc%filterBits/64]>>(crc%64)&1 != 0 }

// A scanner moves a window, as long as a slice, through files.
//
// The window's CRC follows from the last one, the byte that leaves and the byte that enters. So
// the window itself is not held, and is read only to find its MD5, when its CRC is one that is sought.
//
// A file's last slice is usually short. No window has its CRC, so it is tried only in likely places.
type scanner struct {
	index     *index
	sliceSize int64
	reader    *folder.Reader
	meter     *progress.Meter

	roller            *checksum.Roller
	filter            crcFilter
	leaving, entering []byte // buffers for the bytes at either end of the window

	falseMatchesLeft int64 // in this area; at 0, only short slices are still tried
}

func newScanner(index *index, sliceSize int64, reader *folder.Reader, meter *progress.Meter) *scanner {
	s := &scanner{
		index:     index,
		sliceSize: sliceSize,
		reader:    reader,
		meter:     meter,
		roller:    checksum.NewRoller(sliceSize),
		leaving:   make([]byte, maxScanRead),
		entering:  make([]byte, maxScanRead),
	}
	for crc := range index.byCRC {
		s.filter.add(crc)
	}
	return s
}

// scan adds to the index what it finds in some areas.
func (s *scanner) scan(areas []area) error {
	total := int64(0)
	for _, a := range areas {
		for _, gap := range a.gaps {
			total += gap.Len()
		}
	}
	s.meter.Start("search", total)

	for _, a := range areas {
		s.falseMatchesLeft = falseMatchBudget(a.source.Size, s.sliceSize)
		for _, gap := range a.gaps {
			if err := s.scanGap(a.source, gap); err != nil {
				return err
			}
			if err := s.tryEnds(a, gap); err != nil {
				return err
			}
		}
	}
	return nil
}

// scanGap finds the full slices that start in a gap, and any short one that follows its neighbour.
func (s *scanner) scanGap(source *folder.Source, gap interval.Interval[int64]) error {
	starts := gap
	starts.End = min(gap.End, source.Size-s.sliceSize+1) // a window lies within the source
	for !starts.Empty() && s.index.lacking > 0 && s.falseMatchesLeft > 0 {
		c, window, err := s.next(source, starts)
		if err != nil || c == nil {
			return err
		}
		s.index.add(c, window)
		starts.Start = window.End()

		siblings := c.first.Target.Slices
		if last := len(siblings) - 1; c.first.index == last-1 {
			if err := s.tryShort(source.Section(window.End(), siblings[last].Length)); err != nil {
				return err
			}
		}
	}
	return nil
}

// next returns the first window that has a content, among those with some starts. The content is
// nil if there is none, or if the false matches have run out.
func (s *scanner) next(source *folder.Source, starts interval.Interval[int64]) (*content, folder.Section, error) {
	var none folder.Section
	crc, err := s.reader.CRC(source.Section(starts.Start, s.sliceSize))
	if err != nil {
		return nil, none, err
	}
	for step := int64(1); !starts.Empty(); step = min(readGrowth*step, maxScanRead) {
		leaving, entering, err := s.readEnds(source, starts.Start, min(step, starts.Len()))
		if err != nil {
			return nil, none, err
		}
		for i, out := range leaving { // this runs for every byte, and calls only what is inlined
			if s.filter.mayHave(crc) {
				window := source.Section(starts.Start+int64(i), s.sliceSize)
				c, err := s.match(window, crc)
				if err != nil {
					return nil, none, err
				}
				if c != nil || s.falseMatchesLeft <= 0 {
					return c, window, s.meter.Add(s.sliceSize)
				}
			}
			crc = s.roller.Roll(crc, out, entering[i])
		}
		starts.Start += int64(len(leaving))
	}
	return nil, none, nil
}

// readEnds returns the bytes that leave and enter the window, in n steps from start.
func (s *scanner) readEnds(source *folder.Source, start, n int64) (leaving, entering []byte, err error) {
	leaving = s.leaving[:n]
	if err := s.reader.Read(source, leaving, start); err != nil {
		return nil, nil, err
	}
	entering = s.entering[:n]
	if err := s.reader.Read(source, entering, start+s.sliceSize); err != nil {
		return nil, nil, err
	}
	return leaving, entering, s.meter.Add(n)
}

// match returns the content of a window that has some CRC, or nil. It does not look for zeros,
// which are everywhere and would put the scan out of step. It does return other contents that have
// been found already, so that the scan can leap over them.
func (s *scanner) match(window folder.Section, crc uint32) (*content, error) {
	sameCRC := s.index.byCRC[crc]
	worthAnMD5 := func(c *content) bool { return c.length() == s.sliceSize && !c.isZeros() }
	if !slices.ContainsFunc(sameCRC, worthAnMD5) {
		return nil, nil
	}
	sum, err := s.reader.MD5(window)
	if err != nil {
		return nil, err
	}
	for _, c := range sameCRC {
		if c.length() == s.sliceSize && c.first.Checksum().MD5 == sum {
			return c, nil
		}
	}
	s.falseMatchesLeft--
	return nil, nil
}

// tryEnds looks for a short slice at either end of a gap. The lengths that it tries are those
// that the source's last slice has, and should have.
func (s *scanner) tryEnds(a area, gap interval.Interval[int64]) error {
	lengths := [2]int64{a.source.Size % s.sliceSize}
	if a.owner != nil {
		lengths[1] = a.owner.Description.Size % s.sliceSize
	}
	for _, length := range lengths {
		for _, start := range [...]int64{gap.Start, gap.End - length} {
			if err := s.tryShort(a.source.Section(start, length)); err != nil {
				return err
			}
		}
	}
	return nil
}

// tryShort takes a section for any short slice with its length and CRC. The MD5 is not checked,
// since the padding may be far too long to hash.
func (s *scanner) tryShort(at folder.Section) error {
	isShort := 0 < at.Length && at.Length < s.sliceSize
	if !isShort || !at.Inside() {
		return nil
	}
	crc, err := s.reader.CRC(at)
	if err != nil {
		return err
	}
	for _, c := range s.index.byCRC[checksum.PaddedCRC(crc, s.sliceSize-at.Length)] {
		// In its own place it has been judged already, perhaps by more than its CRC.
		if c.length() == at.Length && at != c.first.home() {
			s.index.add(c, at)
		}
	}
	return nil
}
