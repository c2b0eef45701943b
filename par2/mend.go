package par2

// Writing damaged and lost volumes again, from files that are all right.

import (
	"fmt"

	"github.com/rsmend/rsmend/internal/replace"
	"github.com/rsmend/rsmend/par2/internal/format"
)

// mendVolumes says how it went in entries, which has one for each of the set's volumes, in order.
func mendVolumes(j *job, set *storedSet, files *protectedFiles, entries []File) {
	var damaged []*volume
	var theirEntries []*File
	for i, v := range set.volumes {
		if v.damaged {
			damaged = append(damaged, v)
			theirEntries = append(theirEntries, &entries[i])
		}
	}
	if len(damaged) == 0 {
		return
	}
	failAll := func(err error) {
		for _, entry := range theirEntries {
			entry.fail(fmt.Errorf("not mended: %w", err))
		}
	}

	j.meter.Start("mend", set.description.Bytes())
	w, err := newVolumeWriter(j, set.description, files.members(), damaged)
	if err != nil {
		failAll(err)
		return
	}
	defer w.abandon()
	if err := w.writeRecovery(w.newSums()); err != nil {
		failAll(err)
		return
	}
	if err := w.finish(); err != nil {
		failAll(err)
		return
	}
	for i, d := range w.drafts {
		kept, err := replaceVolume(d, set, files.paths)
		theirEntries[i].replaced(kept, err)
		theirEntries[i].onlyNamed = !d.volume.contents.Recognized
	}
}

// replaceVolume puts a draft in the place of a volume that is damaged or lost.
func replaceVolume(d *draft, set *storedSet, reserved pathSet) (replace.Backup, error) {
	old, id := d.volume, set.description.ID
	if !old.source.Exists() {
		return replace.Backup{}, set.volumes.restore(d.file, &old.source)
	}
	// A file that has only the name of a volume may be open to more people than the files are.
	if old.contents.Recognized || old.contents.Packets(id) > 0 {
		if err := d.file.Resemble(accessOf(&old.source)); err != nil {
			return replace.Backup{}, err
		}
	}
	return d.file.Replace(replace.Original{
		Info:     old.source.Info,
		Fate:     fateOf(old.contents, id),
		Damage:   old.contents.Damage(),
		Unedited: true,
		Reserved: reserved.has,
	})
}

// fateOf keeps a volume that has packets of another set. It also keeps one that is all sound
// packets, and lacks only what its name promises: that is not damaged, but misnamed.
func fateOf(old *format.VolumeScan, set format.Digest) replace.Fate {
	if old.HasOtherThan(set) || old.Sound() {
		return replace.Keep
	}
	return replace.DropIfDamage
}
