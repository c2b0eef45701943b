package par2

// The new files. Each first receives the errors of its bad slices, then has the slices as they
// were found added to those, and takes its name only if it then has the right MD5.

import (
	"crypto/subtle"
	"errors"
	"io/fs"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/rsmend/rsmend/internal/replace"
)

type outputs struct {
	set    *set
	reader *reader
	errors []byte                // a buffer as long as the reader's
	widest func() replace.Access // for a lost file

	byFile map[*file]*replace.File
	awake  *replace.File
	made   []string // directories, the outermost first
}

func (s *set) newOutputs() *outputs {
	return &outputs{set: s, reader: s.newReader(), errors: make([]byte, bufferSize), widest: sync.OnceValue(s.widestAccess), byFile: map[*file]*replace.File{}}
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
		access := replace.Private // until it has that of the file that it replaces
		if f.info == nil {
			access = o.set.lostAccess(f, o.widest())
		}
		made, err := replace.MakeDirsIn(o.set.root, filepath.Dir(f.path), access.DirectoryPerm())
		for _, dir := range made {
			o.made = append(o.made, dir)
			o.set.adopt(dir)
		}
		if err == nil {
			out, err = replace.CreateIn(o.set.root, f.path, access)
		}
		if err != nil {
			return nil, err
		}
		o.byFile[f] = out
	}
	o.awake = out
	return out, nil
}

// spare lets the other files go on if the user may not write in this one's directory.
func spare(f *file, err error) error {
	if !errors.Is(err, fs.ErrPermission) {
		return err
	}
	f.fault = newFailure("written", err)
	return nil
}

func (o *outputs) put(s *slice, from int64, errors []byte) error {
	out, err := o.open(s.file)
	if err == nil {
		_, err = out.WriteAt(errors, s.offset+from)
	}
	return spare(s.file, err)
}

func (o *outputs) complete(f *file) (bool, error) {
	out, err := o.open(f)
	if err != nil {
		return false, spare(f, err)
	}
	correct := func(s *slice, b []byte, from int64) error {
		_, err := readPadded(out, o.errors[:len(b)], s.offset+from)
		subtle.XORBytes(b, b, o.errors)
		return err
	}
	write := func(b []byte, offset int64) error {
		_, err := out.WriteAt(b, offset)
		return err
	}
	return o.set.assemble(f, o.reader, correct, write)
}

// commit gives a file's output its name. A set cannot tell an edit from damage, so whatever had
// that name is kept.
func (o *outputs) commit(f *file) (replace.Backup, error) {
	s, out := o.set, o.byFile[f]
	o.reader.close() // Windows will not replace an open file
	o.awake = nil
	if f.info == nil {
		return replace.Backup{}, s.restore(out, f.path)
	}
	if err := out.Resemble(replace.AccessOf(s.shown(f.path), f.info)); err != nil {
		return replace.Backup{}, err
	}
	return out.Replace(replace.Original{Info: f.info, Unedited: !f.info.ModTime().After(s.written()), Reserved: s.hasPath})
}

// written returns when the oldest volume was.
func (s *set) written() (t time.Time) {
	for _, v := range s.volumes {
		if v.info != nil && (t.IsZero() || v.info.ModTime().Before(t)) {
			t = v.info.ModTime()
		}
	}
	return t
}

// hasPath reports whether a path is that of one of the set's files or volumes, which may be missing.
func (s *set) hasPath(path string) bool { return s.paths[path] }

// close removes what has not been committed.
func (o *outputs) close() {
	o.reader.close()
	for _, out := range o.byFile {
		out.Abandon()
	}
	for _, dir := range slices.Backward(o.made) {
		_ = o.set.root.Remove(dir) // which fails if it is in use
	}
}
