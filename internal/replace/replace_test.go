package replace

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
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
	f, err := Create(path, false)
	check(t, err)
	check(t, os.WriteFile(path, []byte("first"), 0o666))
	if err := f.Commit(); !errors.Is(err, fs.ErrExist) {
		t.Errorf("Commit gave %v", err)
	}
	got, _ := os.ReadFile(path)
	if left, _ := os.ReadDir(filepath.Dir(path)); string(got) != "first" || len(left) != 1 {
		t.Errorf("the file holds %q, among %v", got, left)
	}
}

func TestAFailedSyncOfTheDirectory(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("directories are not synced")
	}
	defer func() { syncFile = (*os.File).Sync }()
	for errno, fails := range map[syscall.Errno]bool{syscall.EIO: true, syscall.ENOSPC: true, syscall.EINVAL: false} {
		syncFile = func(*os.File) error { return &fs.PathError{Op: "sync", Err: errno} }
		f, err := Create(filepath.Join(t.TempDir(), "out"), false)
		check(t, err)
		if err := f.Commit(); errors.Is(err, errno) != fails {
			t.Errorf("%v: Commit gave %v", errno, err)
		}
	}
}
