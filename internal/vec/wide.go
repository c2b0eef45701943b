package vec

// The kernels on runs of symbols. In a field of more than 8 bits, a row of 64 symbols is two
// Rows, its planes: the low bytes and then the high. A run is some such rows in a row.

import (
	"crypto/subtle"
	"unsafe"

	"github.com/rsmend/rsmend/asm"
	"github.com/rsmend/rsmend/gf256"
	"github.com/rsmend/rsmend/internal/gf16"
)

// A Wide is a field of up to 16 bits on one instruction set. It is immutable.
type Wide struct {
	Field  *gf16.Field
	Planes int   // the bytes of a symbol: 1 or 2
	Rows   *Unit // for the kernels that know no field, and for sums

	stride int // the uint64s in one of Constants

	// Packing is linear, so a packed constant is the XOR of one from each of these.
	low, high Constants // by the low byte of the constant, and by the high
}

// Constants are elements in the form in which one Wide's kernels multiply by them. For the
// assembly each is Planes×Planes packed maps, and for pure Go it is a nibbleTables.
type Constants []uint64

func (c Constants) bytes() []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(c))), 8*len(c))
}

// NewWide returns the kernels for a field. The processor must support isa.
func NewWide(f *gf16.Field, isa ISA) *Wide {
	any8, _ := gf256.New(0x11d) // which is primitive
	w := &Wide{Field: f, Planes: (f.Bits() + 7) / 8, Rows: For(any8, isa)}
	w.stride = w.Planes * w.Planes * packedSize(isa) / 8
	if w.Rows.generic() {
		w.stride = nibbleTablesStride
	}
	w.low = w.packEveryByte(0)
	w.high = w.packEveryByte(8)
	return w
}

// packEveryByte returns the 256 constants b<<shift.
func (w *Wide) packEveryByte(shift int) Constants {
	table := make(Constants, 256*w.stride)
	for bit := range 8 {
		// The bytes whose highest bit this is are that bit, and then it plus each earlier byte.
		earlier, later := table[:w.stride<<bit], table[w.stride<<bit:]
		w.pack(later[:w.stride], 1<<(shift+bit))
		for i := w.stride; i < len(earlier); i++ {
			later[i] = later[i%w.stride] ^ earlier[i]
		}
	}
	return table
}

// pack fills zeroed dst with one constant.
func (w *Wide) pack(dst Constants, c uint16) {
	if w.Rows.generic() {
		for nibble := range 4 {
			for x := range uint16(16) {
				dst.tables()[nibble][x] = w.product(c, x<<(4*nibble))
			}
		}
		return
	}
	size := packedSize(w.Rows.isa)
	packed := dst.bytes()
	for output := range w.Planes {
		for input := range w.Planes {
			var m Map // from one plane of a symbol to its share in one plane of the product
			for bit := range m {
				m[bit] = byte(w.product(c, 1<<(8*input+bit)) >> (8 * output))
			}
			m.pack(packed[(output*w.Planes+input)*size:][:size])
		}
	}
}

// product ignores the bits of x that are too large for the field.
func (w *Wide) product(c, x uint16) uint16 { return w.Field.Mul(c, x&uint16(w.Field.Order())) }

// Size returns the bytes that so many Constants take.
func (w *Wide) Size(constants int) int { return 8 * w.stride * constants }

// fourMatrices is a constant of two planes with GFNI, or any other of that size.
type fourMatrices = [4]uint64

// Pack returns elements as Constants, in buffer if there is room.
func (w *Wide) Pack(buffer Constants, elements []uint16) Constants {
	n := w.stride
	if cap(buffer) < n*len(elements) {
		buffer = make(Constants, n*len(elements))
	}
	buffer = buffer[:n*len(elements)]
	if n == len(fourMatrices{}) { // with GFNI this is as much work as the products, so it is unrolled
		dst := unsafe.Slice((*fourMatrices)(unsafe.Pointer(unsafe.SliceData(buffer))), len(elements))
		low := (*[256]fourMatrices)(unsafe.Pointer(&w.low[0]))
		high := (*[256]fourMatrices)(unsafe.Pointer(&w.high[0]))
		for i, c := range elements {
			d := &dst[i]
			a, b := &low[byte(c)], &high[c>>8]
			// One assignment, so that every load comes before the first store.
			d[0], d[1], d[2], d[3] = a[0]^b[0], a[1]^b[1], a[2]^b[2], a[3]^b[3]
		}
		return buffer
	}
	for i, c := range elements {
		dst := buffer[i*n:][:n]
		low := w.low[int(c&255)*n:][:n]
		high := w.high[int(c>>8)*n:][:n]
		if n == 4*tablesSize/8 { // the largest form is worth a call
			subtle.XORBytes(dst.bytes(), low.bytes(), high.bytes())
			continue
		}
		for k := range dst {
			dst[k] = low[k] ^ high[k]
		}
	}
	return buffer
}

// From returns the constants from number i on.
func (w *Wide) From(c Constants, i int) Constants { return c[i*w.stride:] }

// Runs are Count runs, whose starts are Pitch Rows apart.
type Runs struct {
	Rows         []Row
	Count, Pitch int
}

// Run returns the Rows from the start of one on.
func (r Runs) Run(i int) []Row { return r.Rows[i*r.Pitch:] }

// check panics unless every run has so many Rows.
func (r Runs) check(rows int) {
	need(r.Pitch, 0)
	need(len(r.Rows), (r.Count-1)*r.Pitch+rows)
}

// Product adds constant j·pitch + i times run i of src to run j of dst, over so many Rows.
// The field has two planes, and dst overlaps nothing.
func (w *Wide) Product(dst, src Runs, matrix Constants, pitch, rows int) {
	if dst.Count == 0 || src.Count == 0 {
		return
	}
	dst.check(rows)
	src.check(rows)
	need(w.Planes, 2)
	need(pitch, 0)
	need(len(matrix), ((dst.Count-1)*pitch+src.Count)*w.stride)
	if w.Rows.generic() {
		w.productGeneric(dst, src, matrix, pitch, rows)
		return
	}
	most := max(productGrain, (callBytes/Lanes/src.Count)&^(productGrain-1)) // Rows in one call
	for at := 0; at+1 < rows; at += most {
		length := min(most, rows-at) / 2
		from := &src.Rows[at][0]
		for j := 0; j < dst.Count; {
			to := &dst.Run(j)[at][0]
			constants := &matrix[j*pitch*w.stride]
			if dst.Count-j >= asm.WideOutputs {
				asm.WideProduct4(w.Rows.isa, to, dst.Pitch*Lanes, from, src.Pitch*Lanes, src.Count,
					constants, w.Size(pitch), length)
				j += asm.WideOutputs
			} else {
				asm.WideProduct1(w.Rows.isa, to, 0, from, src.Pitch*Lanes, src.Count, constants, 0, length)
				j++
			}
		}
	}
}

// Scale multiplies a run, of at most some thousands of rows, by the first constant.
func (w *Wide) Scale(run []Row, c Constants) {
	need(len(c), w.stride)
	switch {
	case w.Rows.generic():
		w.scaleGeneric(run, c.tables())
	case w.Planes == 1:
		asm.Mul(w.Rows.isa, &run[0][0], &run[0][0], len(run)*Lanes, (*byte)(unsafe.Pointer(&c[0])))
	default:
		asm.WideScale(w.Rows.isa, &run[0][0], &c[0], len(run)/2)
	}
}

// A Round is one or two rounds of the FFT, on groups of two or four runs.
type Round struct {
	Radix   int // the runs in a group: 2 or 4
	Inverse bool
}

// Butterflies transforms each group of runs, which fill rows and have length Rows each. The
// first group has the given number. With t = twiddles[g], the forward round sets
//
//	low += t·high;  high += low
//
// on the halves of group g. Radix 4 goes on to those halves, as groups 2g and 2g+1.
func (w *Wide) Butterflies(r Round, rows []Row, length int, twiddles Constants, first int) {
	groups := len(rows) / (r.Radix * length)
	need(first, 0)
	need(len(twiddles), (first+groups)*r.Radix/2*w.stride)
	if w.Rows.generic() {
		w.butterfliesGeneric(r, rows[:groups*r.Radix*length], length, twiddles, first)
		return
	}
	kernel := butterflyKernels[w.Planes-1][r.Radix/4][0]
	if r.Inverse {
		kernel = butterflyKernels[w.Planes-1][r.Radix/4][1]
	}
	const most = callBytes / Lanes
	for at := 0; at < length && groups > 0; at += most {
		kernel(w.Rows.isa, &rows[at][0], length*Lanes, min(most, length-at)/w.Planes, groups,
			&twiddles[first*w.stride], &twiddles[first*r.Radix/2*w.stride])
	}
}

// butterflyKernels is by planes (1, 2), then by radix (2, 4), and then forward before inverse.
var butterflyKernels = [2][2][2]func(ISA, *byte, int, int, int, *uint64, *uint64){
	{{asm.Forward2x8, asm.Inverse2x8}, {asm.Forward4x8, asm.Inverse4x8}},
	{{asm.Forward2x16, asm.Inverse2x16}, {asm.Forward4x16, asm.Inverse4x16}},
}

// Symbol returns symbol i of a run with two planes.
func Symbol(run []Row, i int) uint16 {
	planes := run[i/Lanes*2:][:2]
	return uint16(planes[0][i&(Lanes-1)]) | uint16(planes[1][i&(Lanes-1)])<<8
}

// SetSymbol changes symbol i of a run with two planes.
func SetSymbol(run []Row, i int, x uint16) {
	planes := run[i/Lanes*2:][:2]
	planes[0][i&(Lanes-1)], planes[1][i&(Lanes-1)] = byte(x), byte(x>>8)
}

// Column sets dst to one lane of so many rows with two planes.
func Column(dst []uint16, rows []Row, lane int) {
	rows = rows[:2*len(dst)]
	lane &= Lanes - 1 // spares the loop a check of its bounds
	for i := 1; i < len(rows); i += 2 {
		dst[i/2] = uint16(rows[i-1][lane]) | uint16(rows[i][lane])<<8
	}
}

// RunRows returns the Rows in a run of so many symbols with two planes.
func RunRows(symbols int) int { return 2 * ((symbols + Lanes - 1) / Lanes) }
