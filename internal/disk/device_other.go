//go:build !unix

package disk

import "io/fs"

func deviceNumber(fs.FileInfo) (number uint64, ok bool) { return 0, false }
