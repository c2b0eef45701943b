package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/rsmend/rsmend/internal/disk"
	"github.com/rsmend/rsmend/internal/replace"
)

// An output is where a command's data goes: a fileOutput, an inPlaceOutput, or noOutput.
// Exactly one of Commit and Abandon takes effect, whichever is called first.
type output interface {
	io.Writer
	Commit() error
	Abandon()
}

var (
	errExists   = errors.New("already exists; use --force to replace it")
	errTerminal = errors.New("not writing binary data to a terminal; redirect it, or use -o FILE or --force")
)

func existsError(path string) error { return fmt.Errorf("%s %w", path, errExists) }

func sameFileError(path string) error { return fmt.Errorf("%s is both the input and the output", path) }

// open prepares to write what is made from in, which is nil if the data comes from no file.
// Whatever is there is left alone without force, and the input always.
func (f outputFlags) open(in *input) (output, error) {
	if f.path == "" || f.path == "-" {
		return f.openInPlace(os.Stdout, in)
	}
	cleanUpOnSignal()
	info, err := os.Stat(f.path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return f.createFile(in)
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, fmt.Errorf("%s is a directory", f.path)
	case in.is(info):
		return nil, sameFileError(f.path)
	case isStdout(info):
		return f.openInPlace(os.Stdout, in)
	case disk.Stores(info) && !f.force:
		return nil, existsError(f.path)
	case !info.Mode().IsRegular():
		// Renaming would replace the device or the named pipe itself.
		return f.openDevice(info, in)
	}
	return f.replaceFile(info)
}

func isStdout(info fs.FileInfo) bool {
	stdout, err := os.Stdout.Stat()
	return err == nil && os.SameFile(info, stdout)
}

func (f outputFlags) createFile(in *input) (output, error) {
	_, err := os.Lstat(f.path)
	isDanglingLink := err == nil
	if isDanglingLink && !f.force {
		return nil, existsError(f.path)
	}
	access := replace.Public
	if in != nil && in.isStored() {
		access = in.access() // what is made from a private file is private too
	}
	file, err := replace.CreateFrom(f.path, access)
	return fileOutput{file: file, overwrite: f.force}, err
}

func (f outputFlags) replaceFile(info fs.FileInfo) (output, error) {
	// Replacing the target keeps any symbolic link to it.
	target, err := filepath.EvalSymlinks(f.path)
	if err != nil {
		return nil, err
	}
	file, err := replace.CreateLike(target, replace.AccessOf(target, info))
	return fileOutput{file: file, overwrite: true}, err
}

// openDevice refuses a disk that is in use, even by force.
func (f outputFlags) openDevice(info fs.FileInfo, in *input) (output, error) {
	claim := new(disk.Claim)
	if err := claim.Add(f.path, info); err != nil {
		return nil, err
	}
	file, err := os.OpenFile(f.path, os.O_WRONLY, 0)
	if err != nil {
		claim.Release()
		return nil, err
	}
	out, err := f.openInPlace(file, in)
	if err != nil {
		claim.Release()
		return nil, err
	}
	out.claim = claim
	return out, nil
}

func (f outputFlags) openInPlace(file *os.File, in *input) (inPlaceOutput, error) {
	info, err := file.Stat()
	switch {
	case err != nil:
		return inPlaceOutput{}, err
	case in.is(info):
		return inPlaceOutput{}, sameFileError(in.name)
	case isTerminal(file) && !f.force:
		return inPlaceOutput{}, errTerminal
	}
	isDisk := !info.Mode().IsRegular() && disk.Stores(info) && !isTerminal(file)
	return inPlaceOutput{file: file, isDisk: isDisk}, nil
}

// A fileOutput takes its name when it is complete.
type fileOutput struct {
	file      *replace.File
	overwrite bool // the user has asked to lose whatever has the name
}

func (o fileOutput) Write(p []byte) (int, error) { return o.file.Write(p) }
func (o fileOutput) Abandon()                    { o.file.Abandon() }

func (o fileOutput) Commit() error {
	if !o.overwrite {
		return o.file.Commit()
	}
	_, err := o.file.Replace(replace.Original{Fate: replace.Drop})
	return err
}

// An inPlaceOutput is standard output, a named pipe or a device. Its writes cannot be taken back.
type inPlaceOutput struct {
	file   *os.File
	isDisk bool
	claim  *disk.Claim // nil for standard output
}

func (o inPlaceOutput) Write(p []byte) (int, error) { return o.file.Write(p) }

func (o inPlaceOutput) Commit() error {
	if o.isDisk {
		return o.file.Sync()
	}
	return nil
}

func (o inPlaceOutput) Abandon() {
	if o.claim != nil {
		o.claim.Release()
	}
}

// noOutput is that of a command that only looks.
type noOutput struct{}

func (noOutput) Write(p []byte) (int, error) { return len(p), nil }
func (noOutput) Commit() error               { return nil }
func (noOutput) Abandon()                    {}

// usesStdout reports whether data written to out would mix with a report.
func usesStdout(out output) bool {
	o, ok := out.(inPlaceOutput)
	return ok && o.file == os.Stdout
}
