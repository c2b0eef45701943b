package par2

import (
	"bytes"
	"io"
	"os"
)

// IsVolume reports whether the regular file at path should be taken for part of a set: whether it
// begins as one, or is named ".par2" and does not begin as a stream. Packets further on prove
// nothing, since an archive can hold a set.
func IsVolume(path string) bool {
	_, _, named := parseName(path)
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return named && os.IsNotExist(err) // the other volumes may be there
	}
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = f.Close() }() // only read
	var first header
	_, _ = io.ReadFull(f, first[:]) // what cannot be read does not begin as anything
	const stream = "\x89RSMEND\n"
	return first.recognized() || named && !bytes.HasPrefix(first[:], []byte(stream))
}

// recognized reports whether either fixed part of a header is there.
func (h *header) recognized() bool {
	return bytes.HasPrefix(h[:], []byte(magic)) || bytes.HasPrefix(h[kindAt:], []byte(kindPrefix))
}
