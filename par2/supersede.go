package par2

// Putting a new set in the place of an old one. The user has asked to lose the old set, and
// nothing else that happens to have the name of one of its volumes.

import (
	"errors"
	"io/fs"
	"maps"
	"slices"

	"github.com/rsmend/rsmend/internal/replace"
)

// originals says what is to become of the files that have the names of the set's volumes. One is
// dropped only if all of it is sound packets of the set that has this name.
func (s *set) originals(names []string) (map[string]replace.Original, error) {
	originals := map[string]replace.Original{}
	if len(names) == 0 {
		return originals, nil
	}
	old := &set{root: s.root, base: s.base, meter: meter{ctx: s.meter.ctx}}
	first := names[0]
	if slices.Contains(names, s.base+suffix) {
		first = s.base + suffix
	}
	spent := map[string]fs.FileInfo{}
	if old.load(first) == nil {
		for _, v := range old.volumes {
			if v.covered == v.size && !v.foreign(old.id) {
				spent[v.path] = v.info
			}
		}
	}
	for _, name := range names {
		src, err := stat(s.root, name)
		if errors.Is(err, errNotRegular) {
			continue // nothing takes that for a volume
		}
		original := replace.Original{Info: src.info}
		if info := spent[name]; info != nil {
			original.Info, original.Fate = info, replace.Drop
		}
		originals[name] = original
	}
	return originals, s.meter.ctx.Err()
}

// supersede names the new volumes, the index last, and then retires the originals that are left,
// which might pass for volumes of the new set. It returns the names under which any are kept.
func (w *volumeWriter) supersede(originals map[string]replace.Original) (kept []string, err error) {
	note := func(backup replace.Backup, err error) error {
		if backup.Path != "" {
			kept = append(kept, backup.Path)
		}
		return err
	}
	for _, v := range slices.Backward(w.volumes) {
		if original, ok := originals[v.path]; ok {
			err = note(w.outs[v].Replace(original))
		} else {
			err = w.outs[v].Commit()
		}
		if err != nil {
			return nil, err
		}
		delete(originals, v.path)
	}
	for _, name := range slices.Sorted(maps.Keys(originals)) {
		if err := note(replace.Retire(w.set.root, name, originals[name])); err != nil {
			return nil, err
		}
	}
	return kept, nil
}
