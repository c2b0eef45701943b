package disk

import "io/fs"

// An ID names a file, a directory or a disk, whatever path leads to it. IDs are equal where [Same]
// is true, so a map finds a repeat among many files without comparing each pair.
type ID struct {
	deviceType fs.FileMode // zero unless number is that of a device
	volume     uint64
	number     uint64
	path       string // only if the system gives no numbers
}

// Identify returns the ID of what os.Stat found at a path.
func Identify(path string, info fs.FileInfo) ID {
	if number, ok := deviceNumber(info); ok {
		return ID{deviceType: info.Mode().Type(), number: number}
	}
	if volume, number, ok := fileNumber(path, info); ok {
		return ID{volume: volume, number: number}
	}
	return ID{path: path}
}
