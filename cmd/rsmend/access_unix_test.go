//go:build unix

package main

import (
	"io"
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func TestNewFilesKeepTheOwner(t *testing.T) {
	const uid, gid, perm = 1234, 5678, 0o660
	dir := t.TempDir()
	replaced, sibling, rebuilt := filepath.Join(dir, "out"), filepath.Join(dir, "s0"), filepath.Join(dir, "s1")
	for _, path := range []string{replaced, sibling} {
		if err := os.WriteFile(path, []byte("data"), perm); err != nil {
			t.Fatal(err)
		}
		if err := os.Chown(path, uid, gid); err != nil {
			t.Skipf("cannot give a file away: %v", err)
		}
		if err := os.Chmod(path, perm); err != nil {
			t.Fatal(err)
		}
	}
	for path, args := range map[string][]string{
		replaced: {"encode", sibling, "--force", "-o", replaced},
		rebuilt:  {"scrub", "--data", "1", "--parity", "1", "--repair", "--no-undo", sibling, rebuilt},
	} {
		root := newRootCommand()
		root.SetOut(io.Discard)
		root.SetArgs(args)
		if err := root.Execute(); err != nil {
			t.Fatal(err)
		}
		var got syscall.Stat_t
		if err := syscall.Stat(path, &got); err != nil || got.Uid != uid || got.Gid != gid || got.Mode&0o777 != perm {
			t.Errorf("%s left owner %d:%d and mode %o; error %v", args[0], got.Uid, got.Gid, got.Mode, err)
		}
	}
}
