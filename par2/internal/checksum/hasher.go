package checksum

import (
	"hash/crc32"
	"sync"

	md5simd "github.com/minio/md5-simd"

	"github.com/rsmend/rsmend/par2/internal/folder"
	"github.com/rsmend/rsmend/par2/internal/format"
	"github.com/rsmend/rsmend/par2/internal/progress"
)

// lanes is how many MD5s md5-simd takes at once, in its widest vectors.
const lanes = 16

// The bytes of a batch. One with a slice for each lane keeps them all busy. Both bounds are
// judgements, whose effects show in the row "Verify" of bench/cmd/sets, and with its flag -memory.
const (
	minBatchBytes = 1 << 20  // enough to pay for starting the goroutines
	maxBatchBytes = 32 << 20 // two batches are held
)

// WorthAHasher reports whether so many bytes of slices would fill a batch, with one for each lane.
func WorthAHasher(bytes, sliceSize int64) bool { return bytes >= max(lanes*sliceSize, minBatchBytes) }

// A Hasher reads slices in turn, and finds their checksums.
//
// The MD5 of a file is one long chain. But those of its slices are independent, so slice i goes
// to lane i mod 16, and the lanes are hashed together. The bytes go through two batches: the lanes
// work on one while the other is being read.
type Hasher struct {
	SliceSize int64
	Slices    []folder.Section // none is empty, or longer than SliceSize
	Meter     *progress.Meter
	Serial    bool // never read and hash at the same time, so as to use one core

	// OnRead sees all the bytes in order, on the caller's goroutine, and whether any of them
	// stand for a bad sector. An error ends the run.
	OnRead func(slice int, data []byte, badSectors bool) error

	// OnChecksum is called once for each slice, on any goroutine.
	OnChecksum func(slice int, sum format.Checksum)

	// OnBatch, unless nil, shares the bytes that have been read. It gets BatchSlices whole slices
	// at a time, or the last few, each padded to SliceSize. Calls come in order, one at a time.
	OnBatch     func(firstSlice int, data []byte)
	BatchSlices int
}

// Run hashes all the slices. No goroutine outlives it.
func (h *Hasher) Run() error {
	server := md5simd.NewServer()
	defer server.Close()
	p := pipeline{hasher: h, filling: h.newBatch(), hashing: h.newBatch()}
	for i := range p.lanes {
		p.lanes[i].md5 = server.NewHash()
		defer p.lanes[i].md5.Close()
	}
	defer p.wait()

	var reader folder.Reader
	defer reader.Close()
	for slice := range h.Slices {
		if err := p.read(&reader, slice); err != nil {
			return err
		}
	}
	p.submit()
	return nil
}

// A batch is consecutive bytes of the slices. It may begin and end within one, unless there is
// an OnBatch.
type batch struct {
	data   []byte         // it is full at its capacity
	first  int            // the slice at which it begins
	pieces [lanes][]piece // the parts of data that each lane is to hash, in order
	busy   sync.WaitGroup // the goroutines that are using it
}

// A piece is the next bytes of a slice.
type piece struct {
	slice int
	data  []byte
	last  bool
}

func (h *Hasher) newBatch() *batch {
	size := max(minBatchBytes, min(lanes*h.SliceSize, maxBatchBytes))
	if h.OnBatch != nil {
		size = int64(h.BatchSlices) * h.SliceSize
	}
	return &batch{data: make([]byte, 0, size)}
}

func (b *batch) room() int64 { return int64(cap(b.data) - len(b.data)) }

// extend adds n arbitrary bytes to the batch, and returns them.
func (b *batch) extend(n int64) []byte {
	start := len(b.data)
	b.data = b.data[:start+int(n)]
	return b.data[start:]
}

func (b *batch) reset() {
	b.data = b.data[:0]
	for i := range b.pieces {
		b.pieces[i] = b.pieces[i][:0]
	}
}

// A pipeline is the state of one Run.
type pipeline struct {
	hasher  *Hasher
	lanes   [lanes]lane
	filling *batch // is not full, and no other goroutine is using it
	hashing *batch // the one before
}

// read adds a slice to the batches, and submits each that becomes full.
func (p *pipeline) read(reader *folder.Reader, slice int) error {
	h := p.hasher
	section := h.Slices[slice]
	for at := section.Offset; at < section.End(); {
		b := p.filling
		if len(b.data) == 0 {
			b.first = slice
		}
		data := b.extend(min(b.room(), folder.BufferSize, section.End()-at))
		badBefore := reader.BadSectors()
		if err := reader.Read(section.Source, data, at); err != nil {
			return err
		}
		if err := h.OnRead(slice, data, reader.BadSectors() > badBefore); err != nil {
			return err
		}
		if err := h.Meter.Add(int64(len(data))); err != nil {
			return err
		}
		at += int64(len(data))

		last := at == section.End()
		b.pieces[slice%lanes] = append(b.pieces[slice%lanes], piece{slice: slice, data: data, last: last})
		if last && h.OnBatch != nil {
			clear(b.extend(h.SliceSize - section.Length))
		}
		if b.room() == 0 {
			p.submit()
		}
	}
	return nil
}

// submit starts work on the batch that was being filled, and takes the other to fill next.
func (p *pipeline) submit() {
	h, b := p.hasher, p.filling
	p.hashing.busy.Wait() // a lane takes its pieces in order
	for i, pieces := range b.pieces {
		b.busy.Go(func() { p.lanes[i].hash(h, pieces) })
	}
	if h.Serial {
		b.busy.Wait()
	}
	if h.OnBatch != nil {
		b.busy.Go(func() { h.OnBatch(b.first, b.data) })
	}
	if h.Serial {
		b.busy.Wait()
	}
	p.filling, p.hashing = p.hashing, p.filling
	p.filling.reset()
}

func (p *pipeline) wait() { p.hashing.busy.Wait() }

// A lane holds the checksums of one slice, as far as it has come.
type lane struct {
	md5 md5simd.Hasher
	crc uint32
}

func (l *lane) hash(h *Hasher, pieces []piece) {
	for _, p := range pieces {
		l.crc = crc32.Update(l.crc, crc32.IEEETable, p.data)
		_, _ = l.md5.Write(p.data) // it fails only once it is closed
		if p.last {
			padding := h.SliceSize - h.Slices[p.slice].Length
			h.OnChecksum(p.slice, l.finish(padding))
		}
	}
}

var zeros [64 << 10]byte

// finish adds so many zeros, returns the checksums, and makes the lane ready for another slice.
func (l *lane) finish(padding int64) format.Checksum {
	for left := padding; left > 0; left -= int64(len(zeros)) {
		_, _ = l.md5.Write(zeros[:min(left, int64(len(zeros)))])
	}
	sum := format.Checksum{MD5: format.Digest(l.md5.Sum(nil)), CRC: PaddedCRC(l.crc, padding)}
	l.md5.Reset()
	l.crc = 0
	return sum
}
