package par2

// From the untrusted names in a set to paths that may be read and written.

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/rsmend/rsmend/par2/internal/folder"
)

// A pathSet has the paths of a set's files and volumes, whether those exist or not.
type pathSet map[string]bool

func (p pathSet) has(path string) bool { return p[path] }

// pathOf returns the path for a name in a set. Programs on Windows separate with backslashes, so
// those are taken literally only if the set is ours, or such a file exists.
func pathOf(dir *folder.Folder, name string, ours bool) (string, error) {
	if !isSafeName(name) {
		return "", errUnsafeName
	}
	literal := filepath.FromSlash(name)
	separated := withSeparators(name)
	if ours || literal == separated {
		return filepath.Clean(literal), nil
	}
	if _, err := dir.Root.Lstat(literal); err == nil {
		return filepath.Clean(literal), nil
	}
	return filepath.Clean(separated), nil
}

// withSeparators takes both slashes and backslashes for the system's separator.
func withSeparators(name string) string {
	return filepath.FromSlash(strings.ReplaceAll(name, `\`, "/"))
}

// isSafeName reports whether a name stays within the directory, however its backslashes are taken.
func isSafeName(name string) bool {
	path := withSeparators(name)
	if !filepath.IsLocal(path) || strings.ContainsRune(name, 0) {
		return false
	}
	const separator = string(filepath.Separator)
	climbs := strings.Contains(separator+path+separator, separator+".."+separator)
	hasDrive := len(path) > 2 && path[1] == ':' && os.IsPathSeparator(path[2])
	return !climbs && !hasDrive
}

// obstacle returns why a damaged file must not be written, if a link is in its way.
func obstacle(file *folder.Source) error {
	root := file.Folder.Root
	if isLink(root, file.Path) {
		return errLink
	}
	if file.Exists() {
		return nil
	}
	for dir := filepath.Dir(file.Path); dir != "."; dir = filepath.Dir(dir) {
		if _, err := root.Stat(dir); err != nil && isLink(root, dir) {
			return errLinkAbove
		}
	}
	return nil
}

func isLink(root *os.Root, path string) bool {
	info, err := root.Lstat(path)
	return err == nil && info.Mode()&fs.ModeSymlink != 0
}
