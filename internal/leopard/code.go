// Package leopard is the code of Leopard-RS stripes, in O(n log n) for each column.
//
// Elements are written in a Cantor basis, so the locator of position i is simply i. With m the
// power of two at or above the parity, the parity has the first positions of a block of m, and the
// data has the blocks after it. Let f_b be the polynomial of degree below m through block b. In a
// codeword those sum to zero, so the parity is the FFT of the sum of the data's inverse FFTs (Lin,
// Chung and Han).
package leopard

import (
	"bytes"
	"math/bits"
	"sync"

	"github.com/rsmend/rsmend/internal/gf16"
	"github.com/rsmend/rsmend/internal/grs16"
	"github.com/rsmend/rsmend/internal/vec"
)

// Granule divides the length of every shard. In 16 bits, it has 32 low bytes and then their high ones.
const Granule = 64

// Poly8 is the polynomial of the 8-bit field.
const Poly8 = 0x11d

// Basis8 takes its elements as they are written to powers of x.
var Basis8 = vec.Map{1, 214, 152, 146, 86, 200, 88, 230}

var fields = map[int]func() *gf16.Field{
	8: sync.OnceValue(func() *gf16.Field {
		var basis []uint16
		for _, b := range Basis8 {
			basis = append(basis, uint16(b))
		}
		return gf16.Must(Poly8, basis...)
	}),
	16: sync.OnceValue(func() *gf16.Field {
		return gf16.Must(0x1002d, 0x0001, 0xacca, 0x3c0e, 0x163e, 0xc582, 0xed2e, 0x914c, 0x4012, 0x6c98, 0x10d8, 0x6a72, 0xb900, 0xfdb8, 0xfb34, 0xff38, 0x991e)
	}),
}

// Block returns m.
func Block(parity int) int { return 1 << bits.Len(uint(parity-1)) }

// Fits reports whether a field of so many bits has room for a shape.
func Fits(bits, data, parity int) bool { return parity <= 1<<bits && data <= 1<<bits-Block(parity) }

// A Code is one shape. It is safe to share.
type Code struct {
	wide                *vec.Wide
	data, parity, block int
	twiddles            vec.Constants
	strip               int // bytes of each shard that are worked on at once

	walsh     func() []int64
	intact    func() *Plan
	positions func() *grs16.Positions
}

// BenchmarkLeopard sets these.
const (
	blockBytes = 128 << 10 // a few such stay in the second-level cache
	cacheRows  = 16 << 10 / vec.Lanes

	// stripeBytes bounds the memory for the errors of a strip.
	stripeBytes = 8 << 20
)

// New returns the code of 8 or 16 bits for a shape that fits.
func New(bits, data, parity int, isa vec.ISA) *Code {
	c := &Code{wide: vec.NewWide(fields[bits](), isa), data: data, parity: parity, block: Block(parity), strip: 4096}
	for c.strip > 2*Granule && (c.strip*c.block > blockBytes || c.strip*(data+parity) > stripeBytes) {
		c.strip /= 2
	}
	twiddles := make([]uint16, (data+2*c.block-1)/c.block*c.block/2)
	for g := range twiddles {
		twiddles[g] = uint16(2 * g)
	}
	c.twiddles = c.wide.Pack(nil, twiddles)
	c.walsh, c.positions = sync.OnceValue(c.newWalsh), sync.OnceValue(c.newPositions)
	c.intact = sync.OnceValue(func() *Plan { return c.newPlan(nil) })
	return c
}

// position returns that of a shard.
func (c *Code) position(shard int) int {
	if shard < c.data {
		return c.block + shard
	}
	return shard - c.data
}

// A Worker is one goroutine's memory for one stripe. A shard that is empty counts as zeros.
type Worker struct {
	code   *Code
	shards [][]byte

	at, width int // the strip in hand
	length    int // in Rows
	sum       []vec.Row
	part      []vec.Row
	product   []vec.Row
	buffer    []vec.Row
	search    search
}

var workers = sync.Pool{New: func() any { return new(Worker) }}

// NewWorker returns a Worker, to be released.
func (c *Code) NewWorker(shards [][]byte) *Worker {
	w := workers.Get().(*Worker)
	w.code, w.shards = c, shards
	return w
}

// Release gives w up for reuse.
func (w *Worker) Release() {
	w.code, w.shards, w.search.suspects, w.search.beside = nil, nil, nil, nil
	workers.Put(w)
}

// next takes in hand the strip from a column on, unless that is the end, and sets w.sum
// to the parity of its data. No strip crosses a multiple of 4096.
func (w *Worker) next(from, to int) bool {
	c := w.code
	if from >= to {
		return false
	}
	w.at, w.width = from, min(c.strip-from%c.strip, to-from)
	w.length = (w.width/vec.Lanes + c.wide.Planes - 1) &^ (c.wide.Planes - 1)
	sum, part := vec.Resize(&w.sum, c.block*w.length), vec.Resize(&w.part, c.block*w.length)
	for first := 0; first < c.data; first += c.block {
		block, used := part, min(c.block, c.data-first)
		if first == 0 {
			block = sum
		}
		w.transform(block, c.block+first, used, true, func(i int) {
			if i < used {
				w.load(w.run(block, i), w.shards[first+i])
			} else {
				clear(w.run(block, i))
			}
		})
		if first > 0 {
			w.add(sum, part)
		}
	}
	w.transform(sum, 0, c.parity, false, nil)
	return true
}

func (w *Worker) run(block []vec.Row, i int) []vec.Row { return block[i*w.length:][:w.length] }

func (w *Worker) add(dst, src []vec.Row) {
	w.code.wide.Rows.Scale(vec.Bytes(dst), vec.Bytes(src), 1, true)
}

// move converts between a run and the bytes of a shard.
func (w *Worker) move(dst, src []byte) {
	if w.code.wide.Planes == 1 {
		copy(dst, src)
	} else {
		w.code.wide.Rows.Move(vec.SwapHalves, dst, src)
	}
}

func (w *Worker) load(run []vec.Row, shard []byte) {
	if len(shard) == 0 {
		clear(run)
	} else {
		w.move(vec.Bytes(run), shard[w.at:][:w.width])
	}
}

// stored returns a run as a shard would hold it, until the next call.
func (w *Worker) stored(run []vec.Row) []vec.Row {
	if w.code.wide.Planes == 1 {
		return run
	}
	rows := vec.Resize(&w.buffer, w.width/vec.Lanes)
	w.move(vec.Bytes(rows), vec.Bytes(run))
	return rows
}

// Encode writes the parity of the columns from from to to−1 to some shards, or adds it.
func (w *Worker) Encode(parity [][]byte, from, to int, add bool) {
	for ; w.next(from, to); from += w.width {
		for y, shard := range parity {
			if dst := shard[from:][:w.width]; add {
				w.code.wide.Rows.Scale(dst, vec.Bytes(w.stored(w.run(w.sum, y))), 1, true)
			} else {
				w.move(dst, vec.Bytes(w.run(w.sum, y)))
			}
		}
	}
}

// Verify reports whether the columns are codewords.
func (w *Worker) Verify(from, to int) bool {
	for ; w.next(from, to); from += w.width {
		for y, shard := range w.shards[w.code.data:] {
			if !bytes.Equal(shard[from:][:w.width], vec.Bytes(w.stored(w.run(w.sum, y)))) {
				return false
			}
		}
	}
	return true
}
