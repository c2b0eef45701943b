package par2

import (
	"bytes"
	"io"
	"os"

	"github.com/rsmend/rsmend/par2/internal/format"
)

// streamMagic begins a stream, which is the other format that the command reads.
const streamMagic = "\x89RSMEND\n"

// IsVolume reports whether the regular file at path should be taken for part of a set: whether it
// begins as one, or is named ".par2" and does not begin as a stream. Packets further on prove
// nothing, since an archive can hold a set.
func IsVolume(path string) bool {
	_, named := format.ParseName(path)
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return named && os.IsNotExist(err) // the other volumes may be there
	}
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = f.Close() }() // only read
	var first format.Header
	_, _ = io.ReadFull(f, first[:]) // what cannot be read does not begin as anything
	if first.Recognized() {
		return true
	}
	return named && !bytes.HasPrefix(first[:], []byte(streamMagic))
}
