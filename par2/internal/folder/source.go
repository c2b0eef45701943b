package folder

import (
	"errors"
	"fmt"
	"io/fs"
)

// A Source is a path in a folder, and the regular file that it had when it was looked at. Sources
// are told apart by their addresses.
type Source struct {
	Folder *Folder
	Path   string
	Size   int64       // 0 if there was no file
	Info   fs.FileInfo // nil if there was no file
}

// ErrNotRegular reports a directory, a device or the like. To open a pipe would wait for ever.
var ErrNotRegular = errors.New("it is not a regular file")

// Absent returns a source for a path, with no file.
func (d *Folder) Absent(path string) Source { return Source{Folder: d, Path: path} }

// Stat looks at a path. It is no error if nothing is there. With an error, the source is Absent.
func (d *Folder) Stat(path string) (Source, error) {
	info, err := d.Root.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return d.Absent(path), nil
	case err != nil:
		return d.Absent(path), err
	case !info.Mode().IsRegular():
		return d.Absent(path), ErrNotRegular
	}
	return Source{Folder: d, Path: path, Size: info.Size(), Info: info}, nil
}

// Exists reports whether there was a file.
func (s *Source) Exists() bool { return s.Info != nil }

// Shown returns the path as the user would give it.
func (s *Source) Shown() string { return s.Folder.Shown(s.Path) }

// CheckReadable returns the error of opening the file.
func (s *Source) CheckReadable() error {
	var r Reader
	defer r.Close()
	return r.Open(s)
}

// CheckUnchanged returns an error unless the file has the size and the time that it had.
func (s *Source) CheckUnchanged() error {
	now, err := s.Folder.Stat(s.Path)
	if err != nil {
		return err
	}
	if !s.same(&now) {
		return fmt.Errorf("%s changed meanwhile", s.Shown())
	}
	return nil
}

func (s *Source) same(other *Source) bool {
	if !s.Exists() || !other.Exists() {
		return s.Exists() == other.Exists()
	}
	return s.Size == other.Size && s.Info.ModTime().Equal(other.Info.ModTime())
}

// A Section is some bytes of a source. Those past its end are zeros, and so are all if there is
// no Source.
type Section struct {
	Source         *Source
	Offset, Length int64
}

// Section returns so many bytes from an offset on.
func (s *Source) Section(offset, length int64) Section {
	return Section{Source: s, Offset: offset, Length: length}
}

// Head returns the first bytes of the file: so many, or all that it has.
func (s *Source) Head(length int64) Section { return s.Section(0, min(length, s.Size)) }

// End returns the offset after the section.
func (s Section) End() int64 { return s.Offset + s.Length }

// Inside reports whether the source has all of the section.
func (s Section) Inside() bool { return s.Offset >= 0 && s.End() <= s.Source.Size }
