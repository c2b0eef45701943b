package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"slices"
)

// stripeMemory is the most that is read from all the shards together at a time.
const stripeMemory = 16 << 20

// stripeFiles are the shard files of one stripe, open for reading.
type stripeFiles struct {
	shards []shardFile
	size   int64 // that every shard should have
	chunk  int64
	model  fs.FileInfo // for the owner and permissions of a shard that is rebuilt
}

type shardFile struct {
	path   string
	file   *os.File // nil if it is missing
	info   fs.FileInfo
	size   int64
	buffer []byte
}

func openStripe(paths []string, data int) (_ *stripeFiles, err error) {
	s := &stripeFiles{chunk: int64(min(chunkSize, stripeMemory/len(paths)/sector*sector))}
	defer func() {
		if err != nil {
			s.close()
		}
	}()
	var sizes []int64
	for i, path := range paths {
		s.shards = append(s.shards, shardFile{path: path})
		f := &s.shards[i]
		if err := f.open(); err != nil {
			return nil, err
		}
		if j := slices.IndexFunc(s.shards[:i], f.sameAs); j >= 0 {
			return nil, fmt.Errorf("one file is given twice: as shard %d (%s) and as shard %d (%s)", j, paths[j], i, path)
		}
		if f.file != nil {
			sizes, s.model = append(sizes, f.size), f.info
		}
	}
	if len(sizes) == 0 {
		return nil, fmt.Errorf("none of the files exists, from %s to %s", paths[0], paths[len(paths)-1])
	}
	s.size = shardSize(sizes, data)
	return s, nil
}

// shardSize judges how long the shards should be: as long as most are, or longer
// if there are enough long ones to rebuild the rest from. Empty files have no
// vote, because a crash or a full disk leaves many of them at once.
func shardSize(sizes []int64, data int) int64 {
	slices.Sort(sizes)
	var commonest int64
	counts := make(map[int64]int)
	for _, size := range sizes {
		if counts[size]++; commonest == 0 || counts[size] >= counts[commonest] {
			commonest = size
		}
	}
	return max(commonest, sizes[max(0, len(sizes)-data)])
}

func (f *shardFile) open() (err error) {
	if f.path == "" {
		return errors.New("a shard's file name is empty")
	}
	f.info, err = os.Stat(f.path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return err
	case !stores(f.info):
		return fmt.Errorf("%s is neither a file nor a disk", f.path)
	}
	if f.file, err = os.Open(f.path); err != nil {
		return err
	}
	f.size, err = f.file.Seek(0, io.SeekEnd) // a disk's size is not in its info
	return err
}

func (f *shardFile) sameAs(g shardFile) bool {
	if f.file != nil || g.file != nil {
		return f.file != nil && g.file != nil && os.SameFile(f.info, g.info)
	}
	fDir, fName := filepath.Split(f.path)
	gDir, gName := filepath.Split(g.path)
	fInfo, fErr := os.Stat(fDir + ".")
	gInfo, gErr := os.Stat(gDir + ".")
	return fName == gName && (fDir == gDir || fErr == nil && gErr == nil && os.SameFile(fInfo, gInfo))
}

func (s *stripeFiles) close() {
	for _, f := range s.shards {
		_ = f.file.Close() // only read, or nil
	}
}

// chunks divides e into parts that fit in memory and that no file ends within.
func (s *stripeFiles) chunks(e extent) iter.Seq[extent] {
	return func(yield func(extent) bool) {
		for at := e.Offset; at < e.end(); {
			end := min(at-at%s.chunk+s.chunk, e.end())
			for _, f := range s.shards {
				if f.size > at {
					end = min(end, f.size)
				}
			}
			if !yield(extent{at, end - at}) {
				return
			}
			at = end
		}
	}
}

// read returns a chunk of every shard, which is valid until the next call. A
// shard whose file lacks the chunk is empty, with room to rebuild it.
func (s *stripeFiles) read(chunk extent) ([][]byte, error) {
	shards := make([][]byte, len(s.shards))
	for i := range s.shards {
		f := &s.shards[i]
		f.buffer = slices.Grow(f.buffer, int(chunk.Length))
		if shards[i] = f.buffer; f.size <= chunk.Offset {
			continue
		}
		shards[i] = f.buffer[:chunk.Length]
		if _, err := f.file.ReadAt(shards[i], chunk.Offset); err == io.EOF {
			return nil, errStripeChanged
		} else if err != nil {
			return nil, err
		}
	}
	return shards, nil
}

// A shardWriter repairs one file.
type shardWriter struct {
	file    *os.File // if the shard exists
	pending *pending // if it does not
	size    int64
	written int64
}

func (s *stripeFiles) writer(i int) (w *shardWriter, err error) {
	f := &s.shards[i]
	w = &shardWriter{size: f.size}
	if f.file == nil {
		// A plain file may be there by now, from the task that has the first range.
		if info, err := os.Lstat(f.path); err == nil && info.Mode().Type() == fs.ModeSymlink {
			return nil, fmt.Errorf("%s is a link to a missing file; name that file instead", f.path)
		}
		w.pending, err = createPendingLike(f.path, s.model, false)
		return w, err
	}
	if w.file, err = os.OpenFile(f.path, os.O_WRONLY, 0); err != nil {
		return nil, err
	}
	if info, err := w.file.Stat(); err != nil || !os.SameFile(info, f.info) {
		w.abandon()
		return nil, errors.Join(errStripeChanged, err)
	}
	return w, nil
}

// put writes b at offset, unless that would leave a hole in the file.
func (w *shardWriter) put(b []byte, offset int64) (err error) {
	switch {
	case offset > w.size:
		return nil
	case w.pending != nil:
		_, err = w.pending.Write(b)
	default:
		_, err = w.file.WriteAt(b, offset)
	}
	w.size = max(w.size, offset+int64(len(b)))
	w.written += int64(len(b))
	return err
}

// commit makes the writes last. A missing file that got none stays missing,
// unless the shards are empty.
func (w *shardWriter) commit(task extent) error {
	switch {
	case w.pending == nil:
		return w.file.Sync()
	case w.written > 0 || task.end() == 0:
		return w.pending.commit()
	}
	return nil
}

func (w *shardWriter) abandon() {
	if w.pending != nil {
		w.pending.abandon()
	} else {
		_ = w.file.Close() // whatever matters has been synced
	}
}
