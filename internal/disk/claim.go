package disk

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"runtime"
	"syscall"
	"time"
)

// ErrInUse reports a disk that is mounted, or that belongs to an array or to another program.
var ErrInUse = errors.New("is mounted or in use, so it is not written to")

// A Claim keeps a disk from being mounted. The zero Claim holds nothing.
type Claim struct{ file *os.File }

// Another program's claim may last only a moment, as when it just looks, so a busy disk is
// tried for half a second.
const (
	claimTries = 25
	claimPause = 20 * time.Millisecond
)

// NewClaim is for whatever is about to be written in place. It fails if that is a disk in use.
// Only Linux needs it: the others refuse to open such a disk for writing.
func NewClaim(path string, info fs.FileInfo) (Claim, error) {
	if info.Mode().Type() != fs.ModeDevice || runtime.GOOS != "linux" {
		return Claim{}, nil
	}
	for range claimTries {
		f, err := os.OpenFile(path, os.O_RDONLY|os.O_EXCL, 0)
		if !errors.Is(err, syscall.EBUSY) {
			return Claim{f}, err
		}
		time.Sleep(claimPause)
	}
	return Claim{}, fmt.Errorf("%s %w", path, ErrInUse)
}

// Release may be called more than once.
func (c Claim) Release() { _ = c.file.Close() } // only opened, or nil
