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
	name string // for messages; and unless the file is standard input, its path
	info fs.FileInfo

	reader     io.ReadSeeker // the file, or direct
	wantDirect bool          // the user has asked to read past the page cache
	direct     *disk.Direct  // nil unless so, and the input is a file or a disk with a name
}

// openInput opens the file named in args. With none, or "-", it is standard input.
func openInput(args []string) (*input, error) {
	in := &input{file: os.Stdin, name: "standard input"}
	var err error
	if len(args) > 0 && args[0] != "-" {
		in.name = args[0]
		in.file, err = os.Open(in.name)
		if err != nil {
			return nil, err
		}
	}
	in.info, err = in.file.Stat()
	if err != nil {
		in.close()
		return nil, err
	}
	if in.info.IsDir() {
		in.close()
		return nil, fmt.Errorf("%s is a directory; pipe it through tar", in.name)
	}
	in.reader = in.file
	return in, nil
}

// close cannot lose anything, because the file was only read. It may be called twice.
func (in *input) close() { _ = in.file.Close() }

// bypassCache makes reads come from the disk. Standard input is left alone, because other
// programs may share it.
func (in *input) bypassCache() error {
	in.wantDirect = true
	if in.isStdin() || !in.isStored() {
		return nil
	}
	size, err := disk.Size(in.file, in.info)
	in.direct = disk.NewDirect(in.file)
	in.reader = io.NewSectionReader(in.direct, 0, size)
	return err
}

// cachedDespiteDirect reports whether what has been read may have come from the cache, though
// bypassCache was called.
func (in *input) cachedDespiteDirect() bool {
	return in.wantDirect && (in.direct == nil || in.direct.Cached())
}

// unknownSize stands for the size of an input that does not say.
const unknownSize = -1

// size returns the number of bytes to come, or unknownSize.
func (in *input) size() int64 {
	if !in.info.Mode().IsRegular() || in.info.Size() == 0 {
		return unknownSize
	}
	at, err := in.file.Seek(0, io.SeekCurrent)
	if err != nil {
		return unknownSize
	}
	return in.info.Size() - at
}

func (in *input) isStdin() bool { return in.file == os.Stdin }

// isStored reports whether the input is a file or a disk, as opposed to a pipe or a terminal.
func (in *input) isStored() bool { return disk.Stores(in.info) && !isTerminal(in.file) }

// is reports whether writing to the file described by info would change the input, which may be nil.
func (in *input) is(info fs.FileInfo) bool {
	return in != nil && in.isStored() && disk.Same(in.info, info)
}

// access returns who may read the input.
func (in *input) access() replace.Access {
	if in.isStdin() {
		return replace.AccessOf("/dev/stdin", in.info)
	}
	return replace.AccessOf(in.name, in.info)
}

func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }
