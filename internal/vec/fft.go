package vec

import (
	"slices"
	"unsafe"

	"github.com/rsmend/rsmend/asm"
)

// MomentsBlock is the number of points in a block of Moments. No block is larger.
const MomentsBlock = asm.MomentsBlock

// A Transform is an additive FFT, or its transpose, over blocks of points.
//
// Within a block, butterfly (start, half) joins points i and i+half, for i from
// start to start+half−1, with twiddle (block+start)/(2·half) − 1. Coefficients
// come in groups the size of a block; each group after the first meets the
// block's values through one more map, its fold.
type Transform struct {
	maps   Table
	groups int
}

// Points gives the row of each point of a Transform.
type Points struct {
	offsets []uint32 // in bytes
	rows    int
}

// NewPoints returns the points that lie in the given rows.
func NewPoints(rows []int) Points {
	p := Points{offsets: make([]uint32, len(rows)), rows: slices.Max(rows) + 1}
	for i, row := range rows {
		p.offsets[i] = uint32(row * Lanes)
	}
	return p
}

// NewTransform prepares a Transform for so many groups of coefficients. For
// each block, maps holds a weight per point (for Moments only), then the
// twiddles, then the folds.
func (u *Unit) NewTransform(groups int, maps []Map) *Transform {
	return &Transform{maps: u.NewTable(maps), groups: groups}
}

// Moments sets dst to the transposed transform of the weighted points of src.
// Meanwhile it starts to fetch next, the bytes that the caller will want then.
func (u *Unit) Moments(dst []Row, t *Transform, src []Row, p *Points, next []byte, spare *Spare) {
	blocks := len(p.offsets) / MomentsBlock
	need(len(src), p.rows)
	need(t.maps.count, blocks*(2*MomentsBlock+t.groups-2))
	clear(dst[:t.groups*MomentsBlock])
	if u.generic() {
		momentsGeneric(dst, t, src, p)
		return
	}
	// A prefetch neither reads nor faults, so it may run past next.
	ahead := uintptr(unsafe.Pointer(&src[0]))
	if len(next) > 0 {
		ahead = uintptr(unsafe.Pointer(&next[0]))
	}
	for lane := 0; lane < Lanes; lane += u.width {
		asm.Moments(u.isa, &dst[0][lane], t.groups, &src[0][lane], &p.offsets[0], blocks, t.maps.at(0), ahead, &spare[0][0])
		ahead += uintptr(len(p.offsets) * u.width)
	}
}

// Evaluate sets the points of dst to the transform of src[:count].
func (u *Unit) Evaluate(dst []Row, p *Points, t *Transform, src []Row, count int) {
	blocks, perBlock := len(p.offsets)/u.block, u.block+t.groups-2
	need(len(dst), p.rows)
	need(len(src), max(count, u.block))
	need(t.groups*u.block, count)
	need(t.maps.count, blocks*perBlock)
	clear(src[min(count, u.block):u.block])
	if u.generic() {
		u.evaluateGeneric(dst, p, t, src[:max(count, u.block)])
		return
	}
	for lane := 0; lane < Lanes; lane += u.width {
		asm.Evaluate(u.isa, &dst[0][lane], &p.offsets[0], blocks, &src[0][lane], count, t.maps.at(0), perBlock*t.maps.size)
	}
}
