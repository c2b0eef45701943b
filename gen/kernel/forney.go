package kernel

// Chien's search and Forney's formula, in one pass:
//
//	error = map(evaluator(1/X) / locator′(1/X)), wherever locator(1/X) = 0.

import "github.com/rsmend/rsmend/gen/machine"

type polynomial int

const (
	theLocator polynomial = iota
	theDerivative
	theEvaluator
)

// A search counts the roots and the non-zero errors as it visits positions.
type search struct {
	*mapper
	field               arithmetic
	cheap               bool // whether dividing costs less than a branch around it
	one, roots, changed vec
}

// search emits body with the counts in registers.
func (b *builder) search(body func(s search)) {
	s := search{field: b.arithmetic(), mapper: b.mapper(), one: b.Splat(1)}
	_, s.cheap = s.field.(native)
	state := b.Arg("state")
	s.roots, s.changed = b.Load(at(state, stateRoots)), b.Load(at(state, stateChanged))
	body(s)
	state = b.Arg("state")
	b.Store(at(state, stateRoots), s.roots)
	b.Store(at(state, stateChanged), s.changed)
}

// visit writes the error at one position, from the three values there.
func (s search) visit(dst, valueMap machine.Mem, valueOf func(polynomial) vec) {
	isRoot, store := s.IsZero(valueOf(theLocator)), s.NewLabel("store")
	s.Count(isRoot, s.roots, s.one)
	value := s.Keep(isRoot, valueOf(theDerivative))
	if !s.cheap {
		s.JumpIfAllZero(value, store)
	}
	quotient := s.field.mul(s.field.prepare(s.field.invert(value)), valueOf(theEvaluator))
	s.Update(machine.Add, s.changed, s.Do(machine.Min, quotient, s.one))
	mapped := s.applyOnce(valueMap, quotient)
	if s.cheap {
		s.Store(dst, mapped)
		return
	}
	s.Set(value, mapped)
	s.Place(store)
	s.Store(dst, value)
}

// markFailures marks the lanes with too many errors, or fewer roots than their length.
func (b *builder) markFailures() {
	state := b.Arg("state")
	errors := b.Load(at(state, stateErrors))
	length := b.Do(machine.Add, errors, b.Operand(at(state, stateErased)))
	excess := b.Do(machine.SubSaturated, errors, b.Operand(at(state, stateAllowed)))
	b.Store(at(state, stateFailed), b.Do(machine.Or, excess, b.xor(length, b.Operand(at(state, stateRoots)))))
}

var forney = Kernel{
	Name: "Forney",
	Doc:  "writes the errors at count positions, stride rows apart, given the three polynomials' values there",
	Params: "field *byte, state *byte, dst *byte, stride int, count int, maps *byte, " +
		"locator *byte, derivative *byte, evaluator *byte",
	OddForm: true,
	body: func(b *builder) {
		dst, stride, maps := b.Arg("dst"), b.rowsArg("stride"), b.Arg("maps")
		values := []reg{b.Arg("locator"), b.Arg("derivative"), b.Arg("evaluator")}
		b.search(func(s search) {
			b.countDown(b.Arg("count"), 1, func() {
				s.visit(at(dst, 0), at(maps, 0), func(p polynomial) vec { return b.Operand(at(values[p], 0)) })
				for _, r := range values {
					b.Advance(r, row)
				}
				b.AddInt(dst, stride)
				b.Advance(maps, s.size)
			})
		})
		b.markFailures()
	},
}

// Each block's maps are one for each point, then the twiddles and folds for the
// points, pitch bytes long, and then those for the points' squares.
var forneyFFT = Kernel{
	Name: "ForneyFFT",
	Doc:  "is Forney from the polynomials' coefficients, at the points whose offsets in dst are not negative",
	Params: "field *byte, state *byte, dst *byte, offsets *int, blocks int, maps *byte, pitch int, " +
		"locator *byte, derivative *byte, evaluator *byte, length int, odd int, spare *byte",
	body: func(b *builder) {
		f := fftSearch{b.mapper(), b.Arg("dst"), b.Arg("offsets"), b.Arg("maps")}
		if f.galois != nil && b.Shape().Registers >= 32 {
			f.inRegisters()
		} else {
			f.throughMemory()
		}
		b.markFailures()
	},
}

type fftSearch struct {
	*mapper
	dst, offsets, maps reg
}

// eachBlock emits the evaluations of a block, giving each to take, and then visit,
// which must move offsets and maps past the block's points.
func (f fftSearch) eachBlock(take func(polynomial, []vec), visit func()) {
	f.countDown(f.Arg("blocks"), 1, func() {
		constants, length := f.Address(at(f.maps, evaluateBlock*f.size)), f.Arg("length")
		take(theLocator, f.evaluate(f.Arg("locator"), f.Address(at(length, 1)), constants))
		take(theEvaluator, f.evaluate(f.Arg("evaluator"), length, constants))
		f.AddInt(constants, f.Arg("pitch"))
		take(theDerivative, f.evaluate(f.Arg("derivative"), f.Arg("odd"), constants))
		visit()
		pitch := f.Arg("pitch")
		f.AddInt(f.maps, pitch)
		f.AddInt(f.maps, pitch)
	})
}

// visitPoints visits the next count points.
func (f fftSearch) visitPoints(s search, count int, valueOf func(p polynomial, i int) vec) {
	for i := range count {
		offset, unused := f.LoadInt(at(f.offsets, 8*i), 8), f.NewLabel("unused")
		f.JumpIfConst(offset, machine.Less, 0, unused)
		s.visit(machine.Mem{Base: f.dst, Index: offset}, at(f.maps, i*f.size), func(p polynomial) vec { return valueOf(p, i) })
		f.Place(unused)
	}
	f.Advance(f.offsets, 8*count)
	f.Advance(f.maps, count*f.size)
}

func (f fftSearch) inRegisters() {
	var values [3][]vec
	f.search(func(s search) {
		f.eachBlock(func(p polynomial, v []vec) { values[p] = v }, func() {
			f.visitPoints(s, evaluateBlock, func(p polynomial, i int) vec { return values[p][i] })
		})
	})
}

func (f fftSearch) throughMemory() {
	width := f.Shape().Width
	slot := func(spare reg, p polynomial, i int) machine.Mem { return at(spare, (int(p)*evaluateBlock+i)*width) }
	f.eachBlock(func(p polynomial, values []vec) {
		spare := f.Arg("spare")
		for i, v := range values {
			f.Store(slot(spare, p, i), v)
		}
	}, func() {
		f.search(func(s search) {
			spare := f.Arg("spare")
			f.while(spare, machine.Less, f.Address(slot(spare, 1, 0)), func() {
				f.visitPoints(s, 1, func(p polynomial, _ int) vec { return f.Operand(slot(spare, p, 0)) })
				f.Advance(spare, width)
			})
		})
	})
}

var discard = Kernel{
	Name:   "Discard",
	Doc:    "clears the lanes that are not zero in lanes, in count rows stride rows apart",
	Params: "rows *byte, stride int, count int, lanes *byte",
	body: func(b *builder) {
		rows, stride, solved := b.Arg("rows"), b.rowsArg("stride"), b.IsZero(b.Load(at(b.Arg("lanes"), 0)))
		b.countDown(b.Arg("count"), 1, func() {
			b.Store(at(rows, 0), b.Keep(solved, b.Operand(at(rows, 0))))
			b.AddInt(rows, stride)
		})
	},
}
