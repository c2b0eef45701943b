package par2

import (
	"context"
	"path/filepath"
	"slices"
	"strings"
)

// A Listing is what a set says of itself. As JSON it is what "rsmend list" prints.
type Listing struct {
	Path           string  `json:"path"`
	DataBytes      int64   `json:"data_bytes"`   // of the files
	StoredBytes    int64   `json:"stored_bytes"` // of the volumes
	SliceSize      int64   `json:"slice_size"`
	Slices         int     `json:"slices"`
	RecoverySlices int     `json:"recovery_slices"` // that were found
	Files          []Entry `json:"files"`           // whether they exist or not
	Volumes        []Entry `json:"volumes"`         // that were found

	_ struct{} // so that fields can be added
}

// An Entry is a file or a volume of a [Listing], named as in a [File].
type Entry struct {
	Name string `json:"name"`
	Size int64  `json:"size"`

	_ struct{} // so that fields can be added
}

// List describes the set that has a volume at path. It reads the volumes, and none of the files.
func List(ctx context.Context, path string, o Options) (*Listing, error) {
	j, err := startJob(ctx, path, o)
	if err != nil {
		return nil, err
	}
	defer j.close()
	set, err := j.loader().load(filepath.Base(path))
	if err != nil {
		return nil, err
	}
	l := &Listing{
		Path:           path,
		DataBytes:      set.description.Bytes(),
		SliceSize:      set.description.SliceSize,
		Slices:         int(set.description.Slices()),
		RecoverySlices: len(set.recovery),
		Files:          []Entry{},
	}
	for _, f := range set.description.Files {
		l.Files = append(l.Files, Entry{Name: f.Name, Size: f.Size})
	}
	for _, v := range set.volumes {
		if v.source.Exists() {
			l.Volumes = append(l.Volumes, Entry{Name: v.source.Path, Size: v.source.Size})
			l.StoredBytes += v.source.Size
		}
	}
	byName := func(a, b Entry) int { return strings.Compare(a.Name, b.Name) }
	slices.SortFunc(l.Files, byName)
	slices.SortFunc(l.Volumes, byName)
	return l, nil
}
