package par2

import (
	"crypto/subtle"
	"errors"
	"io/fs"
	"path/filepath"
	"slices"
	"sync"

	"github.com/rsmend/rsmend/internal/replace"
	"github.com/rsmend/rsmend/par2/internal/folder"
	"github.com/rsmend/rsmend/par2/internal/progress"
	"github.com/rsmend/rsmend/par2/internal/search"
)

// outputs are the sink of Repair: a new file, under a temporary name, for each damaged one.
//
// The errors may be too many for memory, so each goes to its own offset of the new file, where the
// rest is still zeros. Then complete adds the slices to them, in place. The file takes its name
// only if it then has the right MD5.
type outputs struct {
	meter    *progress.Meter
	volumes  volumeList
	reserved pathSet               // names that no backup may take
	widest   func() replace.Access // for a lost file; it is found once, if it is needed

	reader folder.Reader
	errors []byte // a buffer as long as the reader's

	byFile  map[*search.Target]*replace.File
	current *replace.File   // the only one that may be open, or nil
	made    []folder.Source // the directories that were made for lost files, the outermost first
}

func newOutputs(meter *progress.Meter, volumes volumeList, files *protectedFiles) *outputs {
	return &outputs{
		meter:    meter,
		volumes:  volumes,
		reserved: files.paths,
		widest:   sync.OnceValue(func() replace.Access { return setAccess(files.members(), volumes) }),
		errors:   make([]byte, folder.BufferSize),
		byFile:   map[*search.Target]*replace.File{},
	}
}

func (o *outputs) stage() string { return "write" }

// open returns the output of a file, and lets the last one rest.
func (o *outputs) open(f *search.Target) (*replace.File, error) {
	out := o.byFile[f]
	if o.current != nil && o.current != out {
		if err := o.current.Rest(); err != nil {
			return nil, err
		}
	}
	if out == nil {
		var err error
		out, err = o.create(f)
		if err != nil {
			return nil, err
		}
		o.byFile[f] = out
	}
	o.current = out
	return out, nil
}

func (o *outputs) create(f *search.Target) (*replace.File, error) {
	access := replace.Private // until it has that of the file that it replaces
	if !f.Source.Exists() {
		access = lostFileAccess(f, o.widest())
	}
	dir := f.Source.Folder
	made, err := replace.MakeDirsIn(dir.Root, filepath.Dir(f.Source.Path), access.DirectoryPerm())
	for _, path := range made { // even with an error, there may be some
		o.made = append(o.made, dir.Absent(path))
		o.volumes.adopt(dir, path)
	}
	if err != nil {
		return nil, err
	}
	return replace.CreateIn(dir.Root, f.Source.Path, access)
}

// faultIfDenied lets the other files go on if the user may not write this one: it makes such an
// error the file's fault. It returns any other.
func faultIfDenied(f *search.Target, err error) error {
	if !errors.Is(err, fs.ErrPermission) {
		return err
	}
	f.Fault = folder.WriteFailure(err)
	return nil
}

func (o *outputs) put(s *search.Slice, offset int64, errors []byte) error {
	out, err := o.open(s.Target)
	if err == nil {
		_, err = out.WriteAt(errors, s.Offset+offset)
	}
	return faultIfDenied(s.Target, err)
}

func (o *outputs) complete(f *search.Target) (bool, error) {
	if _, err := o.open(f); err != nil {
		return false, faultIfDenied(f, err)
	}
	return assemble(f, o, &o.reader, o.meter)
}

// correct reads back the errors that put wrote to the current output.
func (o *outputs) correct(s *search.Slice, b []byte, offset int64) error {
	errors := o.errors[:len(b)]
	if _, err := folder.ReadPadded(o.current, errors, s.Offset+offset); err != nil {
		return err
	}
	subtle.XORBytes(b, b, errors)
	return nil
}

func (o *outputs) write(b []byte, offset int64) error {
	_, err := o.current.WriteAt(b, offset)
	return err
}

// commit also gives f its new source, from which volumes may then be mended.
func (o *outputs) commit(f *search.Target, entry *File) {
	o.reader.Close() // Windows will not replace an open file
	o.current = nil
	kept, err := o.giveName(o.byFile[f], &f.Source)
	if err == nil {
		f.Source, err = f.Source.Folder.Stat(f.Source.Path)
	}
	f.Intact = err == nil
	entry.replaced(kept, err)
}

// giveName keeps whatever had the name, since a set cannot tell an edit from damage.
func (o *outputs) giveName(out *replace.File, old *folder.Source) (replace.Backup, error) {
	if !old.Exists() {
		return replace.Backup{}, o.volumes.restore(out, old)
	}
	if err := out.Resemble(accessOf(old)); err != nil {
		return replace.Backup{}, err
	}
	return out.Replace(replace.Original{
		Info:     old.Info,
		Fate:     replace.Keep,
		Unedited: !old.Info.ModTime().After(o.volumes.written()),
		Reserved: o.reserved.has,
	})
}

func (o *outputs) close() {
	o.reader.Close()
	for _, out := range o.byFile {
		out.Abandon()
	}
	for _, dir := range slices.Backward(o.made) {
		_ = dir.Folder.Root.Remove(dir.Path) // which fails if it is in use
	}
}
