package replace

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"syscall"
	"testing"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestAPathTakenMeanwhileIsKept(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out")
	f, err := CreateFrom(path, Public)
	check(t, err)
	check(t, os.WriteFile(path, []byte("first"), 0o666))
	if err := f.Commit(); !errors.Is(err, fs.ErrExist) {
		t.Errorf("Commit gave %v", err)
	}
	got, _ := os.ReadFile(path)
	if left, _ := os.ReadDir(filepath.Dir(path)); string(got) != "first" || len(left) != 1 {
		t.Errorf("the file holds %q, among %v; want \"first\", alone", got, left)
	}
}

func TestAFailedSyncOfTheDirectory(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("directories are not synced")
	}
	defer func() { syncFile = (*os.File).Sync }()
	for errno, fails := range map[syscall.Errno]bool{syscall.EIO: true, syscall.ENOSPC: true, syscall.EINVAL: false} {
		syncFile = func(*os.File) error { return &fs.PathError{Op: "sync", Err: errno} }
		f, err := CreateFrom(filepath.Join(t.TempDir(), "out"), Public)
		check(t, err)
		if err := f.Commit(); errors.Is(err, errno) != fails {
			t.Errorf("%v: Commit gave %v", errno, err)
		}
	}
}

func TestNewDirectoriesAreSynced(t *testing.T) {
	defer func() { syncFile = (*os.File).Sync }()
	var synced []string
	syncFile = func(dir *os.File) error {
		synced = append(synced, filepath.Clean(dir.Name()))
		return nil
	}
	top := t.TempDir()
	check(t, MakeDirs(filepath.Join(top, "a", "b"), 0o700))
	if want := []string{top, filepath.Join(top, "a")}; !slices.Equal(synced, want) {
		t.Errorf("synced %q, want %q", synced, want)
	}
}
