package kernel

// dst[j] += Σ basis_j(point)·weight_point(src[point]), by the transposed FFT.
//
// A block is four quarters. Each takes its three rounds in registers, and then the
// last two rounds take one point of each quarter at a time.

import "github.com/rsmend/rsmend/gen/machine"

const quarter = momentsBlock / 4

var moments = Kernel{
	Name: "Moments",
	Doc: "adds the transposed FFT of the rows at src+shift+offsets to dst, and prefetches a vector's worth of ahead " +
		"per point; no groups means half of one, and a quarter whose byte of weighted is 0 has the weights 1",
	Params: "dst *byte, groups int, src *byte, shift int, offsets *int, blocks int, maps *byte, weighted *byte, ahead uintptr, spare *byte",
	body: func(b *builder) {
		t := transposed{mapper: b.mapper(), spare: b.spareRows(), dst: b.Arg("dst"), src: b.Arg("src")}
		t.offsets, t.maps, t.weighted, t.ahead = b.Arg("offsets"), b.Arg("maps"), b.Arg("weighted"), b.Arg("ahead")
		b.AddInt(t.src, b.Arg("shift"))
		b.countDown(b.Arg("blocks"), 1, t.block)
	},
}

type transposed struct {
	*mapper
	dst, src, offsets, maps, weighted, ahead reg
	spare                                    func(int) machine.Mem
}

func (t transposed) butterfly(twiddle loadedMap, low, high vec) {
	t.accumulate(low, high)
	t.accumulate(high, t.apply(twiddle, t.split(low)))
}

// prefetchSlices looks two rows ahead of a quarter's points, if those are in separate
// slices: there are too many for the processor to follow.
func (t transposed) prefetchSlices(first int) {
	inTile := t.NewLabel("inTile")
	t.JumpIfConst(t.Arg("src"), machine.NotEqual, 0, inTile)
	for i := first; i < first+quarter; i++ {
		t.Prefetch(machine.Mem{Base: t.src, Index: t.LoadInt(at(t.offsets, 8*i), 8), Disp: 2 * row})
	}
	t.Place(inTile)
}

func (t transposed) block() {
	width, twiddles := t.Shape().Width, t.Address(at(t.maps, momentsBlock*t.size))
	parked := momentsBlock + quarter - t.Shape().Registers // the points that wait in memory
	var points []vec
	for first := 0; first < momentsBlock; first += quarter {
		for i := first; i < first+quarter; i++ {
			points = append(points, t.Load(machine.Mem{Base: t.src, Index: t.LoadInt(at(t.offsets, 8*i), 8)}))
			if i*width%row == 0 {
				t.Prefetch(at(t.ahead, i*width))
			}
		}
		plain := t.NewLabel("plain")
		t.JumpIfConst(t.LoadInt(at(t.weighted, first/quarter), 1), machine.Equal, 0, plain)
		for i := first; i < first+quarter; i++ {
			t.applyInPlace(at(t.maps, i*t.size), points[i])
		}
		t.Place(plain)
		t.prefetchSlices(first)
		for half := 1; half < quarter; half *= 2 {
			t.butterflies(points[first:], first, momentsBlock, half, twiddles, t.butterfly)
		}
		for i := first; i < min(first+quarter, parked); i++ {
			t.Store(t.spare(i), points[i])
		}
	}
	t.Advance(t.weighted, momentsBlock/quarter)
	t.Advance(t.ahead, momentsBlock*width)
	t.Advance(t.offsets, 8*momentsBlock)
	t.Advance(t.maps, (2*momentsBlock-1)*t.size)

	// A matrix is worth keeping in a register, and a pair of tables is not.
	var kept [3]loadedMap
	for node := 0; t.galois != nil && node < len(kept); node++ {
		kept[node] = t.load(twiddles, node)
	}
	twiddle := func(node int) loadedMap {
		if t.galois == nil {
			return t.load(twiddles, node)
		}
		return kept[node]
	}
	t.finish(twiddle, func(last func(i int, v [4]vec)) {
		for i := range quarter {
			var v [4]vec
			for q := range v {
				if v[q] = points[q*quarter+i]; q*quarter < parked {
					v[q] = t.Load(t.spare(q*quarter + i))
				}
			}
			t.butterfly(twiddle(1), v[0], v[1])
			t.butterfly(twiddle(2), v[2], v[3])
			last(i, v)
		}
	})
}

// finish emits the last round and the sums in three forms, one of which is run: for
// half a group, for one, and for more. It moves maps past the folds.
func (t transposed) finish(twiddle func(node int) loadedMap, each func(last func(i int, v [4]vec))) {
	groups, half, more, done := t.Arg("groups"), t.NewLabel("half"), t.NewLabel("more"), t.NewLabel("done")
	deliver := func(j int, v vec) {
		t.accumulate(v, t.Operand(at(t.dst, j*row)))
		t.Store(at(t.dst, j*row), v)
	}
	t.JumpIfConst(groups, machine.Less, 1, half)
	if t.galois == nil { // beside the look-ups, a loop that does not run costs nothing
		t.Jump(more)
	} else {
		t.JumpIfConst(groups, machine.Greater, 1, more)
		each(func(i int, v [4]vec) {
			for q := range 2 {
				t.butterfly(twiddle(0), v[q], v[q+2])
				deliver(q*quarter+i, v[q])
				deliver((q+2)*quarter+i, v[q+2])
			}
		})
		t.Jump(done)
	}

	t.Place(half)
	each(func(i int, v [4]vec) {
		for q := range 2 {
			t.accumulate(v[q], v[q+2])
			deliver(q*quarter+i, v[q])
		}
	})
	t.Jump(done)

	t.Place(more)
	folds := t.copyInt(t.maps)
	t.Advance(groups, -1)
	t.ShiftLeft(groups, t.shift)
	t.AddInt(t.maps, groups)
	each(func(i int, v [4]vec) {
		t.butterfly(twiddle(0), v[0], v[2])
		t.butterfly(twiddle(0), v[1], v[3])
		group, fold := t.copyInt(t.dst), t.copyInt(folds)
		t.while(fold, machine.Less, t.maps, func() {
			t.Advance(group, momentsBlock*row)
			for q, x := range v {
				t.addTo(at(group, (q*quarter+i)*row), t.applyOnce(at(fold, 0), x))
			}
			t.Advance(fold, t.size)
		})
		for q, x := range v {
			deliver(q*quarter+i, x)
		}
	})
	t.Place(done)
}
