package scrub

// Stripes of files and disks.

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"syscall"

	"github.com/rsmend/rsmend/internal/disk"
	"github.com/rsmend/rsmend/internal/replace"
)

// Files is [Run] for the shards in some files or disks, of which any may be missing.
// Before it overwrites a byte it saves and syncs the old one in a journal, which the
// report names. A missing file gets its name only when written, and takes the owner and
// permissions of the last one that exists.
func Files(ctx context.Context, paths []string, o Options, j Journal) (*Report, error) {
	s, err := newScrubber(ctx, len(paths), o)
	if err != nil {
		return nil, err
	}
	files := make([]*fileWriter, 0, len(paths))
	defer func() {
		for _, f := range files {
			f.close()
		}
	}()
	shards, model := make([]Shard, len(paths)), new(fileWriter)
	for i, path := range paths {
		if path == "" {
			return nil, errors.New("a shard's file name is empty")
		}
		f := &fileWriter{path: path, model: model}
		files, shards[i] = append(files, f), Shard{Name: path, Writer: f}
		if f.reader, f.info, shards[i].Size, err = disk.Open(path); err == nil {
			shards[i].Reader, *model = f.reader, *f
		} else if errors.Is(err, syscall.EMFILE) {
			return nil, fmt.Errorf("%w; %d shards must be open at once, so raise the limit with ulimit -n", err, len(paths))
		} else if !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
		if k := slices.IndexFunc(files[:i], f.sameAs); k >= 0 {
			return nil, fmt.Errorf("one file is given twice: as shard %d (%s) and as shard %d (%s)", k, paths[k], i, path)
		}
	}
	if o.Repair && !j.Off {
		if j.Path != "" && slices.ContainsFunc(files, (&fileWriter{path: j.Path}).sameAs) {
			return nil, fmt.Errorf("%s is both a shard and the journal", j.Path)
		}
		if s.journal, err = newRecorder(j, shards); err != nil {
			return nil, err
		}
	}
	return s.run(shards)
}

// A fileWriter is opened for writing only if its shard needs repair.
type fileWriter struct {
	path   string
	reader *os.File // nil if the file is missing
	info   fs.FileInfo
	model  *fileWriter // for a file that is rebuilt

	existing *os.File
	fresh    *replace.File
}

func (f *fileWriter) sameAs(g *fileWriter) bool {
	if f.reader != nil || g.reader != nil {
		return f.reader != nil && g.reader != nil && disk.Same(f.info, g.info)
	}
	fDir, fName := filepath.Split(f.path)
	gDir, gName := filepath.Split(g.path)
	if fName != gName || fDir == gDir {
		return fName == gName
	}
	fInfo, fErr := os.Stat(fDir + ".")
	gInfo, gErr := os.Stat(gDir + ".")
	return fErr == nil && gErr == nil && os.SameFile(fInfo, gInfo)
}

func (f *fileWriter) open() (err error) {
	if f.reader == nil {
		// A plain file may be there by now, from the task that has the first range.
		if info, err := os.Lstat(f.path); err == nil && info.Mode().Type() == fs.ModeSymlink {
			return fmt.Errorf("%s is a link to a missing file; name that file instead", f.path)
		}
		f.fresh, err = replace.CreateLike(f.path, replace.AccessOf(f.model.path, f.model.info), false)
		return err
	}
	if f.existing, err = os.OpenFile(f.path, os.O_WRONLY, 0); err != nil {
		return err
	}
	if info, err := f.existing.Stat(); err != nil || !os.SameFile(info, f.info) {
		return errors.Join(errStripeChanged, err)
	}
	return nil
}

func (f *fileWriter) WriteAt(b []byte, offset int64) (int, error) {
	if f.fresh != nil {
		return f.fresh.WriteAt(b, offset)
	}
	return f.existing.WriteAt(b, offset)
}

func (f *fileWriter) Sync() error {
	if f.fresh != nil {
		return f.fresh.Commit()
	}
	return f.existing.Sync()
}

func (f *fileWriter) close() {
	if f.fresh != nil {
		f.fresh.Abandon()
	}
	_, _ = f.reader.Close(), f.existing.Close() // only read, or synced, or nil
}
