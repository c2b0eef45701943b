package main

import (
	"fmt"
	"io"
	"io/fs"
	"os"

	"golang.org/x/term"

	"github.com/rsmend/rsmend/internal/disk"
	"github.com/rsmend/rsmend/internal/replace"
)

// An input is the file that a command reads, or its standard input.
type input struct {
	file *os.File
	name string
	info fs.FileInfo

	reader io.ReadSeeker // the file, or direct
	direct *disk.Direct  // nil unless that is asked for, and the input is a file or a disk with a name
}

// openInput opens the file named in args. With none, or "-", it is standard input.
func openInput(args []string) (*input, error) {
	in := &input{file: os.Stdin, name: "standard input"}
	var err error
	if len(args) > 0 && args[0] != "-" {
		in.name = args[0]
		if in.file, err = os.Open(in.name); err != nil {
			return nil, err
		}
	}
	if in.info, err = in.file.Stat(); err == nil && in.info.IsDir() {
		err = fmt.Errorf("%s is a directory; pipe it through tar", in.name)
	}
	if err != nil {
		in.close()
		return nil, err
	}
	in.reader = in.file
	return in, nil
}

// bypassCache makes reads come from the disk. Standard input is left alone, because other
// programs may share it.
func (in *input) bypassCache() error {
	if in.file == os.Stdin || !in.stores() {
		return nil
	}
	size, err := disk.Size(in.file, in.info)
	in.direct = disk.NewDirect(in.file)
	in.reader = io.NewSectionReader(in.direct, 0, size)
	return err
}

// cached reports whether what has been read may have come from the cache.
func (in *input) cached() bool { return in.direct == nil || in.direct.Cached() }

// close cannot lose anything, because the file was only read.
func (in *input) close() { _ = in.file.Close() }

// size returns the number of bytes to come, or -1 if that is not known.
func (in *input) size() int64 {
	if !in.info.Mode().IsRegular() || in.info.Size() == 0 {
		return -1
	}
	at, err := in.file.Seek(0, io.SeekCurrent)
	if err != nil {
		return -1
	}
	return in.info.Size() - at
}

// is reports whether writing to the file described by info would change the input.
func (in *input) is(info fs.FileInfo) bool { return in.stores() && disk.Same(in.info, info) }

// stores reports whether the input is a file or a disk.
func (in *input) stores() bool { return disk.Stores(in.info) && !isTerminal(in.file) }

// access returns who may read the input.
func (in *input) access() replace.Access {
	if in.file == os.Stdin {
		return replace.AccessOf("/dev/stdin", in.info)
	}
	return replace.AccessOf(in.name, in.info)
}

func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }
