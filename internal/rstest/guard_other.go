//go:build !unix

package rstest

import "testing"

// Guarded skips the test: it needs mmap.
func Guarded(t testing.TB, _ int) []byte {
	t.Skip("guard pages need mmap")
	return nil
}

// ReadOnly skips the test: it needs mmap.
func ReadOnly(t testing.TB, b []byte) []byte { return Guarded(t, len(b)) }
