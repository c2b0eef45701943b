package scrub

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
	for _, test := range []struct {
		first, second string
		same          bool
	}{
		{"a", "a", true},
		{"a", "./a", true},
		{"a", "hard", true},
		{"a", "soft", true},
		{"a", "dir/a", false},
		{"a", "missing", false},
		{"missing", "./missing", true},
		{"missing", "other", false},
		{"missing", "dir/missing", false},
		{"link/missing", "dir/sub/missing", true},
		{"nowhere/missing", "nowhere/missing", true},
		{"nowhere/missing", "elsewhere/missing", false},
	} {
		files, err := openFiles([]string{test.first, "b", test.second}, false)
		files.close()
		want := "<nil>"
		if test.same {
			want = fmt.Sprintf("one file is given twice: as shard 0 (%s) and as shard 2 (%s)", test.first, test.second)
		}
		if got := fmt.Sprint(err); got != want {
			t.Errorf("%s and %s: the error is %s, want %s", test.first, test.second, got, want)
		}
	}
}

func TestAJournalInThePlaceOfAMissingShard(t *testing.T) {
	enterLinkedTree(t)
	files, err := openFiles([]string{"a", "dir/sub/missing"}, false)
	defer files.close()
	if err != nil {
		t.Fatal(err)
	}
	for path, want := range map[string]bool{"link/missing": true, "missing": false, "link/other": false} {
		if got := files.wouldCreate(path); got != want {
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
	files := shardFiles{
		{path: "disk", info: modeInfo{mode: fs.ModeDevice}},
		{path: "a", info: modeInfo{}},
		{path: "dir/sub/a", info: modeInfo{}},
		{path: "dir/missing"},
	}
	withDisk, withoutDisk := files.diskTest(), files[1:].diskTest()
	for path, want := range map[string]bool{"missing": true, "dir/missing": true, "link/missing": false} {
		if got := withDisk(path); got != want {
			t.Errorf("%s may be a disk: %v, want %v", path, got, want)
		}
		if withoutDisk(path) {
			t.Errorf("%s may be a disk, in a stripe of files", path)
		}
	}
}
