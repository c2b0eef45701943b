package par2

// Finding the files for a new set.

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/rsmend/rsmend/internal/option"
	"github.com/rsmend/rsmend/par2/internal/folder"
	"github.com/rsmend/rsmend/par2/internal/format"
	"github.com/rsmend/rsmend/par2/internal/progress"
)

// gather returns the regular files that are named, or lie under the named directories, in the
// order of a set. It leaves out the old volumes, and returns the special files that it skipped.
func gather(j *job, names, oldVolumes []string) (members []member, skipped []string, err error) {
	g := gatherer{dir: j.dir, meter: j.meter, seen: pathSet{}}
	defer g.reader.Close()
	for _, name := range oldVolumes {
		g.seen[name] = true
	}
	for _, name := range names {
		top, err := within(j.dir.Root.Name(), name)
		if err != nil {
			return nil, nil, err
		}
		if err := g.addTree(top); err != nil {
			return nil, nil, err
		}
	}
	slices.SortFunc(g.members, func(a, b member) int { return format.CompareFiles(a.description, b.description) })
	return g.members, g.skipped, nil
}

// within returns a path as seen from the set's directory. It follows the links in the directories
// of both, but not one that is the file itself.
func within(setDir, path string) (string, error) {
	info, err := os.Stat(path)
	if err != nil {
		return "", err
	}
	dir, name := filepath.Split(path)
	if info.IsDir() {
		dir = path
		name = ""
	}
	realSetDir, err := realPath(setDir)
	if err != nil {
		return "", err
	}
	realDir, err := realPath(dir)
	if err != nil {
		return "", err
	}
	inside, err := filepath.Rel(realSetDir, filepath.Join(realDir, name))
	if err != nil || !filepath.IsLocal(inside) {
		const text = "%s is not within the set's directory, %s; use %s to put the set above it"
		return "", option.Errorf(text, path, setDir, option.SetPath)
	}
	return inside, nil
}

func realPath(path string) (string, error) {
	absolute, err := filepath.Abs(path)
	if err != nil {
		return "", err
	}
	return filepath.EvalSymlinks(absolute)
}

// A gatherer collects files, each once however often it is named.
type gatherer struct {
	dir    *folder.Folder
	meter  *progress.Meter
	reader folder.Reader

	seen    pathSet
	members []member
	skipped []string
}

// addTree adds a file, or all that is under a directory. It follows no link.
func (g *gatherer) addTree(top string) error {
	info, err := g.dir.Root.Lstat(top)
	if err != nil {
		return err
	}
	if !info.IsDir() {
		return g.add(top, info.Mode())
	}
	return g.dir.Walk(top, func(path string, e fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case e.IsDir():
			return g.meter.Err()
		}
		return g.add(path, e.Type())
	})
}

// add reads only the head of a file, which is enough to give it its ID and its place in the set.
func (g *gatherer) add(path string, mode fs.FileMode) error {
	if g.seen.has(path) {
		return nil
	}
	g.seen[path] = true
	name := filepath.ToSlash(path)
	switch {
	case !mode.IsRegular():
		g.skipped = append(g.skipped, name)
		return nil
	case !isSafeName(name) || len(name) > format.MaxName:
		return fmt.Errorf("%s: a set cannot hold this name safely", g.dir.Shown(path))
	case len(g.members) == format.MaxFiles:
		return fmt.Errorf("a set holds at most %d files; make several, or use tar", format.MaxFiles)
	}
	source, err := g.dir.Stat(path)
	if err != nil {
		return err
	}
	headSum, err := g.reader.MD5(source.Head(format.HeadSize))
	if err != nil {
		return err
	}
	g.members = append(g.members, member{format.NewFileDesc(name, source.Size, headSum), &source})
	return nil
}
