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

// An output is where a command's data goes. Exactly one of Commit and Abandon
// takes effect, whichever is called first.
type output interface {
	io.Writer
	Commit() error
	Abandon()
}

// openOutput prepares to write what is made from in to path. An empty path, or
// "-", is standard output. A nil in stands for data that comes from no file.
func openOutput(path string, force bool, in *input) (output, error) {
	if path == "" || path == "-" {
		return openDirect(os.Stdout, force, in)
	}
	cleanUpOnSignal()
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		if _, err := os.Lstat(path); err == nil && !force {
			return nil, existsError(path)
		}
		source := replace.Public
		if in != nil && in.stores() {
			// What is made from a private file is private too.
			source = in.access()
		}
		f, err := replace.CreateFrom(path, source)
		return fileOutput{f, force}, err
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, fmt.Errorf("%s is a directory", path)
	case in != nil && in.is(info):
		return nil, fmt.Errorf("%s is both the input and the output", path)
	case isStdout(info):
		return openDirect(os.Stdout, force, in)
	case disk.Stores(info) && !force:
		return nil, existsError(path)
	case !info.Mode().IsRegular():
		// Renaming would replace the device or the named pipe itself.
		return openDevice(path, info, force, in)
	}
	// Replacing the target keeps any symbolic link to it.
	target, err := filepath.EvalSymlinks(path)
	if err != nil {
		return nil, err
	}
	f, err := replace.CreateLike(target, replace.AccessOf(target, info))
	return fileOutput{f, true}, err
}

// A fileOutput takes its name when it is complete.
type fileOutput struct {
	*replace.File
	force bool // the user has asked to overwrite whatever has the name
}

func (o fileOutput) Commit() error {
	if !o.force {
		return o.File.Commit()
	}
	_, err := o.Replace(replace.Original{Fate: replace.Drop})
	return err
}

var errExists = errors.New("already exists; use --force to replace it")

func existsError(path string) error { return fmt.Errorf("%s %w", path, errExists) }

func isStdout(info fs.FileInfo) bool {
	stdout, err := os.Stdout.Stat()
	return err == nil && os.SameFile(info, stdout)
}

// A direct output is a stream or a device, whose writes cannot be taken back.
type direct struct {
	file  *os.File
	disk  bool
	claim *disk.Claim // nil for standard output
}

// openDevice refuses a disk that is in use, even by force.
func openDevice(path string, info fs.FileInfo, force bool, in *input) (out direct, err error) {
	claim := new(disk.Claim)
	if err := claim.Add(path, info); err != nil {
		return out, err
	}
	f, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err == nil {
		out, err = openDirect(f, force, in)
	}
	if err != nil {
		claim.Release()
	}
	out.claim = claim
	return out, err
}

func openDirect(f *os.File, force bool, in *input) (direct, error) {
	info, err := f.Stat()
	switch {
	case err != nil:
		return direct{}, err
	case in != nil && in.is(info):
		return direct{}, fmt.Errorf("%s is both the input and the output", in.name)
	case isTerminal(f) && !force:
		return direct{}, errors.New("not writing binary data to a terminal; redirect it, or use -o FILE or --force")
	}
	return direct{file: f, disk: !info.Mode().IsRegular() && disk.Stores(info) && !isTerminal(f)}, nil
}

func (d direct) Write(p []byte) (int, error) { return d.file.Write(p) }

func (d direct) Commit() error {
	if d.disk {
		return d.file.Sync()
	}
	return nil
}

func (d direct) Abandon() {
	if d.claim != nil {
		d.claim.Release()
	}
}

// usesStdout reports whether data written to out would mix with a report.
func usesStdout(out output) bool {
	d, ok := out.(direct)
	return ok && d.file == os.Stdout
}
