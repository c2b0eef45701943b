package kernel

// dst[j] += Σ basis_j(point)·weight_point(src[point]), by the transposed FFT.
//
// A block is four quarters. Each takes its three rounds in registers, and then the
// last two rounds take one point of each quarter at a time.
//
// The results come in groups the size of a block. The first group is the block's transform,
// and each other is that transform under one more map, its fold.

import "github.com/rsmend/rsmend/gen/machine"

const quarter = momentsBlock / 4

var moments = Kernel{
	Name: "Moments",
	Doc: "adds the transposed FFT of the rows at src+shift+offsets to dst, and prefetches a vector's worth of ahead " +
		"per point; no groups means half of one, and a quarter whose byte of weighted is 0 has the weights 1",
	Params: "dst *byte, groups int, src *byte, shift int, offsets *int, blocks int, " +
		"maps *byte, weighted *byte, ahead uintptr, spare *byte",
	body: func(b *builder) {
		t := transposed{
			mapper:   b.mapper(),
			spare:    b.spareSlots(),
			dst:      b.Arg("dst"),
			src:      b.Arg("src"),
			offsets:  b.Arg("offsets"),
			maps:     b.Arg("maps"),
			weighted: b.Arg("weighted"),
			ahead:    b.Arg("ahead"),
		}
		b.AddInt(t.src, b.Arg("shift"))
		b.countDown(b.Arg("blocks"), 1, t.block)
	},
}

// transposed holds the registers of Moments.
type transposed struct {
	*mapper
	spare    slots // by point, for those that are parked
	dst, src reg

	// These move on with each block.
	offsets  reg // an int for each point
	maps     reg // a weight for each point, then the twiddles, then the folds
	weighted reg // a byte for each quarter
	ahead    reg
}

// parked returns how many of a block's first points wait in memory between their own rounds
// and the last two. The others stay in registers, and leave a quarter's worth free to work in.
// It is a whole number of quarters.
func (t transposed) parked() int { return momentsBlock + quarter - t.Shape().Registers }

// point returns the address of the row of point i of the block.
func (t transposed) point(i int) machine.Mem {
	return indexed(t.src, t.LoadInt(at(t.offsets, i*intSize), intSize))
}

// block adds one block to dst, and moves on to the next.
func (t transposed) block() {
	twiddles := t.Address(at(t.maps, momentsBlock*t.mapSize))
	var points []vec
	for first := 0; first < momentsBlock; first += quarter {
		points = append(points, t.firstRounds(first, twiddles)...)
	}
	t.Advance(t.weighted, momentsBlock/quarter)
	t.Advance(t.ahead, momentsBlock*t.Shape().Width)
	t.Advance(t.offsets, momentsBlock*intSize)
	t.Advance(t.maps, (2*momentsBlock-1)*t.mapSize) // to the folds

	last := lastRounds{transposed: t, points: points, twiddles: twiddles}
	if t.galois != nil { // a matrix is worth keeping in a register, and a pair of tables is not
		for node := range 3 {
			last.kept = append(last.kept, t.load(twiddles, node))
		}
	}
	last.emit()
}

// firstRounds returns the quarter from a point on, after the rounds that lie within it.
func (t transposed) firstRounds(first int, twiddles reg) []vec {
	points := t.loadQuarter(first)
	t.weigh(points, first)
	t.prefetchSlices(first)
	for half := 1; half < quarter; half *= 2 {
		t.round(points, first, momentsBlock, half, twiddles, t.transposedButterfly)
	}
	if first < t.parked() {
		for i, v := range points {
			t.Store(t.spare.at(first+i), v)
		}
	}
	return points
}

// loadQuarter also prefetches as many bytes of ahead as it loads, a cache line at a time.
func (t transposed) loadQuarter(first int) (points []vec) {
	width := t.Shape().Width
	for i := first; i < first+quarter; i++ {
		points = append(points, t.Load(t.point(i)))
		if i*width%row == 0 {
			t.Prefetch(at(t.ahead, i*width))
		}
	}
	return points
}

// weigh applies the weights of a quarter, unless all are 1.
func (t transposed) weigh(points []vec, first int) {
	plain := t.NewLabel("plain")
	weighted := t.LoadInt(at(t.weighted, first/quarter), 1)
	t.JumpIfConst(weighted, machine.Equal, 0, plain)
	for i, v := range points {
		t.applyInPlace(at(t.maps, (first+i)*t.mapSize), v)
	}
	t.Place(plain)
}

// prefetchSlices looks ahead of a quarter's points, if those are in separate slices: there are
// too many for the processor to follow. Then the argument src is nil, and offsets has addresses.
func (t transposed) prefetchSlices(first int) {
	inTile := t.NewLabel("inTile")
	t.JumpIfConst(t.Arg("src"), machine.NotEqual, 0, inTile)
	for i := first; i < first+quarter; i++ {
		t.Prefetch(t.point(i).Plus(momentsPrefetch))
	}
	t.Place(inTile)
}

// lastRounds are the two rounds that join the quarters of a block, and the sums that follow.
// Twiddles 1 and 2 join quarters into halves, and twiddle 0 joins the halves.
type lastRounds struct {
	transposed
	points   []vec // the registers of those that are not parked
	twiddles reg
	kept     []loadedMap // those three twiddles, or nil if each is loaded when it is wanted
}

// emit writes the rounds in three forms, one of which is run: for half a group, for one,
// and for more. It leaves maps past the folds.
func (r lastRounds) emit() {
	groups := r.Arg("groups")
	half := r.NewLabel("half")
	more := r.NewLabel("more")
	done := r.NewLabel("done")
	r.JumpIfConst(groups, machine.Less, 1, half)
	if r.galois == nil { // beside the look-ups, a loop that does not run costs nothing
		r.Jump(more)
	} else {
		r.JumpIfConst(groups, machine.Greater, 1, more)
		r.oneGroup()
		r.Jump(done)
	}
	r.Place(half)
	r.halfGroup()
	r.Jump(done)
	r.Place(more)
	r.anyGroups(groups)
	r.Place(done)
}

func (r lastRounds) twiddle(node int) loadedMap {
	if r.kept == nil {
		return r.load(r.twiddles, node)
	}
	return r.kept[node]
}

// joinQuarters returns point i of each quarter, after the last round but one.
func (r lastRounds) joinQuarters(i int) (v [4]vec) {
	for q := range v {
		if q*quarter < r.parked() {
			v[q] = r.Load(r.spare.at(q*quarter + i))
		} else {
			v[q] = r.points[q*quarter+i]
		}
	}
	r.transposedButterfly(r.twiddle(1), v[0], v[1])
	r.transposedButterfly(r.twiddle(2), v[2], v[3])
	return v
}

// deliver adds v to row j of dst, and spoils v.
func (r lastRounds) deliver(j int, v vec) {
	r.accumulate(v, r.Operand(at(r.dst, j*row)))
	r.Store(at(r.dst, j*row), v)
}

// halfGroup wants only the low results of the last round, which take no product.
func (r lastRounds) halfGroup() {
	for i := range quarter {
		v := r.joinQuarters(i)
		for q := range 2 {
			r.accumulate(v[q], v[q+2])
			r.deliver(q*quarter+i, v[q])
		}
	}
}

func (r lastRounds) oneGroup() {
	for i := range quarter {
		v := r.joinQuarters(i)
		for q := range 2 {
			r.transposedButterfly(r.twiddle(0), v[q], v[q+2])
			r.deliver(q*quarter+i, v[q])
			r.deliver((q+2)*quarter+i, v[q+2])
		}
	}
}

// anyGroups takes one group or more, and spoils the register that counts them.
func (r lastRounds) anyGroups(groups reg) {
	folds := r.copyInt(r.maps)
	r.Advance(groups, -1)
	r.ShiftLeft(groups, r.mapShift)
	r.AddInt(r.maps, groups) // past the folds
	for i := range quarter {
		v := r.joinQuarters(i)
		r.transposedButterfly(r.twiddle(0), v[0], v[2])
		r.transposedButterfly(r.twiddle(0), v[1], v[3])
		group := r.copyInt(r.dst)
		fold := r.copyInt(folds)
		r.while(fold, machine.Less, r.maps, func() {
			r.Advance(group, momentsBlock*row)
			for q, x := range v {
				r.addTo(at(group, (q*quarter+i)*row), r.applyOnce(at(fold, 0), x))
			}
			r.Advance(fold, r.mapSize)
		})
		for q, x := range v {
			r.deliver(q*quarter+i, x)
		}
	}
}
