//go:build !wasm

package main

import (
	"os"
	"path/filepath"
	"testing"
)

func TestAnotherTaskRebuildsAMissingFileMeanwhile(t *testing.T) {
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	dir := t.TempDir()
	paths := []string{filepath.Join(dir, "s0"), filepath.Join(dir, "s1")}
	check(os.WriteFile(paths[0], []byte("firstlast"), 0o666))
	files, err := openStripe(paths, 1)
	check(err)
	defer files.close()

	check(os.WriteFile(paths[1], []byte("first"), 0o666))
	w, err := files.writer(1)
	check(err)
	defer w.abandon()
	check(w.put([]byte("last"), 5))
	check(w.commit(extent{5, 4}))
	if got, err := os.ReadFile(paths[1]); string(got) != "first" {
		t.Errorf("the other task's file holds %q; error %v", got, err)
	}
}
