package par2

// The new files. Each first receives the errors of its bad slices, then has the slices as they
// were found added to those, and takes its name only if it then has the right MD5.

import (
	"crypto/md5"
	"crypto/subtle"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rsmend/rsmend/internal/replace"
)

type outputs struct {
	set    *set
	byFile map[*file]*replace.File
	awake  *replace.File
	made   []string // directories, the outermost first
}

// open returns the output of a file, and lets the last one rest.
func (o *outputs) open(f *file) (*replace.File, error) {
	out := o.byFile[f]
	if out != o.awake && o.awake != nil {
		if err := o.awake.Rest(); err != nil {
			return nil, err
		}
	}
	if out == nil {
		perm := fs.FileMode(0o600) // until it has that of the file that it replaces
		if f.info == nil {
			perm = 0o666
		}
		err := o.makeDir(filepath.Dir(f.path))
		if err == nil {
			out, err = replace.CreateIn(o.set.root, f.path, perm, f.info != nil)
		}
		if err != nil {
			return nil, err
		}
		o.byFile[f] = out
	}
	o.awake = out
	return out, nil
}

func (o *outputs) makeDir(dir string) error {
	if _, err := o.set.root.Stat(dir); !errors.Is(err, fs.ErrNotExist) || dir == "." {
		return err
	}
	err := o.makeDir(filepath.Dir(dir))
	if err == nil {
		err = o.set.root.Mkdir(dir, 0o777)
	}
	if err == nil {
		o.made = append(o.made, dir)
	}
	return err
}

// spare gives a file the fault of its directory, if the user may not write there or something
// else has its name, so that the others go on.
func spare(f *file, err error) error {
	switch {
	case errors.Is(err, fs.ErrPermission):
		f.fault = fs.ErrPermission
	case errors.Is(err, fs.ErrExist):
		f.fault = errors.New("something else has the name of its directory")
	default:
		return err
	}
	return nil
}

// put takes the errors of a slice from an offset on. Those past its end are ignored.
func (o *outputs) put(s *slice, from int64, errors []byte) error {
	if s.file.fault != nil || from >= s.length {
		return nil
	}
	out, err := o.open(s.file)
	if err == nil {
		_, err = out.WriteAt(errors[:min(int64(len(errors)), s.length-from)], s.offset+from)
	}
	return spare(s.file, err)
}

// complete writes the rest of a file, and reports whether it is right.
func (o *outputs) complete(f *file, r *reader, errors []byte) (bool, error) {
	out, err := o.open(f)
	if err != nil {
		return false, spare(f, err)
	}
	sum := md5.New()
	for i := range f.slices {
		s := &f.slices[i]
		at := s.offset
		if err := r.each(s.best(), s.length, r.buffer, func(b []byte) (err error) {
			if !s.content.found {
				if _, err := readPadded(out, errors[:len(b)], at); err != nil {
					return err
				}
				subtle.XORBytes(b, b, errors)
			}
			if _, err = out.WriteAt(b, at); err != nil {
				return err
			}
			_, _ = sum.Write(b) // a hash never fails
			at += int64(len(b))
			return o.set.meter.add(int64(len(b)))
		}); err != nil {
			return false, err
		}
	}
	return digest(sum.Sum(nil)) == f.sum, nil
}

// longestStem leaves room for a number in a name of 255 bytes.
const longestStem = 244

// commit gives a file's output its name. It can keep the old file, under the name that it returns.
func (o *outputs) commit(f *file, keep bool) (backup string, err error) {
	out, root := o.byFile[f], o.set.root
	if err := f.unchanged(root); err != nil {
		return "", err
	}
	if f.info != nil {
		if err := out.Resemble(replace.AccessOf(o.set.shown(f.path), f.info)); err != nil {
			return "", err
		}
	}
	dir, base := filepath.Split(f.path)
	if len(base) > longestStem {
		base = strings.ToValidUTF8(base[:longestStem], "")
	}
	for n := 1; keep && backup == ""; n++ {
		name := fmt.Sprintf("%s%s.%d", dir, base, n)
		if _, err := root.Lstat(name); err == nil || slices.ContainsFunc(o.set.files, func(g *file) bool { return g.path == name }) {
			continue
		}
		// Some file systems have no links. The name is then free for a moment.
		if root.Link(f.path, name) != nil {
			if err := root.Rename(f.path, name); err != nil {
				return "", fmt.Errorf("cannot keep the old %s: %w", o.set.shown(f.path), err)
			}
		}
		backup = name
	}
	o.awake = nil
	return backup, out.Commit()
}

// abandon removes what has not been committed.
func (o *outputs) abandon() {
	for _, out := range o.byFile {
		out.Abandon()
	}
	for _, dir := range slices.Backward(o.made) {
		_ = o.set.root.Remove(dir) // which fails if it is in use
	}
}
