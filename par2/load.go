package par2

// Reading a set from its volumes.

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/rsmend/rsmend/par2/internal/folder"
	"github.com/rsmend/rsmend/par2/internal/format"
	"github.com/rsmend/rsmend/par2/internal/progress"
)

// A storedSet is a set as its volumes have it, or for Protect as they are to have it. It knows
// nothing of the state of the files.
type storedSet struct {
	description *format.Set
	volumes     volumeList // with those that are known to be lost
	recovery    recoveryList

	skipped  []string // names that could be volumes, but may not be read
	unopened []File   // those of them that are named for this set, and count as Failed
}

// A loader reads one set from a directory.
//
// It pools the packets of all the volumes whose names begin alike, since one may have been renamed.
// But doc.tar.par2 may be a copy of doc.par2, or the set of another file. So only a namesake, whose
// base is the very same, can say which set is meant.
type loader struct {
	dir   *folder.Folder
	base  string
	meter *progress.Meter
}

func (j *job) loader() loader { return loader{dir: j.dir, base: j.base, meter: j.meter} }

// load reads the set of which the named file is a volume. That file may be missing.
func (l loader) load(name string) (*storedSet, error) {
	set, err := l.findVolumes(name)
	if err != nil {
		return nil, err
	}
	var inventory format.Inventory
	var reader folder.Reader
	defer reader.Close()
	if err := l.scan(set.volumes, &inventory, &reader); err != nil {
		return nil, err
	}
	_, hasVolumeName := format.ParseName(name)
	if !hasVolumeName && !set.volumes[0].contents.Recognized {
		const reason = "it neither begins as a volume nor is named " + format.Suffix
		return nil, fmt.Errorf("%s: %w: %s", l.dir.Shown(name), ErrFormat, reason)
	}

	set.description, err = l.describe(set.volumes, &inventory)
	if errors.Is(err, ErrUncorrectable) && l.dir.Unavailable() != nil {
		return nil, l.dir.Unavailable() // which may have the packet that is lacking
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", l.dir.Shown(name), err)
	}

	set.volumes = slices.DeleteFunc(set.volumes, func(v *volume) bool { return !l.belongs(v, set.description.ID) })
	set.takePackets(&inventory)
	set.volumes = append(set.volumes, l.lostVolumes(set)...)
	return set, nil
}

// siblings returns the names in the directory that could be volumes of the set, in order.
func (l loader) siblings() ([]string, error) {
	entries, err := fs.ReadDir(l.dir.Root.FS(), ".")
	if err != nil {
		return nil, err
	}
	var names []string
	for _, e := range entries {
		if !strings.HasPrefix(e.Name(), l.base+".") {
			continue
		}
		if _, ok := format.ParseName(e.Name()); ok {
			names = append(names, e.Name())
		}
	}
	return names, nil
}

func (l loader) isNamesake(v *volume) bool { return v.name().Base == l.base }

// belongs reports whether a volume is one of a set's. Its packets say, or if none is sound, its name.
func (l loader) belongs(v *volume, set format.Digest) bool {
	if v.contents.HasPackets() {
		return v.contents.Packets(set) > 0
	}
	return l.isNamesake(v)
}

// findVolumes starts a set with the named file and its siblings, as far as they can be opened.
func (l loader) findVolumes(named string) (*storedSet, error) {
	siblings, err := l.siblings()
	if err != nil {
		return nil, err
	}
	set := new(storedSet)
	if err := l.addVolume(set, named); err != nil {
		return nil, fmt.Errorf("%s: %w", l.dir.Shown(named), folder.ClassifyOpenError(err))
	}
	for _, name := range siblings {
		if name == named {
			continue
		}
		if err := l.addVolume(set, name); err != nil {
			l.skip(set, name, err)
		}
	}
	if !slices.ContainsFunc(set.volumes, l.isNamesake) {
		return nil, &fs.PathError{Op: "open", Path: l.dir.Shown(named), Err: fs.ErrNotExist}
	}
	return set, nil
}

// addVolume does nothing if no file has the name.
func (l loader) addVolume(set *storedSet, name string) error {
	source, err := l.dir.Stat(name)
	if err != nil || !source.Exists() {
		return err
	}
	v := &volume{source: source}
	if err := v.source.CheckReadable(); err != nil {
		return err
	}
	set.volumes = append(set.volumes, v)
	return nil
}

// skip records a sibling that could not be opened.
func (l loader) skip(set *storedSet, name string, err error) {
	set.skipped = append(set.skipped, name)
	if baseOf(name) == l.base && folder.IsFailure(folder.ClassifyOpenError(err)) {
		entry := File{Name: name}
		entry.fail(l.dir.RecordFault(name, err))
		set.unopened = append(set.unopened, entry)
	}
}

// scan sets the contents of the volumes, and adds their packets to the inventory.
func (l loader) scan(volumes volumeList, inventory *format.Inventory, reader *folder.Reader) error {
	total := int64(0)
	for _, v := range volumes {
		total += v.source.Size
	}
	l.meter.Start("read", total)
	for _, v := range volumes {
		err := reader.Open(&v.source)
		if err == nil {
			v.contents, err = inventory.Scan(reader.ReaderAt(&v.source), v.source.Size, l.meter.Add)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", v.source.Shown(), err)
		}
		v.damaged = !v.contents.Sound()
	}
	return nil
}

// describe returns the set that is meant. It tells a set that is too badly damaged from one that
// is not valid.
func (l loader) describe(volumes volumeList, inventory *format.Inventory) (*format.Set, error) {
	if err := inventory.Vote(); err != nil {
		return nil, err
	}
	if inventory.Empty() {
		return nil, ErrFormat
	}
	id, ok := l.choose(volumes, inventory.Sets())
	if !ok {
		return nil, fmt.Errorf("%w: %w", format.ErrNoMain, ErrUncorrectable)
	}
	description, err := inventory.Describe(id)
	switch {
	case errors.As(err, new(format.LostError)):
		return nil, fmt.Errorf("%w: %w", err, ErrUncorrectable)
	case err != nil:
		return nil, fmt.Errorf("%w: %w", ErrFormat, err)
	}
	return description, nil
}

// choose says which of some sets is meant. The first namesake with any sound packet decides, for
// the set of which it has the most. If no namesake has one, it is the first set.
func (l loader) choose(volumes volumeList, sets []format.Digest) (format.Digest, bool) {
	if len(sets) == 0 {
		return format.Digest{}, false
	}
	for _, v := range volumes {
		if !l.isNamesake(v) || !v.contents.HasPackets() {
			continue
		}
		commonest := slices.MaxFunc(sets, func(a, b format.Digest) int {
			return cmp.Compare(v.contents.Packets(a), v.contents.Packets(b))
		})
		return commonest, v.contents.Packets(commonest) > 0
	}
	return sets[0], true
}

// takePackets finds the recovery slices, and what each volume should have if it is written again.
func (s *storedSet) takePackets(inventory *format.Inventory) {
	recoveryPackets := inventory.RecoveryPackets(s.description)
	unknownPackets := inventory.UnknownPackets(s.description)
	var copies []recoverySlice
	for _, v := range s.volumes {
		v.unknownPackets = unknownPackets[v.contents]
		found := recoveryPackets[v.contents]
		usable, promised := format.CheckExponents(found, v.name().Promised)
		for _, p := range usable {
			copies = append(copies, recoverySlice{packet: p, source: &v.source})
		}
		if promised.Empty() {
			for _, p := range usable {
				v.exponents = append(v.exponents, p.Exponent)
			}
			continue
		}
		v.exponents = listOf(promised)
		if len(found) < len(v.exponents) {
			v.damaged = true
		}
	}
	s.recovery = newRecoveryList(copies)
}
