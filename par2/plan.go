package par2

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"sort"

	"github.com/rsmend/rsmend/internal/option"
	"github.com/rsmend/rsmend/par2/internal/format"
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

// The defaults are par2cmdline's, so that one file gets the same volumes: see TestTheSameVolumes.
const (
	defaultPercent = 5
	defaultSlices  = 2000 // for one file; each further one adds a slice, since its last is short
)

// check looks at the plan and the path of the index, and at no file.
func (p *Plan) check(path string) error {
	name, ok := format.ParseName(filepath.Base(path))
	isIndex := ok && name.Base != "" && len(name.Text) == len(format.IndexName(name.Base))
	percentInRange := p.Percent >= 0 && p.Percent <= 100 // which NaN is not
	switch {
	case !isIndex:
		return fmt.Errorf("%s: the name of a set ends in %s, with no volume's numbers", path, format.Suffix)
	case !percentInRange:
		return option.Errorf("%s must be above 0, and at most 100", option.Percent)
	case p.Slices != 0 && p.SliceSize != 0:
		return option.Errorf("give %s or %s, not both", option.Slices, option.SliceSize)
	case p.Slices < 0 || p.Slices > format.MaxSlices:
		return option.Errorf("%s must be from 1 to %d", option.Slices, format.MaxSlices)
	case p.SliceSize != 0 && !format.ValidSliceSize(p.SliceSize):
		return option.Errorf("%s must be a multiple of 4, and at most 4GiB", option.SliceSize)
	}
	return nil
}

// layOut chooses the slices and the volumes of a new set, whose index has the given name.
func (p *Plan) layOut(j *job, members []member, index string) (*storedSet, error) {
	description := &format.Set{Files: make([]*format.FileDesc, len(members))}
	for i, m := range members {
		description.Files[i] = m.description
	}
	var err error
	description.SliceSize, err = p.chooseSliceSize(description.Files)
	if err != nil {
		return nil, err
	}
	if err := description.CheckSlices(); err != nil {
		return nil, option.Errorf("%s is too small: %w", option.SliceSize, err)
	}

	wanted := float64(description.Slices()) * cmp.Or(p.Percent, defaultPercent) / 100
	count := max(1, int64(math.Round(wanted)))
	names := []format.Name{{Text: index}}
	names = append(names, format.NameVolumes(j.base, format.Exponents{End: count}, count)...)

	set := &storedSet{description: description}
	for _, name := range names {
		if _, err := j.dir.Stat(name.Text); err != nil {
			return nil, fmt.Errorf("%s: %w", j.dir.Shown(name.Text), err)
		}
		set.volumes = append(set.volumes, absentVolume(j.dir, name))
	}
	return set, nil
}

// chooseSliceSize returns the plan's own, or else the least that does not make too many slices.
func (p *Plan) chooseSliceSize(files []*format.FileDesc) (int64, error) {
	slicesOfSize := func(size int64) int64 {
		trial := format.Set{SliceSize: size, Files: files}
		return trial.Slices()
	}
	const largerThanAnyFile = 1 << 62
	fewest := slicesOfSize(largerThanAnyFile)
	most := int64(p.Slices)
	if most == 0 {
		most = min(format.MaxSlices, defaultSlices-1+fewest)
	}
	switch {
	case fewest == 0:
		return 0, errors.New("there is no data to protect")
	case fewest > most:
		return 0, fmt.Errorf("%d files need a slice each, and there are to be at most %d", fewest, most)
	case p.SliceSize != 0:
		return p.SliceSize, nil
	}

	const possibleSizes = format.MaxSliceSize / 4
	sizeNumber := func(i int) int64 { return 4 * (int64(i) + 1) }
	i := sort.Search(possibleSizes, func(i int) bool { return slicesOfSize(sizeNumber(i)) <= most })
	if i == possibleSizes {
		return 0, errors.New("the slices would be larger than 4 GiB; use more")
	}
	return sizeNumber(i), nil
}
