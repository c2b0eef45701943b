//go:build !unix

package replace

import "os"

func (Access) giveGroup(*os.File) bool { return true }
func (Access) giveOwner(*os.File)      {}
func (Access) sameGroup(Access) bool   { return true }
