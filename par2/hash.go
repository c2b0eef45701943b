package par2

// The checksums of a new set. A file's MD5 is one long chain, but those of its slices are
// independent, and take a vector's lanes together.

import (
	"cmp"
	"crypto/md5"
	"errors"
	"fmt"
	"hash/crc32"
	"sync"

	md5simd "github.com/minio/md5-simd"
)

const (
	hashLanes   = 16
	leastHashed = 1 << 20 // bytes in a batch
	mostHashed  = 32 << 20
)

var errUnreadable = errors.New("a file has sectors that cannot be read")

// A piece is the next bytes of a slice.
type piece struct {
	slice *slice
	data  []byte
	last  bool
}

// A hashBatch is some consecutive bytes of the files, dealt out to the lanes by slice.
type hashBatch struct {
	buffer []byte
	lanes  [hashLanes][]piece
	done   sync.WaitGroup
}

var zeros [64 << 10]byte

// hashFiles sets the MD5 of every file, and the checksums of its slices.
func (s *set) hashFiles() error {
	server := md5simd.NewServer()
	defer server.Close()
	var hashers [hashLanes]md5simd.Hasher
	for l := range hashers {
		hashers[l] = server.NewHash()
		defer hashers[l].Close()
	}
	// The lanes take one batch while the next is read.
	batch, other := new(hashBatch), new(hashBatch)
	defer batch.done.Wait()
	defer other.done.Wait()
	size := int(max(leastHashed, min(hashLanes*s.sliceSize, mostHashed)))
	submit := func() {
		other.done.Wait()
		for l, pieces := range batch.lanes {
			batch.done.Go(func() { s.hashPieces(hashers[l], pieces) })
			other.lanes[l] = other.lanes[l][:0]
		}
		if s.workers == 1 {
			batch.done.Wait()
		}
		batch, other = other, batch
		batch.buffer = batch.buffer[:0]
	}

	files, whole := opener{root: s.root}, md5.New()
	defer files.close()
	for i := range s.slices {
		x := &s.slices[i]
		for at := int64(0); at < x.length; {
			if batch.buffer == nil {
				batch.buffer = make([]byte, 0, size)
			}
			used := len(batch.buffer)
			batch.buffer = batch.buffer[:used+int(min(int64(size-used), bufferSize, x.length-at))]
			data := batch.buffer[used:]
			if err := cmp.Or(files.read(&x.file.source, data, x.offset+at), s.meter.add(int64(len(data)))); err != nil {
				return err
			} else if files.unreadable > 0 {
				return fmt.Errorf("%s: %w", s.shown(x.file.path), errUnreadable)
			}
			_, _ = whole.Write(data) // a hash never fails
			x.crc, at = crc32.Update(x.crc, crc32.IEEETable, data), at+int64(len(data))
			batch.lanes[i%hashLanes] = append(batch.lanes[i%hashLanes], piece{x, data, at == x.length})
			if len(batch.buffer) == size {
				submit()
			}
		}
		if x.crc = crcPadded(x.crc, s.sliceSize-x.length); x.offset+x.length == x.file.size {
			x.file.sum = digest(whole.Sum(nil))
			whole.Reset()
		}
	}
	submit()
	return nil
}

func (s *set) hashPieces(h md5simd.Hasher, pieces []piece) {
	for _, p := range pieces {
		if _, _ = h.Write(p.data); !p.last { // it fails only once closed
			continue
		}
		for padding := s.sliceSize - p.slice.length; padding > 0; padding -= int64(len(zeros)) {
			_, _ = h.Write(zeros[:min(padding, int64(len(zeros)))])
		}
		h.Sum(p.slice.md5[:0])
		h.Reset()
	}
}
