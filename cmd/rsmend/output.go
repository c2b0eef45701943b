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
		if in != nil && in.stores() {
			// What is made from a private file is private too.
			return replace.CreateFrom(path, in.access(), force)
		}
		return replace.Create(path, force)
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
		f, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return nil, err
		}
		return openDirect(f, force, in)
	}
	// Replacing the target keeps any symbolic link to it.
	target, err := filepath.EvalSymlinks(path)
	if err != nil {
		return nil, err
	}
	return replace.CreateLike(target, replace.AccessOf(target, info), true)
}

var errExists = errors.New("already exists; use --force to replace it")

func existsError(path string) error { return fmt.Errorf("%s %w", path, errExists) }

func isStdout(info fs.FileInfo) bool {
	stdout, err := os.Stdout.Stat()
	return err == nil && os.SameFile(info, stdout)
}

// A direct output is a stream or a device, whose writes cannot be taken back.
type direct struct {
	file *os.File
	disk bool
}

func openDirect(f *os.File, force bool, in *input) (output, error) {
	info, err := f.Stat()
	switch {
	case err != nil:
		return nil, err
	case in != nil && in.is(info):
		return nil, fmt.Errorf("%s is both the input and the output", in.name)
	case isTerminal(f) && !force:
		return nil, errors.New("not writing binary data to a terminal; redirect it, or use -o FILE or --force")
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

func (d direct) Abandon() {}

// usesStdout reports whether data written to out would mix with a report.
func usesStdout(out output) bool {
	d, ok := out.(direct)
	return ok && d.file == os.Stdout
}
