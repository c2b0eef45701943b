package par2

// Volumes that must once have been there. A set does not list its volumes. But most have an index
// and then volumes whose sizes double, so one with vol00+01 and vol07+08 has lost vol01+02 and
// vol03+04. Nothing shows that the last ones are lost.

import (
	"errors"
	"io/fs"
	"slices"

	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/par2/internal/format"
)

// lostVolumes returns those that are lacking from the usual pattern, and whose names are free.
func (l loader) lostVolumes(set *storedSet) []*volume {
	if !slices.ContainsFunc(set.volumes, func(v *volume) bool { return l.showsDoubling(v, set.recovery) }) {
		return nil
	}
	var lost []*volume
	for _, name := range l.lackingNames(set.volumes) {
		if _, err := l.dir.Root.Lstat(name.Text); errors.Is(err, fs.ErrNotExist) {
			v := absentVolume(l.dir, name)
			v.damaged = true
			lost = append(lost, v)
		}
	}
	return lost
}

// showsDoubling reports whether the name of a volume shows that the set has the usual pattern.
func (l loader) showsDoubling(v *volume, recovery recoveryList) bool {
	name := v.name()
	first := name.Promised.Start
	if name.Base != l.base || first == 0 || !format.StartsVolume(first) {
		return false
	}
	// The last volume may be short. Its name could then be that of a set that starts there.
	full := name.Promised.Len() == first+1
	startsAtZero := len(recovery) > 0 && recovery[0].packet.Exponent == 0
	return full || startsAtZero
}

// lackingNames returns those of the index, if there is none, and of the volumes that would exactly
// fill each gap in the exponents.
func (l loader) lackingNames(volumes volumeList) []format.Name {
	var names []format.Name
	isIndex := func(v *volume) bool { return len(v.exponents) == 0 }
	if !slices.ContainsFunc(volumes, isIndex) {
		names = append(names, format.Name{Text: format.IndexName(l.base)})
	}

	var have []uint32
	for _, v := range volumes {
		have = append(have, v.exponents...)
	}
	if len(have) == 0 {
		return names
	}
	slices.Sort(have)
	total := int64(min(have[len(have)-1], format.MaxRecovery)) + 1
	next := int64(0)
	for _, exponent := range have {
		gap := interval.Of(next, int64(exponent))
		if fitsWholeVolumes(gap) {
			names = append(names, format.NameVolumes(l.base, gap, total)...)
		}
		next = gap.End + 1
	}
	return names
}

func fitsWholeVolumes(gap format.Exponents) bool {
	if gap.Empty() || gap.End >= format.MaxRecovery {
		return false
	}
	return format.StartsVolume(gap.Start) && format.StartsVolume(gap.End)
}
