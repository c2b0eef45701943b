package par2

import (
	"bytes"
	"io"
	"os"
)

// IsVolume reports whether the regular file at path should be taken for part of a set. It is if it
// begins as one. If its start is damaged, it needs the suffix ".par2", or two more packets
// among its first 64 KiB and no sign of being a stream.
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
	head := make([]byte, 64<<10)
	n, _ := io.ReadFull(f, head)
	const stream = "\x89RSMEND\n"
	switch head = head[:n]; {
	case bytes.HasPrefix(head, []byte(magic)):
		return true
	case named:
		return !bytes.HasPrefix(head, []byte(stream))
	}
	return bytes.Count(head, []byte(magic)) >= 2 && !bytes.Contains(head, []byte(stream))
}
