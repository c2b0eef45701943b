package memory

import "golang.org/x/sys/unix"

// The advice may be refused, as it is if b does not start on a page.
func adviseHuge(b []byte) { _ = unix.Madvise(b, unix.MADV_HUGEPAGE) }
