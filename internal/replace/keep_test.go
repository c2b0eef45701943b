package replace

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/rsmend/rsmend/internal/rstest"
)

// start writes an original, and a file to replace it with.
func start(t *testing.T, old, new []byte) (f *File, path string, info fs.FileInfo) {
	path = filepath.Join(t.TempDir(), "file")
	check(t, os.WriteFile(path, old, 0o666))
	info, err := os.Stat(path)
	check(t, err)
	f, err = CreateFrom(path, Public)
	check(t, err)
	_, err = f.Write(new)
	check(t, err)
	return f, path, info
}

func wantFile(t *testing.T, path string, want []byte) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || !bytes.Equal(got, want) {
		t.Errorf("%s has %d bytes, with error %v; want another %d", filepath.Base(path), len(got), err, len(want))
	}
}

func TestFates(t *testing.T) {
	const size = 2*compareStep + 100
	right, other := rstest.NewRand(1).Bytes(size), rstest.NewRand(2).Bytes(size)
	rotten := slices.Concat(right[:1000], other[:100], right[1100:])
	damage := Original{Fate: DropIfDamage, Damage: 100}
	for name, c := range map[string]struct {
		old      []byte
		original Original
		kept     bool
	}{
		"nothing is said":       {right, Original{}, true},
		"nor of an empty file":  {nil, Original{}, true},
		"the user said so":      {other, Original{Fate: Drop}, false},
		"rot":                   {rotten, damage, false},
		"more than was found":   {rotten, Original{Fate: DropIfDamage, Damage: 50}, true},
		"truncated":             {right[:size-5], damage, false},
		"a deletion":            {slices.Concat(right[:compareStep+1], right[compareStep+9:]), damage, false},
		"blank":                 {make([]byte, size), Original{Fate: DropIfDamage, Damage: size}, false},
		"another of its size":   {other, Original{Fate: DropIfDamage, Damage: size}, true},
		"longer":                {slices.Concat(right, other[:1]), damage, true},
		"shorter, with its own": {slices.Concat(right[:1000], other[:10]), damage, true},
		"inserted and deleted":  {slices.Concat(right[:1000], other[:10], right[1000:9000], right[9010:]), damage, true},
	} {
		t.Run(name, func(t *testing.T) {
			f, path, info := start(t, c.old, right)
			c.original.Info = info
			backup, err := f.Replace(c.original)
			check(t, err)
			wantFile(t, path, right)
			if got := backup.Path != ""; got != c.kept {
				t.Fatalf("kept: %v, want %v", got, c.kept)
			}
			if c.kept {
				wantFile(t, path+".1", c.old)
			}
			check(t, backup.Purge())
			if left, _ := os.ReadDir(filepath.Dir(path)); len(left) != 1 {
				t.Errorf("after the purge there is %v, want one file", left)
			}
		})
	}
}

func TestABackupTakesAFreeName(t *testing.T) {
	f, path, info := start(t, []byte("old"), []byte("new"))
	check(t, os.WriteFile(path+".1", []byte("older"), 0o666))
	backup, err := f.Replace(Original{Info: info, Reserved: func(name string) bool { return name == path+".2" }})
	check(t, err)
	wantFile(t, path+".1", []byte("older"))
	wantFile(t, path+".3", []byte("old"))

	check(t, os.Rename(path+".1", path+".3"))
	if backup.Purge() == nil {
		t.Error("Purge succeeded, want it to refuse another file under the backup's name")
	}
	wantFile(t, path+".3", []byte("older"))
}

func TestAnOriginalThatChangedStays(t *testing.T) {
	f, path, info := start(t, []byte("old"), []byte("new"))
	check(t, os.WriteFile(path, []byte("an edit"), 0o666))
	if _, err := f.Replace(Original{Info: info, Fate: Drop}); err == nil {
		t.Error("Replace succeeded, want it to refuse a file that has changed")
	}
	wantFile(t, path, []byte("an edit"))
}

// linkless is a file system such as FAT, on which a temporary file may fail to be renamed.
type linkless struct {
	anywhere
	failing string
}

func (linkless) Link(string, string) error { return errors.ErrUnsupported }

func (l linkless) Rename(from, to string) error {
	if from == l.failing {
		return fs.ErrPermission
	}
	return os.Rename(from, to)
}

func TestWithoutLinks(t *testing.T) {
	f, path, info := start(t, []byte("old"), []byte("new"))
	check(t, os.WriteFile(path+".1", []byte("older"), 0o666))
	f.dir = linkless{}
	_, err := f.Replace(Original{Info: info})
	check(t, err)
	wantFile(t, path, []byte("new"))
	wantFile(t, path+".1", []byte("older"))
	wantFile(t, path+".2", []byte("old"))

	f, path, info = start(t, []byte("old"), []byte("new"))
	f.dir = linkless{failing: f.temporary}
	if backup, err := f.Replace(Original{Info: info}); err == nil || backup.Path != "" {
		t.Errorf("a failed rename gave the backup %q and error %v, want an error and no backup", backup.Path, err)
	}
	wantFile(t, path, []byte("old"))
}
