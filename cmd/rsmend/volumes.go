package main

// Telling which of the files that the user names are volumes of PAR2 sets, and of which.

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/spf13/cobra"

	"github.com/rsmend/rsmend/internal/words"
	"github.com/rsmend/rsmend/par2"
	"github.com/rsmend/rsmend/stream"
)

// A setFunc does something to the set that has a volume at path. It returns the paths of all the
// volumes that it found, even with an error.
type setFunc func(path string) (volumes []string, err error)

// eachSetOrStream is eachFile for paths that may be volumes. It takes each set once, however many of
// its volumes are named, as they all are by *.par2.
func eachSetOrStream(cmd *cobra.Command, paths []string, onSet setFunc, onStream func(path string) error) error {
	done := volumePaths{}
	return eachFile(cmd, paths, func(path string) error {
		switch {
		case done.has(path):
			return nil
		case !isVolume(path):
			err := onStream(path)
			return suggestSet(err, path, paths)
		case isSuperseded(path, paths):
			complain(cmd.ErrOrStderr(), path+": passed over, as a volume that was set aside; name it alone to use it")
			return nil
		}
		volumes, err := onSet(path)
		done.add(volumes...)
		return err
	})
}

// suggestSet adds advice to the error about a file that was taken for a stream, if it seems to be
// protected by a set that was not named.
func suggestSet(err error, path string, named []string) error {
	if err == nil || isSilent(err) {
		return err
	}
	set := usualSetPath(path)
	if slices.Contains(named, set) {
		return err
	}
	if _, statErr := os.Stat(set); statErr != nil {
		return err
	}
	return fmt.Errorf("%w; to use the PAR2 set beside it, name %s", err, words.ShellQuote(set))
}

// usualSetPath returns where protect puts the set of one file or directory.
func usualSetPath(path string) string { return filepath.Clean(path) + ".par2" }

// besideSet returns the path of a name in the set that has a volume at path.
func besideSet(path, name string) string {
	return filepath.Join(filepath.Dir(path), filepath.FromSlash(name))
}

// volumePaths is a set of paths, in their clean form.
type volumePaths map[string]bool

func (v volumePaths) has(path string) bool { return v[filepath.Clean(path)] }

func (v volumePaths) add(paths ...string) {
	for _, path := range paths {
		v[filepath.Clean(path)] = true
	}
}

// isVolume prefers to take a file for a stream: one whose first block decodes is a stream,
// whatever its name and whatever has befallen its first bytes.
func isVolume(path string) bool { return par2.IsVolume(path) && !startsAsStream(path) }

// startsAsStream is false for a file that cannot be opened. The set's other volumes may be there.
func startsAsStream(path string) bool {
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = f.Close() }() // only read
	r, err := stream.NewReader(f)
	if err != nil {
		return false
	}
	_, err = r.Read(make([]byte, 1))
	return err == nil || errors.Is(err, io.EOF)
}

// isSuperseded reports whether path is the backup of a volume, and a current volume of that set is
// named too. The backup may be of an old set, which a glob should not bring back to life.
func isSuperseded(path string, named []string) bool {
	name, ok := parseVolumeName(path)
	if !ok || !name.isBackup {
		return false
	}
	return slices.ContainsFunc(named, func(otherPath string) bool {
		other, ok := parseVolumeName(otherPath)
		return ok && other.set == name.set && !other.isBackup
	})
}

// A volumeName is what a path such as dir/photos.vol03+4.par2.1 says.
type volumeName struct {
	set      string // dir/photos
	isBackup bool   // it has numbers after .par2
}

var volumeSyntax = regexp.MustCompile(`(?is)^(.*?)(?:\.vol\d+[-+]\d+)?\.par2((?:\.\d+)*)$`)

func parseVolumeName(path string) (name volumeName, ok bool) {
	groups := volumeSyntax.FindStringSubmatch(filepath.Clean(path))
	if groups == nil {
		return name, false
	}
	return volumeName{set: groups[1], isBackup: groups[2] != ""}, true
}
