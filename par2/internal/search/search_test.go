package search

import (
	"crypto/md5"
	"fmt"
	"hash/crc32"
	"os"
	"slices"
	"testing"

	"github.com/rsmend/rsmend/par2/internal/folder"
	"github.com/rsmend/rsmend/par2/internal/format"
	"github.com/rsmend/rsmend/par2/internal/progress"
)

// The one file of the set is "a". It has three full slices and a short one.
const (
	text      = "abcdefghijklmn"
	sliceSize = 4
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newSet() *format.Set {
	f := format.NewFileDesc("a", int64(len(text)), md5.Sum([]byte(text)))
	f.Sum = f.HeadSum
	set := &format.Set{SliceSize: sliceSize, Files: []*format.FileDesc{f}}
	checksums := set.MakeChecksums()
	for i := range int(set.Slices()) {
		padded := make([]byte, sliceSize)
		copy(padded, text[i*sliceSize:])
		checksums.Put(i, format.Checksum{MD5: md5.Sum(padded), CRC: crc32.ChecksumIEEE(padded)})
	}
	return set
}

// find makes a pass over a folder that has one file.
func find(t *testing.T, path, data string, effort Effort) *Target {
	root, err := os.OpenRoot(t.TempDir())
	check(t, err)
	defer func() { check(t, root.Close()) }()
	check(t, root.WriteFile(path, []byte(data), 0o666))
	dir := &folder.Folder{Root: root}

	files, _ := NewTargets(newSet())
	files[0].Source, err = dir.Stat("a")
	check(t, err)
	s := Search{
		Folder:    dir,
		SliceSize: sliceSize,
		Targets:   files,
		InSet:     func(path string) bool { return path == "a" },
		Meter:     progress.New(t.Context(), nil),
		Workers:   1,
	}
	check(t, s.Run(effort))
	return files[0]
}

// where gives the path and the offset of a slice, with "?" for a guess, or else "lost".
func where(s *Slice) string {
	at := s.Best()
	switch {
	case at.Source == nil:
		return "lost"
	case !s.Found():
		return fmt.Sprintf("%s:%d?", at.Source.Path, at.Offset)
	}
	return fmt.Sprintf("%s:%d", at.Source.Path, at.Offset)
}

func TestWhereSlicesAreFound(t *testing.T) {
	for name, c := range map[string]struct {
		path, data string
		effort     Effort
		intact     bool
		want       []string
	}{
		"intact":    {path: "a", data: text, intact: true, want: []string{"a:0", "a:4", "a:8", "a:12"}},
		"rotten":    {path: "a", data: "abcdeXghijklmn", want: []string{"a:0", "a:4?", "a:8", "a:12"}},
		"blank":     {path: "a", data: "abcd\x00\x00\x00\x00ijklmn", want: []string{"a:0", "lost", "a:8", "a:12"}},
		"truncated": {path: "a", data: "abcdef", want: []string{"a:0", "lost", "lost", "lost"}},
		"inserted":  {path: "a", data: "abcdeXfghijklmn", want: []string{"a:0", "lost", "a:9", "a:13"}},
		"renamed":   {path: "b", data: "abcdeXghijklmn", want: []string{"b:0", "b:4?", "b:8", "b:12"}},

		// Bytes have shifted but the size is right, so only a thorough pass looks at other offsets.
		"quick":    {path: "a", data: "Xabcdefghijkmn", want: []string{"a:0?", "a:4?", "a:8?", "a:12"}},
		"thorough": {path: "a", data: "Xabcdefghijkmn", effort: Thorough, want: []string{"a:1", "a:5", "lost", "a:12"}},
	} {
		f := find(t, c.path, c.data, c.effort)
		if f.Intact != c.intact {
			t.Errorf("%s: Intact is %v, want %v", name, f.Intact, c.intact)
		}
		var got []string
		for i := range f.Slices {
			got = append(got, where(&f.Slices[i]))
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: the slices are at %q, want %q", name, got, c.want)
		}
	}
}
