package shardfile

import (
	"fmt"
	"io/fs"
	"os"
	"testing"
)

// enterLinkedTree makes a working directory in which "link" leads to "dir/sub".
func enterLinkedTree(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, err := range []error{
		os.MkdirAll("dir/sub", 0o700),
		os.WriteFile("a", nil, 0o600),
		os.WriteFile("b", nil, 0o600),
		os.WriteFile("dir/a", nil, 0o600),
		os.WriteFile("dir/sub/a", nil, 0o600),
	} {
		if err != nil {
			t.Fatal(err)
		}
	}
	for _, err := range []error{os.Link("a", "hard"), os.Symlink("a", "soft"), os.Symlink("dir/sub", "link")} {
		if err != nil {
			t.Skip(err)
		}
	}
}

func TestOneFileUnderTwoPaths(t *testing.T) {
	enterLinkedTree(t)
	for _, pair := range [][2]string{
		{"a", "a"},
		{"a", "./a"},
		{"a", "hard"},
		{"a", "soft"},
		{"missing", "./missing"},
		{"link/missing", "dir/sub/missing"},
		{"nowhere/missing", "nowhere/missing"},
	} {
		_, err := Open([]string{pair[0], "b", pair[1]}, Options{})
		want := fmt.Sprintf("one file is given twice: as shard 0 (%s) and as shard 2 (%s)", pair[0], pair[1])
		if got := fmt.Sprint(err); got != want {
			t.Errorf("%q: the error is %s, want %s", pair, got, want)
		}
	}
	for _, pair := range [][2]string{
		{"a", "dir/a"},
		{"a", "missing"},
		{"missing", "other"},
		{"missing", "dir/missing"},
		{"nowhere/missing", "elsewhere/missing"},
	} {
		files, err := Open([]string{pair[0], "b", pair[1]}, Options{})
		files.Close()
		if err != nil {
			t.Errorf("%q: the error is %v, want none", pair, err)
		}
	}
}

func TestAJournalInThePlaceOfAMissingShard(t *testing.T) {
	enterLinkedTree(t)
	files, err := Open([]string{"a", "dir/sub/missing"}, Options{})
	check(t, err)
	defer files.Close()
	for path, want := range map[string]bool{"link/missing": true, "missing": false, "link/other": false} {
		if got := files.WouldCreate(path); got != want {
			t.Errorf("%s takes its place: %v, want %v", path, got, want)
		}
	}
}

// A modeInfo describes a file by its mode alone.
type modeInfo struct {
	fs.FileInfo
	mode fs.FileMode
}

func (m modeInfo) Mode() fs.FileMode { return m.mode }

func TestWhichMissingShardsMayBeDisks(t *testing.T) {
	enterLinkedTree(t)
	files := Files{
		{Path: "disk", Info: modeInfo{mode: fs.ModeDevice}},
		{Path: "a", Info: modeInfo{}},
		{Path: "dir/sub/a", Info: modeInfo{}},
		{Path: "dir/missing"},
	}
	withDisk := files.diskPlaces()
	withoutDisk := files[1:].diskPlaces()
	for path, want := range map[string]bool{"missing": true, "dir/missing": true, "link/missing": false} {
		if got := withDisk.mayHaveBeenDisk(path); got != want {
			t.Errorf("%s may be a disk: %v, want %v", path, got, want)
		}
		if withoutDisk.mayHaveBeenDisk(path) {
			t.Errorf("in a stripe of files, %s may be a disk: true, want false", path)
		}
	}
}
