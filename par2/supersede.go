package par2

// Putting a new set in the place of an old one. The user has asked to lose the old set, and
// nothing else that happens to have the name of one of its volumes.

import (
	"errors"
	"io/fs"
	"maps"
	"slices"

	"github.com/rsmend/rsmend/internal/replace"
	"github.com/rsmend/rsmend/par2/internal/folder"
	"github.com/rsmend/rsmend/par2/internal/format"
)

// originals are the files that have the names of a set's volumes, and what is to become of each.
type originals struct {
	dir    *folder.Folder
	byName map[string]replace.Original // those that are still there
}

// findOriginals lets a file be dropped only if all of it is sound packets of the old set.
func findOriginals(j *job, names []string) (originals, error) {
	o := originals{dir: j.dir, byName: map[string]replace.Original{}}
	if len(names) == 0 {
		return o, nil
	}
	droppable := pureVolumes(j, names)
	for _, name := range names {
		source, err := j.dir.Stat(name)
		if errors.Is(err, folder.ErrNotRegular) {
			continue // nothing takes that for a volume
		}
		o.byName[name] = replace.Original{Info: source.Info, Fate: replace.Keep}
		if info := droppable[name]; info != nil {
			o.byName[name] = replace.Original{Info: info, Fate: replace.Drop}
		}
	}
	return o, j.meter.Err()
}

// pureVolumes returns the volumes of the old set that hold nothing else, as they were when they
// were read. There are none if the set cannot be read.
func pureVolumes(j *job, names []string) map[string]fs.FileInfo {
	first := names[0]
	if index := format.IndexName(j.base); slices.Contains(names, index) {
		first = index
	}
	// Neither the progress of reading the old set nor its bad sectors belong in the new one's report.
	quiet := loader{dir: &folder.Folder{Root: j.dir.Root}, base: j.base, meter: j.meter.Silent()}
	old, err := quiet.load(first)
	if err != nil {
		return nil
	}
	pure := map[string]fs.FileInfo{}
	for _, v := range old.volumes {
		if v.contents.Damage() == 0 && !v.contents.HasOtherThan(old.description.ID) {
			pure[v.source.Path] = v.source.Info
		}
	}
	return pure
}

// supersede names the new volumes, the index last, and then retires the originals that are left,
// which might pass for volumes of the new set. It returns the names under which any are kept.
func (o originals) supersede(drafts []*draft) (kept []string, err error) {
	keep := func(backup replace.Backup) {
		if backup.Path != "" {
			kept = append(kept, backup.Path)
		}
	}
	for _, d := range slices.Backward(drafts) {
		backup, err := o.giveName(d)
		if err != nil {
			return nil, err
		}
		keep(backup)
	}
	for _, name := range slices.Sorted(maps.Keys(o.byName)) {
		backup, err := replace.Retire(o.dir.Root, name, o.byName[name])
		if err != nil {
			return nil, err
		}
		keep(backup)
	}
	return kept, nil
}

func (o originals) giveName(d *draft) (replace.Backup, error) {
	name := d.volume.source.Path
	original, taken := o.byName[name]
	if !taken {
		return replace.Backup{}, d.file.Commit()
	}
	delete(o.byName, name)
	return d.file.Replace(original)
}
