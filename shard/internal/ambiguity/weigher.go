package ambiguity

import (
	"slices"
	"sync"

	"github.com/rsmend/rsmend/internal/vec"
)

// A Weigher is one goroutine's work on some sector rows of a stripe. It is shown their errors from left
// to right, and holds those of one row. When it is shown a column past that row, it weighs the
// row, which is to apply the rules to it, and starts on the next:
//
//	w := NewWeigher(stripe)
//	w.Add(shard, at, errors) // as often as need be
//	findings := w.Finish()
//
// [Weigher.Wants] and [Weigher.Extends] let the caller skip errors that it would cost time to work out.
type Weigher struct {
	stripe Stripe

	row     sectorRow // the one in hand
	isNoise bool      // that has proved to be noise, and the rest of its errors do not matter

	// What the rows before it have shown. Finish moves the evidence in proofs and memory to the findings.
	findings Findings
	proofs   provedRuns
	memory   ruleMemory

	scratch scratch
}

var weighers = sync.Pool{New: func() any { return new(Weigher) }}

// NewWeigher returns a Weigher, on which Finish must be called. The stripe has a check to spare.
func NewWeigher(s Stripe) *Weigher {
	w := weighers.Get().(*Weigher)
	w.stripe = s
	w.row.stripe = &w.stripe
	w.row.reset(s.Columns.Start)
	w.isNoise = false
	w.memory = newRuleMemory()
	return w
}

// Add takes what to add to a present shard, from the start of a tile on and within one sector row. The
// rows come in order. It copies the errors.
func (w *Weigher) Add(shard, at int, errors []vec.Row) {
	w.moveTo(at)
	w.row.add(shard, at, errors)
}

// Wants reports whether more errors could change the verdict on the sector row that has a column. It is
// called between tiles.
func (w *Weigher) Wants(column int) bool {
	w.moveTo(column)
	w.testForNoise()
	return !w.isNoise
}

// Extends offers some whole sector rows, in which only the given shards are wrong, in place of their
// errors. If those shards have proved runs up to there, it takes the rows for more of the same, unweighed,
// and reports true. It never takes the first or last row of a [Stretch].
func (w *Weigher) Extends(rows columnRange, shards []int) bool {
	w.moveTo(rows.Start)
	if rows.Start%Stretch == 0 || rows.End%Stretch == 0 {
		return false
	}
	return w.proofs.extendOver(&w.stripe, rows, shards)
}

// Finish returns what was found, and gives w up.
func (w *Weigher) Finish() Findings {
	w.weigh()
	found := w.findings
	found.proved = w.proofs.take()
	found.blanked = w.memory.dependentData.blanked

	// A pooled Weigher must keep neither the caller's stripe nor the findings alive.
	w.row.reset(w.stripe.Columns.Start)
	w.stripe = Stripe{}
	w.findings = Findings{}
	w.memory = ruleMemory{}
	weighers.Put(w)
	return found
}

// moveTo makes the row that has a column the one in hand. It is small enough to be inlined.
func (w *Weigher) moveTo(column int) {
	if column >= w.row.columns.End {
		w.startRow(column)
	}
}

func (w *Weigher) startRow(column int) {
	w.weigh()
	sameStretch := column/Stretch == w.row.columns.Start/Stretch && !w.stripe.Field.isWide()
	if !sameStretch {
		w.memory.rot = rotEvidence{}
	}
	w.row.reset(column)
	w.isNoise = false
}

func (w *Weigher) testForNoise() {
	if !w.isNoise {
		w.isNoise = w.memory.rot.isNoise(&w.row, &w.scratch)
	}
}

// weigh is the end of the row in hand.
func (w *Weigher) weigh() {
	if len(w.row.sectors) == 0 {
		return
	}
	w.testForNoise()
	if w.isNoise {
		w.findings.isolatedErrors += w.row.dirtyColumns
		w.proofs.interrupt()
		return
	}
	w.findings.isolatedErrors += w.row.countIsolatedErrors()
	w.row.provedBefore = w.proofs.appendOpen(w.row.provedBefore[:0])
	w.applyRules()
}

// raise adds to a doubt what it takes to explain it once the row is gone, and records it.
func (w *Weigher) raise(d rowDoubt) {
	d.blamed = slices.Clone(w.row.blamed)
	if w.row.tracksAll() {
		d.errorBasis = w.row.errorBasis(&w.scratch.span, w.row.wholeTiles(d.columns))
	}
	w.findings.doubts = append(w.findings.doubts, d)
}
