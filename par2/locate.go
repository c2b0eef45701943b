package par2

// Finding the slices. Each file is read at its own offsets first. Only if slices are still
// wanting are they sought at other offsets, and in other files: see search.go.
//
// A long file is intact if every slice has its MD5, which is quicker to find than the file's.
// In a short one the file's MD5 decides, and damage is located by the CRCs alone. A thorough
// pass is for when a repair fails: it checks both, and seeks everywhere.

import (
	"bytes"
	"cmp"
	"crypto/md5"
	"errors"
	"hash/crc32"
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

	byCRC   map[uint32][]*content
	wanting int
	gaps    map[*source][]span // the parts in which nothing was found
}

type span struct{ start, end int64 }

// identify gives each file its path and its source, or a fault.
func (s *set) identify() {
	s.paths = map[string]bool{}
	ours := s.creator != nil && bytes.HasPrefix(s.creator.body(), []byte(creator))
	for _, v := range s.volumes {
		s.paths[v.path] = true
	}
	for _, f := range s.files {
		path, err := localPath(s.root, f.name, ours)
		if err == nil && s.paths[path] {
			err = errors.New("another file of the set has its name")
		} else if err == nil {
			s.paths[path] = true
			f.source, err = stat(s.root, path)
		}
		if err != nil {
			f.fault = s.cannotUse(path, err)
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
	var long []*slice
	var short []*file
	for _, f := range s.files {
		if f.intact || !s.readable(f) {
			continue
		} else if thorough || !f.summed || min(f.size, f.source.size) < max(hashLanes*s.sliceSize, leastHashed) {
			short = append(short, f)
			continue
		}
		f.intact = f.size == f.source.size
		for i := 0; i < len(f.slices) && f.slices[i].offset+f.slices[i].length <= f.source.size; i++ {
			long = append(long, &f.slices[i])
		}
	}
	err := inParallel(len(short), min(s.workers, mostReaders), func() (func(int) error, func()) {
		r := s.newReader()
		return func(i int) error { return l.check(r, short[i]) }, r.close
	})
	if err = cmp.Or(err, l.checkLong(long)); err != nil {
		return err
	}
	for _, f := range s.files {
		l.record(f)
	}
	if l.wanting > 0 {
		return l.seek()
	}
	return nil
}

// mostReaders bounds the open files and their buffers.
const mostReaders = 16

// readable gives a file that cannot be opened that fault.
func (s *set) readable(f *file) bool {
	if f.info == nil {
		return false
	}
	if err := s.mayRead(&f.source); err != nil {
		f.fault, f.source = s.cannotUse(f.path, err), source{path: f.path}
	}
	return f.info != nil
}

// checkLong takes the slices of files that count as intact until one is wrong.
func (l *locator) checkLong(long []*slice) error {
	if long == nil {
		return nil
	}
	h := hasher{set: l.set, found: func(x *slice, sum checksum) { x.right = sum == x.checksum }}
	h.read = func(x *slice, _ []byte, unreadable bool) error {
		x.file.intact = x.file.intact && !unreadable
		return nil
	}
	err := h.run(long)
	for _, x := range long {
		x.file.intact = x.file.intact && x.right
	}
	return err
}

// A reader is one goroutine's means of reading.
type reader struct {
	opener
	buffer []byte
}

func (s *set) newReader() *reader { return &reader{opener{set: s}, make([]byte, bufferSize)} }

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
	if !c.found {
		c.found, c.place, l.wanting = true, at, l.wanting-1
	}
}

// record takes the slices of a file that are in their places, and the gaps between those.
func (l *locator) record(f *file) {
	end := int64(0)
	gapTo := func(start int64) {
		if start > end && !f.intact {
			l.gaps[&f.source] = append(l.gaps[&f.source], span{end, start})
		}
	}
	for i := range f.slices {
		if s := &f.slices[i]; f.intact || s.right {
			gapTo(s.offset)
			l.found(s.content, place{&f.source, s.offset})
			end = s.offset + s.length
		}
	}
	gapTo(f.source.size)
}

// check sets f.intact, and which of its slices are right.
func (l *locator) check(r *reader, f *file) error {
	whole, possible, unreadable := md5.New(), f.size == f.source.size, r.unreadable
	var crc uint32
	var at int64
	err := r.each(place{source: &f.source}, min(f.size, f.source.size), r.buffer, func(b []byte) error {
		if possible {
			_, _ = whole.Write(b) // a hash never fails
		}
		for rest := b; len(rest) > 0 && f.summed; {
			s := &f.slices[at/l.sliceSize]
			n := min(int64(len(rest)), s.offset+s.length-at)
			if crc, rest, at = crc32.Update(crc, crc32.IEEETable, rest[:n]), rest[n:], at+n; at == s.offset+s.length {
				s.right, crc = crcPadded(crc, l.sliceSize-s.length) == s.crc, 0
				possible = possible && (s.right || l.thorough)
			}
		}
		return l.meter.add(int64(len(b)))
	})
	possible = possible && r.unreadable == unreadable
	if f.intact = possible && digest(whole.Sum(nil)) == f.sum; f.intact || !l.thorough && !possible {
		return err
	}
	for i := 0; i < len(f.slices) && err == nil; i++ {
		if s := &f.slices[i]; s.right && s.length == l.sliceSize {
			var sum digest
			sum, err = r.md5(place{&f.source, s.offset}, s.length)
			s.right = sum == s.md5
		}
	}
	// The padding of a short slice may be far too long to hash.
	if last := len(f.slices) - 1; possible && last >= 0 && !slices.ContainsFunc(f.slices, func(s slice) bool { return !s.right }) {
		f.slices[last].right = false
	}
	return err
}
