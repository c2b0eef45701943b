package par2

import (
	"bytes"
	"cmp"
	"context"
	"crypto/md5"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"sort"
)

// A Plan says what set to make. The zero value gives 5% of about 2,000 slices.
type Plan struct {
	Percent float64 // recovery slices for each hundred slices, up to 100; there is at least one

	// At most one of these. The size is a multiple of 4.
	Slices    int // the most to cut the files into
	SliceSize int64

	// Replace allows a set of the same name, which is otherwise an error that matches fs.ErrExist.
	// A file that has the name of a volume, and holds anything but that set, is kept as NAME.1.
	Replace bool

	_ struct{} // so that fields can be added
}

// Protect makes a set whose index is at path, which ends in ".par2", with its volumes beside it.
// It covers the named files, and all the regular files under the named directories. They must
// lie within the set's directory.
func Protect(ctx context.Context, path string, names []string, p Plan, o Options) (*Report, error) {
	if err := p.check(path); err != nil {
		return nil, err
	}
	s, err := newSet(ctx, path, o)
	if err != nil {
		return nil, err
	}
	defer s.close()
	old, err := s.siblings()
	old = slices.DeleteFunc(old, func(name string) bool { base, _, _ := parseName(name); return base != s.base })
	if err != nil {
		return nil, err
	} else if len(old) > 0 && !p.Replace {
		return nil, &fs.PathError{Op: "create", Path: s.shown(old[0]), Err: fs.ErrExist}
	}
	skipped, err := s.gather(names, old)
	if err == nil {
		err = s.plan(p, filepath.Base(path))
	}
	if err != nil {
		return nil, err
	}
	kept, err := s.create(old)
	if err != nil {
		return nil, err
	}
	report := s.newReport(path)
	report.Skipped, report.Kept, report.Cached = skipped, kept, s.cached.Load()
	for _, v := range s.volumes {
		report.RecoverySlices += len(v.exponents)
	}
	return report, nil
}

func (p *Plan) check(path string) error {
	base, _, ok := parseName(filepath.Base(path))
	switch inRange := p.Percent >= 0 && p.Percent <= 100; {
	case !ok || base == "" || len(base)+len(suffix) != len(filepath.Base(path)):
		return fmt.Errorf("%s: the name of a set ends in %s, with no volume's numbers", path, suffix)
	case !inRange:
		return errors.New("--percent must be above 0, and at most 100")
	case p.Slices != 0 && p.SliceSize != 0:
		return errors.New("give --slices or --slice-size, not both")
	case p.Slices < 0 || p.Slices > maxSlices:
		return fmt.Errorf("--slices must be from 1 to %d", maxSlices)
	case p.SliceSize < 0 || p.SliceSize%4 != 0 || p.SliceSize > maxSliceSize:
		return errors.New("--slice-size must be a multiple of 4, and at most 4GiB")
	}
	return nil
}

// within returns a path as seen from the set's directory.
func (s *set) within(path string) (string, error) {
	resolve := func(dir string) (string, error) {
		dir, err := filepath.Abs(dir)
		if err != nil {
			return "", err
		}
		return filepath.EvalSymlinks(dir)
	}
	dir, name := filepath.Split(path)
	if info, err := os.Stat(path); err != nil {
		return "", err
	} else if info.IsDir() {
		dir, name = path, ""
	}
	home, err := resolve(s.root.Name())
	if err == nil {
		dir, err = resolve(dir)
	}
	if err != nil {
		return "", err
	}
	if inside, err := filepath.Rel(home, filepath.Join(dir, name)); err == nil && filepath.IsLocal(inside) {
		return inside, nil
	}
	return "", fmt.Errorf("%s is not within the set's directory, %s; use -o to put the set above it", path, s.root.Name())
}

// gather sets s.files, in the order of their ids, and returns what it left out.
func (s *set) gather(names, volumes []string) (skipped []string, err error) {
	seen, r := map[string]bool{}, s.newReader()
	defer r.close()
	for _, name := range volumes {
		seen[name] = true
	}
	for _, name := range names {
		top, err := s.within(name)
		if err == nil {
			err = s.walk(top, func(path string, e fs.DirEntry) error {
				if seen[path] {
					return nil
				} else if seen[path] = true; !e.Type().IsRegular() {
					skipped = append(skipped, filepath.ToSlash(path))
					return nil
				}
				return s.addFile(path, r)
			})
		}
		if err != nil {
			return nil, err
		}
	}
	// The specification sorts them as little-endian numbers, and lists those without slices last.
	slices.SortFunc(s.files, func(f, g *file) int {
		a, b := f.id, g.id
		slices.Reverse(a[:])
		slices.Reverse(b[:])
		return cmp.Or(cmp.Compare(min(g.size, 1), min(f.size, 1)), bytes.Compare(a[:], b[:]))
	})
	return skipped, nil
}

// walk visits all but the directories, and follows no link.
func (s *set) walk(top string, visit func(path string, e fs.DirEntry) error) error {
	info, err := s.root.Lstat(top)
	if err != nil {
		return err
	} else if !info.IsDir() {
		return visit(top, fs.FileInfoToDirEntry(info))
	}
	return fs.WalkDir(tree{s.root}, filepath.ToSlash(top), func(name string, e fs.DirEntry, err error) error {
		if err != nil || e.IsDir() {
			return cmp.Or(err, s.meter.ctx.Err())
		}
		return visit(filepath.FromSlash(name), e)
	})
}

func (s *set) addFile(path string, r *reader) (err error) {
	f := &file{name: filepath.ToSlash(path), sum: md5.Sum(nil), summed: true}
	if local, _ := localPath(s.root, f.name, true); local != path || len(f.name) > maxName {
		return fmt.Errorf("%s: a set cannot hold this name safely", s.shown(path))
	} else if len(s.files) == maxFiles {
		return fmt.Errorf("a set holds at most %d files; make several, or use tar", maxFiles)
	}
	if f.source, err = stat(s.root, path); err == nil {
		f.size = f.source.size
		f.headSum, err = r.md5(place{source: &f.source}, min(f.size, headSize))
	}
	f.id = md5.Sum(marshalFile(f)[2*md5.Size:])
	s.files = append(s.files, f)
	return err
}

// plan sets the slices and the volumes.
func (s *set) plan(p Plan, index string) error {
	count := func(size int64) (n int64) {
		for _, f := range s.files {
			n += (f.size + size - 1) / size
		}
		return n
	}
	least := count(1 << 62)
	most := int64(cmp.Or(p.Slices, int(min(maxSlices, 1999+least))))
	switch {
	case least == 0:
		return errors.New("there is no data to protect")
	case least > most:
		return fmt.Errorf("%d files need a slice each, and there are to be at most %d", least, most)
	}
	if s.sliceSize = p.SliceSize; s.sliceSize == 0 {
		s.sliceSize = 4 * (1 + int64(sort.Search(maxSliceSize/4, func(i int) bool { return count(4*int64(i)+4) <= most })))
	}
	if s.sliceSize > maxSliceSize {
		return errors.New("the slices would be larger than 4 GiB; use more")
	} else if err := s.cut(s.files); err != nil {
		return fmt.Errorf("--slice-size is too small: %w", err)
	}
	recovery := max(1, int(math.Round(float64(len(s.slices))*cmp.Or(p.Percent, 5)/100)))
	s.volumes = append([]*volume{{source: source{path: index}}}, layOut(s.base, 0, recovery, recovery)...)
	for _, v := range s.volumes {
		if _, err := stat(s.root, v.path); err != nil {
			return fmt.Errorf("%s: %w", s.shown(v.path), err)
		}
	}
	return nil
}

// marshal sets s.id and s.describing from the files, and returns their bytes.
func (s *set) marshal() (size int) {
	main := marshalMain(s.sliceSize, s.files)
	s.id = md5.Sum(main)
	s.describing = []packet{newPacket(s.id, mainKind, main)}
	for _, f := range s.files {
		if s.describing = append(s.describing, newPacket(s.id, fileKind, marshalFile(f))); f.size > 0 {
			s.describing = append(s.describing, newPacket(s.id, sumsKind, marshalSums(f)))
		}
	}
	for _, p := range s.describing {
		size += len(p)
	}
	return size
}

// create writes the volumes, in place of the old ones. It returns the names under which any of
// those are kept.
func (s *set) create(old []string) (kept []string, err error) {
	if s.marshal() > maxHeld-1024 {
		return nil, fmt.Errorf("the set would be too large: %w", errTooLarge)
	}
	originals, err := s.originals(old)
	if err != nil {
		return nil, err
	}
	w, err := s.newVolumeWriter(s.volumes)
	defer w.abandon()
	if err == nil {
		err = s.fill(w)
	}
	if err != nil {
		return nil, err
	}
	return w.supersede(originals)
}

// fill reads the files, and writes all the packets.
func (s *set) fill(w *volumeWriter) (err error) {
	// If all the recovery slices fit in memory, the files are read only once.
	if m := w.newSummer(); m.width >= s.sliceSize {
		s.meter.start("protect", s.bytes())
		if err = s.hashFiles(m); err == nil {
			err = w.put(m, 0, s.sliceSize)
		}
	} else {
		s.meter.start("protect", 2*s.bytes())
		jobs := []func() error{func() error { return s.hashFiles(nil) }, func() error { return w.writeRecovery(m) }}
		err = inParallel(len(jobs), s.workers, func() (func(int) error, func()) { return func(i int) error { return jobs[i]() }, func() {} })
	}
	if err != nil {
		return err
	}
	s.marshal()
	return w.finish()
}
