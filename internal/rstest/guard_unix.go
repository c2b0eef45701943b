//go:build unix

package rstest

import (
	"os"
	"testing"

	"golang.org/x/sys/unix"
)

// Guarded returns at least n bytes, in whole pages, between two pages that fault
// on any access.
func Guarded(t testing.TB, n int) []byte {
	t.Helper()
	page := os.Getpagesize()
	n = (n + page - 1) / page * page
	all, err := unix.Mmap(-1, 0, n+2*page, unix.PROT_NONE, unix.MAP_ANON|unix.MAP_PRIVATE)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := unix.Munmap(all); err != nil {
			t.Error(err)
		}
	})
	inner := all[page : page+n : page+n]
	if err := unix.Mprotect(inner, unix.PROT_READ|unix.PROT_WRITE); err != nil {
		t.Fatal(err)
	}
	return inner
}

// ReadOnly returns a copy of b that faults if written, and ends at a page that
// faults if read.
func ReadOnly(t testing.TB, b []byte) []byte {
	t.Helper()
	pages := Guarded(t, len(b))
	copied := pages[len(pages)-len(b):]
	copy(copied, b)
	if err := unix.Mprotect(pages, unix.PROT_READ); err != nil {
		t.Fatal(err)
	}
	return copied
}
