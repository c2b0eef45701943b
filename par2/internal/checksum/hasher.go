package checksum

import (
	"hash/crc32"
	"sync"

	md5simd "github.com/minio/md5-simd"

	"github.com/rsmend/rsmend/par2/internal/folder"
	"github.com/rsmend/rsmend/par2/internal/format"
	"github.com/rsmend/rsmend/par2/internal/progress"
)

// slicesAtOnce is how many MD5s md5-simd takes together, in its widest vectors.
const slicesAtOnce = 16

// The bytes of a batch. One of slicesAtOnce slices keeps md5-simd busy. Both bounds are
// judgements, whose effects show in the row "Verify" of bench/cmd/sets, and with its flag -memory.
const (
	minBatchBytes = 1 << 20  // enough to pay for starting the goroutines
	maxBatchBytes = 32 << 20 // two batches are held
)

// WorthAHasher reports whether so many bytes of slices would fill a batch of slicesAtOnce.
func WorthAHasher(bytes, sliceSize int64) bool {
	return bytes >= max(slicesAtOnce*sliceSize, minBatchBytes)
}

// A Hasher reads slices in turn, and finds their checksums.
//
// The MD5 of a file is one long chain. But those of its slices are independent, so slice i goes
// to accumulator i mod 16, and all of those work together. The bytes go through two batches: one
// is hashed while the other is being read.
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
	for i := range p.accumulators {
		p.accumulators[i].md5 = server.NewHash()
		defer p.accumulators[i].md5.Close()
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
	data      []byte                   // it is full at its capacity
	first     int                      // the slice at which it begins
	fragments [slicesAtOnce][]fragment // the parts of data that each accumulator is to hash, in order
	busy      sync.WaitGroup           // the goroutines that are using it
}

// A fragment is the next bytes of a slice.
type fragment struct {
	slice int
	data  []byte
	last  bool
}

func (h *Hasher) newBatch() *batch {
	size := max(minBatchBytes, min(slicesAtOnce*h.SliceSize, maxBatchBytes))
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
	for i := range b.fragments {
		b.fragments[i] = b.fragments[i][:0]
	}
}

// A pipeline is the state of one Run.
type pipeline struct {
	hasher       *Hasher
	accumulators [slicesAtOnce]accumulator
	filling      *batch // is not full, and no other goroutine is using it
	hashing      *batch // the one before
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
		i := slice % slicesAtOnce
		b.fragments[i] = append(b.fragments[i], fragment{slice: slice, data: data, last: last})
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
	p.hashing.busy.Wait() // an accumulator takes its fragments in order
	for i, fragments := range b.fragments {
		b.busy.Go(func() { p.accumulators[i].hash(h, fragments) })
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

// An accumulator holds the checksums of one slice, as far as it has come.
type accumulator struct {
	md5 md5simd.Hasher
	crc uint32
}

func (a *accumulator) hash(h *Hasher, fragments []fragment) {
	for _, f := range fragments {
		a.crc = crc32.Update(a.crc, crc32.IEEETable, f.data)
		_, _ = a.md5.Write(f.data) // it fails only once it is closed
		if f.last {
			padding := h.SliceSize - h.Slices[f.slice].Length
			h.OnChecksum(f.slice, a.finish(padding))
		}
	}
}

var zeros [64 << 10]byte

// finish adds so many zeros, returns the checksums, and starts afresh for another slice.
func (a *accumulator) finish(padding int64) format.Checksum {
	for left := padding; left > 0; left -= int64(len(zeros)) {
		_, _ = a.md5.Write(zeros[:min(left, int64(len(zeros)))])
	}
	sum := format.Checksum{MD5: format.Digest(a.md5.Sum(nil)), CRC: PaddedCRC(a.crc, padding)}
	a.md5.Reset()
	a.crc = 0
	return sum
}
