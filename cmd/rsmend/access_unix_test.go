//go:build unix

package main

import (
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func TestNewFilesKeepTheOwner(t *testing.T) {
	const (
		uid  = 1234
		gid  = 5678
		perm = 0o660
	)
	dir := t.TempDir()
	replaced := filepath.Join(dir, "out")
	sibling := filepath.Join(dir, "s0")
	rebuilt := filepath.Join(dir, "s1")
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
		text, exit := runInProcess("", args...)
		if exit != exitOK {
			t.Fatalf("%s: want status %d, got %d and\n%s", args[0], exitOK, exit, text)
		}
		var got syscall.Stat_t
		if err := syscall.Stat(path, &got); err != nil {
			t.Fatal(err)
		}
		if got.Uid != uid || got.Gid != gid {
			t.Errorf("%s left the owner %d:%d, want %d:%d", args[0], got.Uid, got.Gid, uid, gid)
		}
		if got.Mode&0o777 != perm {
			t.Errorf("%s left the mode %o, want %o", args[0], got.Mode&0o777, perm)
		}
	}
}
