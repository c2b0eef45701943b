package vec

import (
	"slices"
	"unsafe"

	"github.com/rsmend/rsmend/asm"
)

// The number of points in a block of each transform.
const (
	MomentsBlock  = asm.MomentsBlock
	EvaluateBlock = asm.EvaluateBlock
)

// A Transform is an additive FFT, or its transpose, over blocks of points.
//
// Within a block, butterfly (start, half) joins points i and i+half, for i from
// start to start+half−1, with twiddle (block+start)/(2·half) − 1. Coefficients
// come in groups the size of a block; each group after the first meets the
// block's values through one more map, its fold.
type Transform struct {
	maps     Table  // block after block: momentsMaps or evaluationMaps for each
	count    int    // of moments, or the most coefficients
	groups   int    // count, in blocks and rounded up
	weighted []byte // for Moments: 1 for each quarter of a block whose points need their weights
}

// quarter is the number of points that share a byte of Transform.weighted.
const quarter = MomentsBlock / 4

// momentsMaps returns how many maps one block has: a weight for each point, one twiddle fewer,
// and a fold for each group but the first.
func momentsMaps(groups int) int { return 2*MomentsBlock - 2 + groups }

// evaluationMaps is the same, without the weights.
func evaluationMaps(groups int) int { return EvaluateBlock - 2 + groups }

// NewMoments prepares a Transform for count moments. For each block, maps holds a weight for
// each point, then the twiddles, then the folds.
func (u *Unit) NewMoments(count int, maps []Map) *Transform {
	t := &Transform{maps: u.NewTable(maps), count: count, groups: (count + MomentsBlock - 1) / MomentsBlock}
	changesPoint := func(weight Map) bool { return weight != Identity }
	for block := range slices.Chunk(maps, momentsMaps(t.groups)) {
		for weights := range slices.Chunk(block[:MomentsBlock], quarter) {
			var weighted byte
			if slices.ContainsFunc(weights, changesPoint) {
				weighted = 1
			}
			t.weighted = append(t.weighted, weighted)
		}
	}
	return t
}

// NewEvaluation prepares a Transform for Chien, of up to count coefficients. For each
// block, maps holds the twiddles and then the folds.
func (u *Unit) NewEvaluation(count int, maps []Map) *Transform {
	return &Transform{maps: u.NewTable(maps), count: count, groups: (count + EvaluateBlock - 1) / EvaluateBlock}
}

// Points gives the row of each point of a Transform.
type Points struct {
	offsets []int // in bytes
	least   int   // of the rows
	rows    int   // one more than the greatest
}

// NewPoints returns the points that lie in the given rows.
func NewPoints(rows []int) Points {
	p := Points{offsets: make([]int, len(rows)), least: slices.Min(rows), rows: slices.Max(rows) + 1}
	for i, row := range rows {
		p.offsets[i] = row * Lanes
	}
	return p
}

// startMoments checks and clears dst for so many points. It returns their blocks, and
// the groups to compute, where none stands for half of one.
func (t *Transform) startMoments(dst []Row, points int) (blocks, groups int) {
	blocks = points / MomentsBlock
	need(t.maps.count, blocks*momentsMaps(t.groups))
	need(len(t.weighted), 4*blocks)
	if t.count > MomentsBlock/2 {
		groups = t.groups
	}
	clear(dst[:max(groups*MomentsBlock, MomentsBlock/2):len(dst)])
	return blocks, groups
}

// Moments sets dst to the transposed transform of the mapped points of src.
// Meanwhile it starts to fetch next, the bytes that the caller will want then.
func (u *Unit) Moments(dst []Row, t *Transform, src []Row, p *Points, next []byte, spare *Spare) {
	blocks, groups := t.startMoments(dst, len(p.offsets))
	need(len(src), p.rows)
	need(p.least, 0)
	if u.generic() {
		momentsGeneric(dst, t, blocks, func(point int) *Row { return &src[p.offsets[point]/Lanes] })
		return
	}
	// A prefetch neither reads nor faults, so it may run past next.
	ahead := uintptr(unsafe.Pointer(&src[0]))
	if len(next) > 0 {
		ahead = uintptr(unsafe.Pointer(&next[0]))
	}
	for lane := 0; lane < Lanes; lane += u.width {
		asm.Moments(u.isa, &dst[0][lane], groups, &src[0][0], lane, &p.offsets[0], blocks,
			t.maps.at(0), &t.weighted[0], ahead, &spare[0][0])
		ahead += uintptr(len(p.offsets) * u.width)
	}
}

// Sources gives a slice for each point of a Transform.
type Sources struct {
	starts []*byte // by point
	length int     // that they all have
}

// Set makes point p read slices[which[p]], between the offsets from and to.
func (s *Sources) Set(slices [][]byte, which []int, from, to int) {
	s.starts = s.starts[:0]
	s.length = to
	for _, i := range which {
		raceRead(slices[i][from:to:len(slices[i])])
		s.starts = append(s.starts, &slices[i][0])
	}
}

// Forget drops the references to the slices.
func (s *Sources) Forget() {
	clear(s.starts)
	s.starts = s.starts[:0]
}

// MomentsAt is Moments for a row's worth of each of the sources, from an offset on.
func (u *Unit) MomentsAt(dst []Row, t *Transform, s *Sources, at int, spare *Spare) {
	blocks, groups := t.startMoments(dst, len(s.starts))
	need(s.length-Lanes, at)
	need(at, 0)
	if u.generic() {
		momentsGeneric(dst, t, blocks, func(point int) *Row {
			return (*Row)(unsafe.Slice(s.starts[point], s.length)[at:])
		})
		return
	}
	// The addresses serve as offsets from nil. The kernel then prefetches the sources itself,
	// so ahead is only something that it reads in any case.
	offsets := (*int)(unsafe.Pointer(&s.starts[0]))
	ahead := uintptr(unsafe.Pointer(t.maps.at(0)))
	for lane := 0; lane < Lanes; lane += u.width {
		asm.Moments(u.isa, &dst[0][lane], groups, nil, at+lane, offsets, blocks,
			t.maps.at(0), &t.weighted[0], ahead, &spare[0][0])
	}
}
