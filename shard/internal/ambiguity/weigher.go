// Package ambiguity decides when a stripe is not to be repaired, for every matrix and symbol width.
//
// The nearest codeword is the right one if shards fail independently and at random. Disks also
// misplace, blank and half write their sectors, and people give the wrong matrix. One observation
// tells most of that from rot:
//
//	Rot is new information. A healthy sector that only looks wrong is a linear combination
//	of the other sectors in its row.
//
// A [Weigher] is shown the errors that the decoder finds, and applies these rules to each row.
// docs/refusals.md has an example of each.
//
//	dependence.go  The errors are combinations of each other, or of the data.
//	foreign.go     The same, for parity that was computed in another field.
//	exchange.go    The same, for two shards in each other's places.
//	restored.go    The same, for the data that would fill a blank sector.
//	blanks.go      A blank sector is a combination of anything, so it needs rules of its own.
//	witness.go     And blank parity proves nothing.
//
// Then findings.go drops the doubts that other rows settle, and rivals.go explains the rest.
package ambiguity

import (
	"slices"
	"sync"

	"github.com/rsmend/rsmend/internal/vec"
)

// A Weigher is one goroutine's work on some rows of a stripe.
type Weigher struct {
	row
	stripe   Stripe
	findings Findings
	span     span
	search   search // among blank sectors

	noise    bool    // the row in hand is, and the rest of its errors are ignored
	rotten   bool    // specks of this stretch have proved to be rot
	foreign  verdict // on the parity, once it has been tested bit by bit
	proved   []int   // which runs of the findings reached the end of the last row, if that had no doubt
	previous []int   // the same for the row before, while proved is made anew

	// Scratch memory, for one rule at a time.
	lanes   mask
	damages []*damage
	numbers []int
	keys    []uint32
	symbols []uint16
	vectors []vec.Row
}

var weighers = sync.Pool{New: func() any { return new(Weigher) }}

// NewWeigher returns a Weigher, on which Finish must be called. The stripe has a check to spare.
func NewWeigher(s Stripe) *Weigher {
	w := weighers.Get().(*Weigher)
	w.stripe, w.Stripe = s, &w.stripe
	w.reset(w.Columns.Start)
	w.search = search{Stripe: w.Stripe, budget: searchProducts}
	w.noise, w.rotten = false, false
	w.foreign, w.proved = untested, w.proved[:0]
	return w
}

// Add takes what to add to a present shard, from the start of a tile on and within one row. The
// rows come in order.
func (w *Weigher) Add(shard, at int, errors []vec.Row) {
	w.moveTo(at)
	wrong := w.lanes[:len(errors)]
	w.Field.unit.NonZero(wrong, errors)
	w.add(shard, at, errors, wrong)
}

func (w *Weigher) moveTo(column int) {
	if column >= w.End {
		w.weigh()
		w.rotten = w.rotten && column/Stretch == w.Start/Stretch && w.Field.bytes == 1
		w.reset(column)
		w.noise = false
	}
}

// Wants reports whether more errors could change the verdict on the row that has a column. It is
// called between tiles.
func (w *Weigher) Wants(column int) bool {
	w.moveTo(column)
	w.noise = w.noise || w.isNoise()
	return !w.noise
}

// Extends takes some whole rows, in which only the given shards are wrong, for more of the runs
// that those were proved to have up to there. It reports false if there are no such runs, or the
// rows are at an end of a stretch.
func (w *Weigher) Extends(rows Extent, shards []int) bool {
	w.moveTo(rows.Start)
	if rows.Start%Stretch == 0 || rows.End%Stretch == 0 {
		return false
	}
	continues := func(k, shard int) bool {
		r := w.findings.runs[k]
		return r.shard == shard && rows.Start-r.End <= runGap && r.blank == w.blank(shard, rows)
	}
	if !slices.EqualFunc(w.proved, shards, continues) {
		return false
	}
	for _, k := range w.proved {
		w.findings.runs[k].End = rows.End
	}
	return true
}

// Finish returns what was found, and gives w up.
func (w *Weigher) Finish() Findings {
	w.weigh()
	w.reset(w.Columns.Start)
	found := w.findings
	w.stripe, w.findings = Stripe{}, Findings{}
	weighers.Put(w)
	return found
}

// isNoise reports whether more shards have failed separately than any rival could blame.
func (w *Weigher) isNoise() bool {
	if len(w.blamed) < min(w.checks()+2, mostTracked) || len(w.Good) > 0 {
		return false
	}
	for _, d := range w.blamed {
		// A half-written update blames the same parity in every column, whatever data it changed.
		everywhere := 4*d.bytes > 3*w.columns*w.Field.bytes
		if everywhere || !w.witnessed(d, d.Extent) {
			return false
		}
	}
	// The wrong matrix scatters its errors too, where the data is sparse.
	if !w.rotten {
		d := w.blamed[0]
		window := w.window(d.Extent, mostSpanned+firmColumns)
		window.End = min(window.End, w.around(w.allDamage()).End)
		w.spanData(window, mostSpanned)
		w.rotten = !w.span.contains(w.errorsOf(d, window))
	}
	return w.rotten
}

// weigh applies the rules to the row in hand.
func (w *Weigher) weigh() {
	if len(w.blamed) == 0 {
		return
	}
	if w.noise || w.isNoise() {
		w.findings.specks += w.columns
		w.proved = w.proved[:0]
		return
	}
	w.countSpecks()
	before := len(w.findings.doubts)

	// No other row can settle these, so one is enough.
	firm := w.exchanged() || w.errorsDepend() || w.overwritesCombination() || w.foreignParity()
	if !firm {
		w.specksCoincide()
		w.trustsOtherBlanks()
		w.trustsBadSector()
		w.restoresCombination()
		// A row that is itself in doubt proves nothing about its neighbours.
		w.trustsBlankParity(len(w.findings.doubts) == before)
	}
	if slices.ContainsFunc(w.nearest, w.isGood) {
		w.doubt(doubt{Extent: w.Extent, reason: BlamesGood})
	}
	if len(w.findings.doubts) > before {
		w.proved = w.proved[:0]
	}
}

func (w *Weigher) countSpecks() {
	for _, d := range w.blamed {
		if d.bytes > speckBytes || w.blank(d.shard, w.Extent) {
			continue
		}
		for tile, end := w.tiles(d.Extent); tile < end; tile++ {
			w.findings.specks += vec.Count(w.Field.symbols(d.wrong[tile]) &^ w.shared[tile])
		}
	}
}

// doubt completes a doubt about the row in hand, and records it.
func (w *Weigher) doubt(d doubt) {
	d.nearest = slices.Clone(w.nearest)
	if w.tracksAll() {
		d.errors = w.errorBasis(w.around(d.Extent))
	}
	w.findings.doubts = append(w.findings.doubts, d)
}

// errorBasis returns the errors of a few columns, of which those of all the others are combinations.
func (w *Weigher) errorBasis(e Extent) (columns [][]uint16) {
	w.span.reset(w.Field, e.Len()/w.Field.bytes)
	for _, d := range w.blamed {
		w.span.add(w.errorsOf(d, e))
	}
	perTile := vec.Lanes / w.Field.bytes
	for _, p := range w.span.pivots {
		at := e.Start + p.column/perTile*vec.Lanes + p.column%perTile
		columns = append(columns, w.errorColumn(at))
	}
	return columns
}
