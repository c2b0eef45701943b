package par2

// Finding the slices. Each file is read at its own offsets first. Only if slices are still
// wanting are they sought at other offsets, and in other files: see search.go.
//
// A slice at its own offset is taken on its CRC, because an MD5 vouches for the whole file in
// the end. A thorough pass is for when that fails.

import (
	"crypto/md5"
	"errors"
	"hash/crc32"
	"io/fs"
	"slices"
	"sync"
)

// A content is the bytes of some equal slices.
type content struct {
	checksum
	length int64
	found  bool
	place  // which has no source for zeros
	first  *slice
}

// A locator finds contents.
type locator struct {
	*set
	thorough bool

	mu      sync.Mutex
	byCRC   map[uint32][]*content
	wanting int
	gaps    map[*source][]span // the parts in which nothing was found
}

type span struct{ start, end int64 }

// identify gives each file its path and its source, or a fault.
func (s *set) identify() {
	taken := map[string]bool{}
	for _, v := range s.volumes {
		taken[v.path] = true
	}
	for _, f := range s.files {
		path, err := localPath(s.root, f.name)
		if err == nil && taken[path] {
			err = errors.New("another file of the set has its name")
		} else if taken[path] = true; err == nil {
			f.source, err = stat(s.root, path)
		}
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			err = pathErr.Err
		}
		if err != nil {
			f.fault = err
		}
	}
}

// locate finds out which files are intact, and where each slice is.
func (s *set) locate(thorough bool) error {
	l := &locator{set: s, thorough: thorough, byCRC: map[uint32][]*content{}, gaps: map[*source][]span{}}
	if err := l.index(); err != nil {
		return err
	}
	total := int64(0)
	for _, f := range s.files {
		total += min(f.size, f.source.size)
	}
	s.meter.start("verify", total)
	err := s.inParallel(len(s.files), func() (func(int) error, func()) {
		r := s.newReader()
		return func(i int) error { return l.readInPlace(r, s.files[i]) }, r.close
	})
	if err == nil && l.wanting > 0 {
		err = l.seek()
	}
	return err
}

// A reader is one goroutine's means of reading.
type reader struct {
	opener
	buffer []byte
}

func (s *set) newReader() *reader { return &reader{opener{root: s.root}, make([]byte, bufferSize)} }

func (r *reader) md5(at place, length int64) (digest, error) {
	h := md5.New()
	err := r.each(at, length, r.buffer, func(b []byte) error { _, err := h.Write(b); return err })
	return digest(h.Sum(nil)), err
}

func (r *reader) crc(at place, length int64) (crc uint32, err error) {
	err = r.each(at, length, r.buffer, func(b []byte) error { crc = crc32.Update(crc, crc32.IEEETable, b); return nil })
	return crc, err
}

// index gives the slices their contents, of which only zeros are found so far.
func (l *locator) index() error {
	type key struct {
		checksum
		length int64
	}
	contents, zeroCRC := map[key]*content{}, crcPadded(0, l.sliceSize)
	zeroSum := sync.OnceValue(func() digest { sum, _ := l.newReader().md5(place{}, l.sliceSize); return sum }) // nothing is read
	for i := range l.slices {
		s := &l.slices[i]
		k := key{s.checksum, s.length}
		if s.content, s.guess = contents[k], (place{}); s.content != nil && s.file.summed {
			continue
		}
		s.content = &content{checksum: s.checksum, length: s.length, first: s}
		if s.file.summed && s.crc == zeroCRC && s.md5 == zeroSum() {
			s.content.found = true
		} else {
			l.wanting++
		}
		if s.file.summed {
			contents[k], l.byCRC[s.crc] = s.content, append(l.byCRC[s.crc], s.content)
		}
	}
	return l.meter.ctx.Err()
}

func (l *locator) found(c *content, at place) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if !c.found {
		c.found, c.place, l.wanting = true, at, l.wanting-1
	}
}

func (l *locator) addGap(src *source, gap span) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if gaps := l.gaps[src]; len(gaps) > 0 && gaps[len(gaps)-1].end == gap.start {
		gaps[len(gaps)-1].end = gap.end
	} else if gap.start < gap.end {
		l.gaps[src] = append(gaps, gap)
	}
}

// readInPlace reads a file at its own offsets.
func (l *locator) readInPlace(r *reader, f *file) error {
	if f.info == nil {
		return nil
	}
	if err := r.open(&f.source); errors.Is(err, fs.ErrPermission) {
		f.fault, f.source = fs.ErrPermission, source{path: f.path}
		return nil
	}
	var good []bool
	if !f.intact {
		var err error
		if good, err = l.check(r, f); err != nil {
			return err
		}
	}
	end := int64(0)
	for i := range f.slices {
		s := &f.slices[i]
		if at := (place{&f.source, s.offset}); f.intact || i < len(good) && good[i] {
			l.addGap(&f.source, span{end, s.offset})
			l.found(s.content, at)
			s.guess, end = at, s.offset+s.length
		}
	}
	if !f.intact {
		l.addGap(&f.source, span{end, f.source.size})
	}
	return nil
}

// check sets f.intact, and returns which of the slices that the file is long enough for are right.
func (l *locator) check(r *reader, f *file) (good []bool, err error) {
	whole, possible, unreadable := md5.New(), f.size == f.source.size, r.unreadable
	var crc uint32
	var at int64
	err = r.each(place{source: &f.source}, min(f.size, f.source.size), r.buffer, func(b []byte) error {
		if possible {
			_, _ = whole.Write(b) // a hash never fails
		}
		for rest := b; len(rest) > 0 && f.summed; {
			s := &f.slices[len(good)]
			n := min(int64(len(rest)), s.offset+s.length-at)
			if crc, rest, at = crc32.Update(crc, crc32.IEEETable, rest[:n]), rest[n:], at+n; at == s.offset+s.length {
				good, crc = append(good, crcPadded(crc, l.sliceSize-s.length) == s.crc), 0
				possible = possible && (good[len(good)-1] || l.thorough)
			}
		}
		return l.meter.add(int64(len(b)))
	})
	f.intact = err == nil && possible && r.unreadable == unreadable && digest(whole.Sum(nil)) == f.sum
	if f.intact || !l.thorough && (!possible || r.unreadable > unreadable) {
		return good, err
	}
	for i := 0; i < len(good) && err == nil; i++ {
		if s := &f.slices[i]; good[i] && s.length == l.sliceSize {
			var sum digest
			sum, err = r.md5(place{&f.source, s.offset}, s.length)
			good[i] = sum == s.md5
		}
	}
	// The padding of a short slice may be far too long to hash.
	if last := len(good) - 1; possible && r.unreadable == unreadable && last >= 0 && !slices.Contains(good, false) {
		good[last] = false
	}
	return good, err
}
