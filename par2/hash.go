package par2

// The checksums of slices. A file's MD5 is one long chain, but those of its slices are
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
	mostHashed  = batchInputs * widestRange
)

var errUnreadable = errors.New("it has sectors that cannot be read")

// A hasher reads slices in turn. Its lanes take one batch of them while the next is read.
type hasher struct {
	set   *set
	read  func(x *slice, data []byte, unreadable bool) error // sees all the bytes, in order
	found func(x *slice, sum checksum)                       // on any goroutine
	sums  *summer                                            // if not nil, it adds the slices, which fit its range

	lanes        [hashLanes]lane
	batch, other *hashBatch
}

type lane struct {
	md5 md5simd.Hasher
	crc uint32
}

// A piece is the next bytes of a slice.
type piece struct {
	slice *slice
	data  []byte
	last  bool
}

type hashBatch struct {
	buffer   []byte
	pieces   [hashLanes][]piece
	locators []uint16
	done     sync.WaitGroup
}

func (h *hasher) run(slices []*slice) error {
	s, server := h.set, md5simd.NewServer()
	defer server.Close()
	for l := range h.lanes {
		h.lanes[l].md5 = server.NewHash()
		defer h.lanes[l].md5.Close()
	}
	size := max(leastHashed, min(hashLanes*s.sliceSize, mostHashed))
	if h.sums != nil {
		size = batchInputs * s.sliceSize
	}
	h.batch, h.other = &hashBatch{buffer: make([]byte, 0, size)}, &hashBatch{buffer: make([]byte, 0, size)}
	defer h.batch.done.Wait()
	defer h.other.done.Wait()
	files := opener{set: s}
	defer files.close()
	for i, x := range slices {
		for at := int64(0); at < x.length; {
			b, before := h.batch, files.unreadable
			data := b.buffer[len(b.buffer):][:min(size-int64(len(b.buffer)), bufferSize, x.length-at)]
			if err := files.read(&x.file.source, data, x.offset+at); err != nil {
				return err
			} else if err := cmp.Or(h.read(x, data, files.unreadable > before), s.meter.add(int64(len(data)))); err != nil {
				return err
			}
			b.buffer, at = b.buffer[:len(b.buffer)+len(data)], at+int64(len(data))
			b.pieces[i%hashLanes] = append(b.pieces[i%hashLanes], piece{x, data, at == x.length})
			if at == x.length && h.sums != nil {
				b.buffer, b.locators = append(b.buffer, make([]byte, s.sliceSize-at)...), append(b.locators, x.locator)
			}
			if int64(len(b.buffer)) == size {
				h.submit()
			}
		}
	}
	h.submit()
	return nil
}

func (h *hasher) submit() {
	b := h.batch
	h.other.done.Wait()
	for l, pieces := range b.pieces {
		b.done.Go(func() { h.hash(&h.lanes[l], pieces) })
		h.other.pieces[l] = h.other.pieces[l][:0]
	}
	if h.set.workers == 1 {
		b.done.Wait()
	}
	if h.sums != nil {
		b.done.Go(func() { h.sums.addBatch(b.buffer, int(h.set.sliceSize), b.locators, h.set.workers) })
	}
	if h.set.workers == 1 {
		b.done.Wait()
	}
	h.batch, h.other = h.other, b
	h.batch.buffer, h.batch.locators = h.batch.buffer[:0], h.batch.locators[:0]
}

var zeros [64 << 10]byte

func (h *hasher) hash(l *lane, pieces []piece) {
	for _, p := range pieces {
		l.crc = crc32.Update(l.crc, crc32.IEEETable, p.data)
		if _, _ = l.md5.Write(p.data); !p.last { // it fails only once closed
			continue
		}
		padding := h.set.sliceSize - p.slice.length
		sum := checksum{crc: crcPadded(l.crc, padding)}
		for ; padding > 0; padding -= int64(len(zeros)) {
			_, _ = l.md5.Write(zeros[:min(padding, int64(len(zeros)))])
		}
		sum.md5, l.crc = digest(l.md5.Sum(nil)), 0
		l.md5.Reset()
		h.found(p.slice, sum)
	}
}

// hashFiles sets the MD5 of every file, and the checksums of its slices. sums may be nil.
func (s *set) hashFiles(sums *summer) error {
	whole, left := md5.New(), int64(0)
	h := hasher{set: s, sums: sums, found: func(x *slice, sum checksum) { x.checksum = sum }}
	h.read = func(x *slice, data []byte, unreadable bool) error {
		if unreadable {
			return fmt.Errorf("%s: %w", s.shown(x.file.path), errUnreadable)
		}
		_, _ = whole.Write(data) // a hash never fails
		if left = cmp.Or(left, x.file.size) - int64(len(data)); left == 0 {
			x.file.sum = digest(whole.Sum(nil))
			whole.Reset()
		}
		return nil
	}
	all := make([]*slice, len(s.slices))
	for i := range all {
		all[i] = &s.slices[i]
	}
	return h.run(all)
}
