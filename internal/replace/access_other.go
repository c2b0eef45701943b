//go:build !unix

package replace

import (
	"io/fs"
	"os"
)

func (Access) giveGroup(*os.File) bool { return true }
func (Access) giveOwner(*os.File)      {}
func (Access) sameGroup(Access) bool   { return true }

// Adopt does nothing where files have no such owner.
func Adopt(*os.Root, string, fs.FileInfo) {}
