package par2

import (
	"cmp"
	"context"
	"crypto/md5"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/rsmend/rsmend/internal/grs"
	"github.com/rsmend/rsmend/internal/vec"
	"github.com/rsmend/rsmend/kernels"
)

// A set is a recovery set and its directory.
type set struct {
	root    *os.Root
	base    string // of the volumes' names
	meter   meter
	workers int
	isa     vec.ISA
	direct  bool        // reads are to bypass the cache
	cached  atomic.Bool // some could not

	badSectors sync.Map // the paths of which the medium could not deliver some bytes

	id        digest
	sliceSize int64
	files     []*file
	slices    []slice         // of all the files, in order
	paths     map[string]bool // of the files and the volumes

	volumes    []*volume
	recovery   []recovery // one for each exponent, ascending
	describing []packet
	creator    packet
	others     []note   // sound packets that mean nothing here
	unread     []string // names that could be volumes, but may not be read
	unopened   []File   // those of them that are named for this set, and failed to open

	// unavailable names the first file or volume that could not be read. Without it, nothing
	// can be called beyond repair.
	unavailable error
}

// A file is one that a set protects.
type file struct {
	id, sum, headSum digest
	name             string
	size             int64
	slices           []slice
	summed           bool // those have their checksums

	source // what has its path
	intact bool
	fault  error // why it cannot be repaired
}

// headSize is how much of a file its headSum covers.
const headSize = 16 << 10

type slice struct {
	checksum
	file           *file
	offset, length int64
	locator        uint16

	right   bool     // it is in its place
	content *content // shared with equal slices
	guess   place    // where it may lie with some bytes wrong, if it has not been found
}

func newSet(ctx context.Context, path string, o Options) (*set, error) {
	backend, err := kernels.Default()
	if err != nil {
		return nil, err
	} else if o.Concurrency < 0 {
		return nil, errors.New("--concurrency must not be negative")
	}
	s := &set{meter: meter{ctx: ctx, report: o.Progress}, workers: cmp.Or(o.Concurrency, runtime.GOMAXPROCS(0)), isa: vec.ISA(backend), direct: o.Direct}
	dir, name := filepath.Split(path)
	s.base, _, _ = parseName(name)
	s.root, err = os.OpenRoot(cmp.Or(dir, "."))
	return s, err
}

func (s *set) close() { _ = s.root.Close() } // nothing is written through it

func (s *set) hasBadSectors(path string) bool {
	_, ok := s.badSectors.Load(path)
	return ok
}

// bytes returns the size of all the files.
func (s *set) bytes() (n int64) {
	for _, f := range s.files {
		n += f.size
	}
	return n
}

// shown returns the path of a file as the caller would give it.
func (s *set) shown(path string) string { return filepath.Join(s.root.Name(), path) }

// cut gives the files their slices. Slice i has the locator 2^n, for the i-th n that is prime to 65,535.
func (s *set) cut(files []*file) error {
	count := int64(0)
	for _, f := range files {
		count += (f.size + s.sliceSize - 1) / s.sliceSize
	}
	if count > maxSlices {
		return fmt.Errorf("it would have %d slices, and PAR2 allows %d", count, maxSlices)
	}
	s.slices = make([]slice, 0, count)
	n := int64(0)
	for _, f := range files {
		first := len(s.slices)
		for offset := int64(0); offset < f.size; offset += s.sliceSize {
			for n++; n%3 == 0 || n%5 == 0 || n%17 == 0 || n%257 == 0; {
				n++
			}
			s.slices = append(s.slices, slice{file: f, offset: offset, length: min(s.sliceSize, f.size-offset), locator: field().Exp(n)})
		}
		f.slices = s.slices[first:]
	}
	return nil
}

// siblings returns the names in the directory that could be volumes of the set.
func (s *set) siblings() (names []string, err error) {
	entries, err := fs.ReadDir(s.root.FS(), ".")
	for _, e := range entries {
		if _, _, ok := parseName(e.Name()); ok && strings.HasPrefix(e.Name(), s.base+".") {
			names = append(names, e.Name())
		}
	}
	return names, err
}

// namesake reports whether a volume is named for this set. Only such a one can say which set is
// meant: doc.tar.par2 may be a copy of doc.par2, or the set of another file.
func (s *set) namesake(v *volume) bool {
	base, _, _ := parseName(v.path)
	return base == s.base
}

// mayRead returns the error of opening a source.
func (s *set) mayRead(src *source) error {
	o := opener{set: s}
	defer o.close()
	return o.open(src)
}

// cannotUse takes the error of finding or opening a path, and returns the fault to report.
func (s *set) cannotUse(path string, err error) error {
	fault := lookupFault(err)
	if isFailure(fault) && s.unavailable == nil {
		s.unavailable = fmt.Errorf("%s: %w", s.shown(path), fault)
	}
	return fault
}

// load reads the set of which a file in the directory is a volume.
func (s *set) load(name string) error {
	names, err := s.siblings()
	if err != nil {
		return err
	}
	total := int64(0)
	for _, sibling := range slices.Insert(slices.DeleteFunc(names, func(n string) bool { return n == name }), 0, name) {
		src, err := stat(s.root, sibling)
		if src.info != nil {
			err = s.mayRead(&src)
		}
		switch {
		case err != nil && sibling == name:
			return fmt.Errorf("%s: %w", s.shown(name), lookupFault(err))
		case err != nil:
			if base, _, _ := parseName(sibling); base == s.base && isFailure(lookupFault(err)) {
				entry := File{Name: sibling}
				entry.fail(s.cannotUse(sibling, err))
				s.unopened = append(s.unopened, entry)
			}
			s.unread = append(s.unread, sibling)
		case src.info != nil:
			s.volumes, total = append(s.volumes, &volume{source: src, sets: map[digest]int{}}), total+src.size
		}
	}
	if !slices.ContainsFunc(s.volumes, s.namesake) {
		return &fs.PathError{Op: "open", Path: s.shown(name), Err: fs.ErrNotExist}
	}
	inv, files := inventory{seen: map[digest]bool{}}, opener{set: s}
	defer files.close()
	s.meter.start("read", total)
	for _, v := range s.volumes {
		if err = files.open(&v.source); err == nil {
			err = inv.scan(v, &files, &s.meter)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", s.shown(v.path), err)
		}
	}
	if _, _, named := parseName(name); !named && !s.volumes[0].recognized {
		return fmt.Errorf("%s: %w: it neither begins as a volume nor is named %s", s.shown(name), ErrFormat, suffix)
	}
	if err = inv.vote(&files); err == nil {
		err = s.describe(&inv)
	}
	if errors.Is(err, ErrUncorrectable) && s.unavailable != nil {
		return s.unavailable
	}
	if err != nil {
		return fmt.Errorf("%s: %w", s.shown(name), err)
	}
	s.volumes = slices.DeleteFunc(s.volumes, func(v *volume) bool {
		return v.sets[s.id] == 0 && (len(v.sets) > 0 || !s.namesake(v))
	})
	s.findRecovery(inv.notes)
	s.addLostVolumes()
	return nil
}

// ErrFormat reports a file that is not a PAR2 set, or a set that breaks the rules or the limits.
var ErrFormat = errors.New("not a valid PAR2 set")

// ErrUncorrectable reports a set that has lost the list of its files, in every copy. It is
// the same value as in the other packages.
var ErrUncorrectable = grs.ErrUncorrectable

// choose returns the main packet of the set that the first namesake with any has most packets of.
func (s *set) choose(inv *inventory) (main packet) {
	for _, v := range s.volumes {
		if !s.namesake(v) {
			continue
		}
		most := 0
		for _, p := range inv.packets {
			if h := p.header(); h.kind() == mainKind && (main == nil || v.sets[h.set()] > most) && md5.Sum(p.body()) == h.set() {
				main, most = p, v.sets[h.set()]
			}
		}
		if most > 0 {
			break
		} else if len(v.sets) > 0 {
			return nil
		}
	}
	return main
}

// describe takes the files and their slices from the packets.
func (s *set) describe(inv *inventory) error {
	main := s.choose(inv)
	if main == nil && len(inv.packets) == 0 && !slices.ContainsFunc(inv.notes, func(n note) bool { return n.sound || string(n.header[:len(magic)]) == magic }) {
		return ErrFormat
	} else if main == nil {
		return fmt.Errorf("no copy of the set's main packet is left: %w", ErrUncorrectable)
	}
	size, ids, sliced, ok := parseMain(main.body())
	if !ok || size == 0 || size%4 != 0 || size > maxSliceSize {
		return fmt.Errorf("%w: the main packet is malformed, or its slices are larger than 4 GiB", ErrFormat)
	}
	s.id, s.sliceSize, s.describing = md5.Sum(main.body()), int64(size), []packet{main}
	about := map[kind]map[digest]packet{fileKind: {}, sumsKind: {}}
	for _, p := range inv.packets {
		switch h := p.header(); {
		case h.set() != s.id:
		case h.kind() == creatorKind:
			s.creator = p
		case h.kind() != mainKind && len(p.body()) >= md5.Size:
			about[h.kind()][digest(p.body())] = p
		}
	}
	for _, id := range ids {
		p := about[fileKind][id]
		if p == nil {
			return fmt.Errorf("no copy of one file's description is left: %w", ErrUncorrectable)
		}
		f, ok := parseFile(p.body())
		if !ok {
			return fmt.Errorf("%w: a file's description is malformed, or its name is longer than %d bytes", ErrFormat, maxName)
		}
		if delete(about[fileKind], id); len(s.files) >= sliced && f.size > 0 {
			f.fault = errors.New("the set only lists it, and has no slices of it")
		}
		s.files, s.describing = append(s.files, f), append(s.describing, p)
		if sums := about[sumsKind][id]; sums != nil {
			s.describing = append(s.describing, sums)
		}
	}
	if err := s.cut(s.files[:sliced]); err != nil {
		return fmt.Errorf("%w: %w", ErrFormat, err)
	}
	for _, f := range s.files[:sliced] {
		p := about[sumsKind][f.id]
		f.summed = p != nil && parseSums(p.body(), f.slices)
	}
	return nil
}

// addLostVolumes adds those that must have been there: the index, and gaps among volumes whose
// sizes double. Nothing shows that the last ones are lost.
func (s *set) addLostVolumes() {
	var have []uint32
	index, doubling := false, false
	for _, v := range s.volumes {
		base, promised, _ := parseName(v.path)
		have, index = append(have, v.exponents...), index || len(v.exponents) == 0
		if base == s.base && promised != nil && promised[0] > 0 && promised[0]&(promised[0]+1) == 0 {
			doubling = doubling || int(promised[0]) == len(promised)-1 || len(s.recovery) > 0 && s.recovery[0].exponent == 0
		}
	}
	slices.Sort(have)
	var lost []*volume
	if !index && doubling {
		lost = append(lost, &volume{source: source{path: s.base + suffix}})
	}
	next := 0
	for _, e := range have {
		if end := int(e); doubling && end > next && end < maxRecovery && end&(end+1) == 0 && next&(next+1) == 0 {
			lost = append(lost, layOut(s.base, next, end, int(min(have[len(have)-1], maxRecovery))+1)...)
		}
		next = int(min(e, maxRecovery)) + 1
	}
	for _, v := range lost {
		if _, err := s.root.Lstat(v.path); errors.Is(err, fs.ErrNotExist) {
			v.damaged, s.volumes = true, append(s.volumes, v)
		}
	}
}
