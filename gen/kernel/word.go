package kernel

// Berlekamp-Massey for one word, with a coefficient in each lane.
//
// One array holds the locator and, after it, locator·syndromes. The update
// locator += c·x^m·previous is linear, so it serves both at once, and each
// discrepancy is then a byte of the array instead of a sum. That array is current, and
// previous has the same form.

import "github.com/rsmend/rsmend/gen/machine"

var wordMassey = Kernel{
	Name: "WordMassey",
	Doc: "takes current, of size bytes with the syndromes from limit+1 on, " +
		"through the erasures and the other steps, and returns the locator's length, or more than limit; " +
		"previous needs checks zeros before it, and current one; " +
		"short is nil, or a row that counts from −1, and the maps from the field to itself, to GFNI's and back",
	Params: "current *byte, previous *byte, size int, limit int, checks int, erased *byte, erasures int, " +
		"maps *byte, logs *uint16, powers *byte, short *byte",
	Returns: true,
	body: func(b *builder) {
		w := word{
			mapper:  b.mapper(),
			current: b.Arg("current"),
			size:    b.Arg("size"),
			length:  b.Arg("erasures"),
		}
		w.erase()
		done := b.NewLabel("done")
		if quad, ok := b.Machine.(machine.Quad); ok {
			tooLarge := b.NewLabel("long")
			b.JumpIfConst(w.size, machine.Greater, row, tooLarge)
			b.JumpIfConst(b.Arg("short"), machine.Equal, 0, tooLarge)
			arrays := w.loadArrays(quad)
			w.steps(arrays, done)
			arrays.store()
			b.Jump(done)
			b.Place(tooLarge)
		}
		w.steps(w.arraysInMemory(), done)
		b.Place(done)
		b.Return(w.length)
	},
}

// A word holds the registers of WordMassey.
type word struct {
	*mapper
	current reg
	size    reg // of either array, in bytes; a whole number of vectors
	length  reg // of the shift register: the erasures, and the errors so far
}

// wordArrays are current and previous, wherever they are kept.
type wordArrays interface {
	// fetch finds the next discrepancy, and multiplies previous by x. It jumps if the
	// discrepancy is zero.
	fetch(zero machine.Label)

	// cancel adds to current the multiple of previous that cancels the discrepancy.
	cancel()

	// cancelAndKeep is cancel, but the old current becomes previous.
	cancelAndKeep()
}

// downward emits body for each vector of an array, the last first. place gives that vector's
// address in any array.
func (w word) downward(body func(place func(array reg) machine.Mem)) {
	width := w.Shape().Width
	end := w.copyInt(w.size)
	w.countDown(end, width, func() {
		body(func(array reg) machine.Mem { return indexed(array, end).Plus(-width) })
	})
}

// erase emits current += X·x·current for each erasure.
func (w word) erase() {
	erased := w.Arg("erased")
	w.countDown(w.Arg("erasures"), 1, func() {
		offset := w.LoadInt(at(erased, 0), 1)
		w.ShiftLeft(offset, w.mapShift)
		timesLocator := w.loadFrom(indexed(w.Arg("maps"), offset))
		w.downward(func(place func(reg) machine.Mem) {
			shifted := w.Load(place(w.current).Plus(-1))
			w.addTo(place(w.current), w.apply(timesLocator, w.split(shifted)))
		})
		w.Advance(erased, 1)
	})
}

// first returns the place in the array of the first discrepancy.
func (w word) first() reg {
	return w.Address(indexed(w.Arg("limit"), w.length).Plus(1))
}

// steps emits the control of the algorithm. It jumps to tooLong once length passes the limit.
func (w word) steps(arrays wordArrays, tooLong machine.Label) {
	left := w.Arg("checks")
	slack := w.Arg("size") // for the sake of a register; it holds steps taken − 2·errors
	w.SubInt(left, w.length)
	w.SetInt(slack, 0)
	w.countDown(left, 1, func() {
		stays := w.NewLabel("stays")
		done := w.NewLabel("done")
		w.Advance(slack, 1)
		arrays.fetch(done)
		w.JumpIfConst(slack, machine.LessOrEqual, 0, stays)

		// The register grows by slack, which so changes its sign.
		w.AddInt(w.length, slack)
		w.JumpIf(w.length, machine.Greater, w.Arg("limit"), tooLong)
		grown := w.copyInt(slack)
		w.SubInt(slack, grown)
		w.SubInt(slack, grown)
		arrays.cancelAndKeep()
		w.Jump(done)

		w.Place(stays)
		arrays.cancel()
		w.Place(done)
	})
}

// mapOfOne is the number of the map that multiplies by 1, in the argument "powers". The map
// log a − log b further on multiplies by a/b.
const mapOfOne = 255

// memoryArrays have any size. They divide by logarithms, which "logs" gives as offsets in "powers".
type memoryArrays struct {
	word
	previous reg // starts a byte earlier after every step, which multiplies it by x
	next     reg // the address of the next discrepancy
	scale    reg // the address of the map that divides by the discrepancy of previous

	// fetch sets these.
	log   reg       // of the discrepancy
	ratio loadedMap // multiplies by the discrepancy over that of previous
}

// arraysInMemory starts previous as a copy of current.
func (w word) arraysInMemory() *memoryArrays {
	a := &memoryArrays{word: w, previous: w.Arg("previous"), next: w.first()}
	w.AddInt(a.next, w.current)
	w.downward(func(place func(reg) machine.Mem) { w.Store(place(a.previous), w.Load(place(w.current))) })
	a.scale = w.Address(at(w.Arg("powers"), mapOfOne*w.mapSize))
	return a
}

func (a *memoryArrays) fetch(zero machine.Label) {
	discrepancy := a.LoadInt(at(a.next, 0), 1)
	a.Advance(a.next, 1)
	a.Advance(a.previous, -1)
	a.JumpIfConst(discrepancy, machine.Equal, 0, zero)
	a.log = a.LoadInt(machine.Mem{Base: a.Arg("logs"), Index: discrepancy, Shift: 1}, 2)
	a.ratio = a.loadFrom(indexed(a.scale, a.log))
}

func (a *memoryArrays) cancel() {
	a.downward(func(place func(reg) machine.Mem) { a.cancelVector(place) })
}

func (a *memoryArrays) cancelAndKeep() {
	a.SetInt(a.scale, mapOfOne*a.mapSize)
	a.AddInt(a.scale, a.Arg("powers"))
	a.SubInt(a.scale, a.log)
	a.downward(func(place func(reg) machine.Mem) {
		old := a.cancelVector(place)
		a.Store(place(a.previous), old)
	})
}

// cancelVector updates one vector of current, and returns what it was.
func (a *memoryArrays) cancelVector(place func(reg) machine.Mem) (old vec) {
	old = a.Load(place(a.current))
	change := a.apply(a.ratio, a.split(a.Load(place(a.previous))))
	a.Store(place(a.current), a.xor(old, change))
	return old
}

// The parts of the argument "short", as offsets.
const (
	shortBefore   = 0 // a row whose lane l holds l−1
	shortIdentity = row
	shortToGFNI   = shortIdentity + 8
	shortFromGFNI = shortToGFNI + 8
)

// registerArrays are one vector each, in GFNI's field. That spares each step its wait for memory.
type registerArrays struct {
	word
	quad  machine.Quad
	short reg

	// Constants.
	one, identity vec
	before        vec          // l−1 in lane l
	lowest        machine.Mask // lane 0

	array    vec // current
	next     vec // the place of the next discrepancy, in every lane
	previous vec // divided by its discrepancy, and already multiplied by x for the next step

	// fetch sets these.
	discrepancy vec // in every lane
	change      vec // what cancels it
}

func (w word) loadArrays(q machine.Quad) *registerArrays {
	a := &registerArrays{word: w, quad: q, short: w.Arg("short"), one: w.Splat(1)}
	a.before = w.Load(at(a.short, shortBefore))
	a.identity = q.LoadMatrix(at(a.short, shortIdentity))
	a.lowest = w.IsZero(w.Do(machine.Add, a.before, a.one))
	a.array = q.AffineFrom(w.Load(at(w.current, 0)), at(a.short, shortToGFNI))
	a.next = w.SplatInt(w.first())
	a.previous = a.timesX(a.array)
	return a
}

func (a *registerArrays) timesX(v vec) vec { return a.Drop(a.lowest, a.quad.Permute(v, a.before)) }

func (a *registerArrays) fetch(zero machine.Label) {
	a.discrepancy = a.quad.Permute(a.array, a.next)
	a.change = a.quad.Mul(a.discrepancy, a.previous)
	a.Update(machine.Add, a.next, a.one)
	a.Set(a.previous, a.timesX(a.previous))
	a.JumpIfAllZero(a.discrepancy, zero)
}

func (a *registerArrays) cancel() { a.accumulate(a.array, a.change) }

func (a *registerArrays) cancelAndKeep() {
	scale := a.quad.Invert(a.discrepancy, a.identity)
	a.Set(a.previous, a.quad.Mul(scale, a.timesX(a.array)))
	a.cancel()
}

// store writes current back, in the field's own representation.
func (a *registerArrays) store() {
	a.Store(at(a.current, 0), a.quad.AffineFrom(a.array, at(a.short, shortFromGFNI)))
}
