// Package par2 protects files where they lie, with PAR2 recovery sets, and repairs them. It is
// what "rsmend protect" runs, and "verify" and "repair" when they are given a set.
//
// A set cuts its files into slices, and holds some recovery slices. Every PAR2 program can
// rebuild as many bad slices as that, and [Repair] does too. But one flipped bit makes a slice
// bad, so scattered rot soon defeats them. Repair then goes on: it decodes each 16-bit column of
// the slices for errors, and succeeds if none has more than half as many as there are recovery
// slices. It also makes use of damaged packets. The sets are ordinary ones, of version 2.0.
//
// A file is replaced only by contents that have its MD5, and the old one is kept. A set is
// untrusted: no name in it leads out of its directory, and it cannot make the package hold more
// than 256 MiB. It can name any file within the directory, though, and ask for large ones.
//
// A set has at most 32,768 slices, of at most 4 GiB, and 65,536 files.
//
// Messages name the options as the command does.
package par2

import (
	"sync"

	"github.com/rsmend/rsmend/internal/gf16"
)

// The limits of a set.
const (
	maxSlices    = 1 << 15
	maxRecovery  = 1<<16 - 1
	maxFiles     = 1 << 16
	maxSliceSize = 1 << 32
	maxName      = 4096
)

var field = sync.OnceValue(func() *gf16.Field { return gf16.Must(0x1100b) })
