package par2

// Seeking slices away from their own offsets: after bytes were inserted or deleted, and in
// files that have been renamed.

import (
	"bytes"
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// maxStrangers bounds the other files of the directory tree that are considered.
const maxStrangers = 100_000

// seek looks for the contents that are wanting, and then guesses where the rest lie.
func (l *locator) seek() error {
	s := searcher{locator: l, reader: l.newReader(), roller: newRoller(l.sliceSize), leaving: make([]byte, 64<<10), entering: make([]byte, 64<<10)}
	defer s.reader.close()
	for crc := range l.byCRC {
		s.filter[crc%filterBits/64] |= 1 << (crc % 64)
	}
	strangers, err := s.strangers()
	if err != nil {
		return err
	}
	// A file of the right size has most likely not shifted.
	var sources []*source
	total := int64(0)
	for _, f := range l.files {
		if l.thorough || f.size != f.source.size || len(l.gaps[&f.source]) == 1 && l.gaps[&f.source][0] == (span{0, f.size}) && s.misnamed(f) {
			sources = append(sources, &f.source)
		}
	}
	for _, src := range strangers {
		l.gaps[src], sources = []span{{0, src.size}}, append(sources, src)
	}
	for _, src := range sources {
		for _, gap := range l.gaps[src] {
			total += gap.end - gap.start
		}
	}
	l.meter.start("search", total)
	for _, src := range sources {
		s.patience = 64 + 16*src.size/l.sliceSize + src.size>>16
		for _, gap := range l.gaps[src] {
			if err := s.search(src, gap); err != nil {
				return err
			}
		}
	}
	for _, f := range l.files {
		if err := s.guess(f, strangers); err != nil {
			return err
		}
	}
	return nil
}

const filterBits = 1 << 20

type searcher struct {
	*locator
	reader            *reader
	roller            *roller
	filter            [filterBits / 64]uint64
	leaving, entering []byte
	patience          int64 // for windows that have the CRC of a slice, and not its MD5

	heads   map[digest]bool // of the files that are not intact
	missing map[int64]int   // how many files of each size
}

// misnamed reports whether a file begins as another should.
func (s *searcher) misnamed(f *file) bool {
	head, err := s.reader.md5(place{source: &f.source}, min(f.source.size, headSize))
	return err == nil && head != f.headSum && s.heads[head]
}

// strangers returns the files outside the set that have the size, the beginning or the name,
// less a suffix, of one that is not intact.
func (s *searcher) strangers() (found []*source, err error) {
	known, sizes, names := map[string]bool{}, map[int64]bool{}, map[string]bool{}
	s.heads, s.missing = map[digest]bool{}, map[int64]int{}
	for _, v := range s.volumes {
		known[v.path] = true
	}
	lacking := false
	for _, f := range s.files {
		if known[f.path] = true; !f.intact {
			sizes[f.size], s.heads[f.headSum], names[f.path] = true, true, true
			lacking = lacking || f.source.size < f.size
		}
		if f.info == nil {
			s.missing[f.size]++
		}
	}
	if !lacking && !s.thorough {
		return nil, nil
	}
	seen := 0
	err = fs.WalkDir(tree{s.root}, ".", func(name string, e fs.DirEntry, err error) error {
		path := filepath.FromSlash(name)
		if err != nil || !e.Type().IsRegular() || known[path] || strings.HasPrefix(e.Name(), ".rsmend-") {
			return s.meter.ctx.Err() // what cannot be read is of no use
		} else if seen++; seen > maxStrangers {
			return fs.SkipAll
		}
		src, _ := stat(s.root, path)
		if src.size == 0 {
			return nil
		}
		likely := sizes[src.size] || names[strings.TrimSuffix(path, filepath.Ext(path))]
		head, err := s.reader.md5(place{source: &src}, min(src.size, headSize))
		if err == nil && (likely || s.heads[head]) {
			found = append(found, &src)
		} else if likely {
			_ = s.cannotUse(path, err) // it matters only if some file stays wrong
		}
		return nil
	})
	return found, err
}

// search looks for slices that start in a gap.
func (s *searcher) search(src *source, gap span) error {
	for at := gap.start; at < gap.end && s.wanting > 0 && s.patience > 0; {
		start, c, err := s.roll(place{src, at}, gap.end)
		if err != nil {
			return err
		} else if c == nil {
			break
		}
		s.found(c, place{src, start})
		at = start + c.length
		// A file's short last slice can only be recognized where it is expected.
		if f, next := c.first.file, int(c.first.offset/s.sliceSize)+1; next == len(f.slices)-1 {
			if err := s.tryShort(place{src, at}, f.slices[next].length); err != nil {
				return err
			}
		}
	}
	lengths := []int64{src.size % s.sliceSize}
	if i := slices.IndexFunc(s.files, func(f *file) bool { return &f.source == src }); i >= 0 {
		lengths = append(lengths, s.files[i].size%s.sliceSize)
	}
	for _, length := range lengths {
		for _, at := range [...]int64{gap.start, gap.end - length} {
			if err := s.tryShort(place{src, at}, length); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *searcher) tryShort(at place, length int64) error {
	if length == 0 || length == s.sliceSize || at.offset < 0 || at.offset+length > at.source.size {
		return nil
	}
	crc, err := s.reader.crc(at, length)
	for _, c := range s.byCRC[crcPadded(crc, s.sliceSize-length)] {
		// Where it belongs, it has been judged already.
		if own := at == (place{&c.first.file.source, c.first.offset}); c.length == length && !own && err == nil {
			s.found(c, at)
		}
	}
	return err
}

// roll returns the first whole slice that starts from a place on, and before end.
func (s *searcher) roll(at place, end int64) (start int64, c *content, err error) {
	if end = min(end, at.source.size-s.sliceSize+1); at.offset >= end {
		return 0, nil, nil
	}
	crc, err := s.reader.crc(at, s.sliceSize)
	for step := int64(1); at.offset < end && err == nil; step = min(64*step, int64(len(s.leaving))) {
		leaving, entering := s.leaving[:min(step, end-at.offset)], s.entering[:min(step, end-at.offset)]
		if err = cmp.Or(s.reader.read(at.source, leaving, at.offset), s.reader.read(at.source, entering, at.offset+s.sliceSize), s.meter.add(int64(len(leaving)))); err != nil {
			break
		}
		for i, out := range leaving {
			if s.filter[crc%filterBits/64]>>(crc%64)&1 != 0 {
				if c, err = s.match(place{at.source, at.offset + int64(i)}, crc); c != nil || err != nil || s.patience <= 0 {
					return at.offset + int64(i), c, cmp.Or(err, s.meter.add(s.sliceSize))
				}
			}
			crc = s.roller.roll(crc, out, entering[i])
		}
		at.offset += int64(len(leaving))
	}
	return 0, nil, err
}

// match returns the content of a window that has some CRC, unless that is zeros, which are
// everywhere and would put the search out of step.
func (s *searcher) match(at place, crc uint32) (*content, error) {
	candidates := s.byCRC[crc]
	if !slices.ContainsFunc(candidates, func(c *content) bool { return c.length == s.sliceSize && (!c.found || c.source != nil) }) {
		return nil, nil
	}
	sum, err := s.reader.md5(at, s.sliceSize)
	for _, c := range candidates {
		if c.md5 == sum && c.length == s.sliceSize {
			return c, err
		}
	}
	s.patience--
	return nil, err
}

// guess places each slice of a file that was not found in line with the one before, unless it
// is plainly not there: cut off, blank, or all that lies between two slices that are out of step.
func (s *searcher) guess(f *file, strangers []*source) error {
	home := &f.source
	if f.info == nil {
		alike := slices.DeleteFunc(slices.Clone(strangers), func(src *source) bool { return src.size != f.size })
		if len(alike) != 1 || s.missing[f.size] != 1 {
			return nil
		}
		home = alike[0]
	}
	shiftOf := func(i int) (int64, bool) {
		if i == len(f.slices) {
			return 0, false
		}
		x := &f.slices[i]
		if x.right {
			return 0, true
		}
		return x.content.offset - x.offset, x.content.source == home && x.content.first == x
	}
	shift := int64(0)
	for i := range f.slices {
		x := &f.slices[i]
		if own, ok := shiftOf(i); ok {
			shift = own
		}
		at := place{home, x.offset + shift}
		if next, ok := shiftOf(i + 1); x.content.found || ok && next != shift || at.offset < 0 || at.offset+x.length > home.size {
			continue
		}
		blank, err := s.blank(at, x.length)
		if err != nil {
			return err
		} else if !blank {
			x.guess = at
		}
	}
	return nil
}

var errNotBlank = errors.New("not blank")

func (s *searcher) blank(at place, length int64) (bool, error) {
	err := s.reader.each(at, length, s.reader.buffer[:4096], func(b []byte) error {
		if b[0] != 0 && b[0] != 0xff || !bytes.Equal(b[1:], b[:len(b)-1]) {
			return errNotBlank
		}
		return nil
	})
	if errors.Is(err, errNotBlank) {
		return false, nil
	}
	return err == nil, err
}

// A tree is root.FS(), but takes names that are not UTF-8.
type tree struct{ root *os.Root }

func (t tree) Open(name string) (fs.File, error) { return t.root.Open(filepath.FromSlash(name)) }
