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
	s, err := newSet(ctx, path, o)
	if err != nil {
		return nil, err
	}
	defer s.close()
	if err := s.load(filepath.Base(path)); err != nil {
		return nil, err
	}
	l := &Listing{Path: path, DataBytes: s.bytes(), SliceSize: s.sliceSize, Slices: len(s.slices), RecoverySlices: len(s.recovery), Files: []Entry{}}
	for _, f := range s.files {
		l.Files = append(l.Files, Entry{Name: f.name, Size: f.size})
	}
	for _, v := range s.volumes {
		if v.info != nil {
			l.Volumes = append(l.Volumes, Entry{Name: v.path, Size: v.size})
			l.StoredBytes += v.size
		}
	}
	byName := func(a, b Entry) int { return strings.Compare(a.Name, b.Name) }
	slices.SortFunc(l.Files, byName)
	slices.SortFunc(l.Volumes, byName)
	return l, nil
}
