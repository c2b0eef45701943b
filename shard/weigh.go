package shard

// Deciding whether a sector's damage has a rival explanation.
//
// The nearest codeword is the likeliest only if shards fail independently and at
// random. Disks blank sectors, lose writes and copy rot, and their data is sparse.
// Each of those leaves a mark:
//
//   - Blanked parity over sparse data makes the data look like the damage. So
//     information is not overwritten on the word of blank parity alone.
//   - A few blanked shards add the same error to every column, so if one column
//     misleads, all do. So a constant error is checked against the other blanks.
//   - A half-written update, or a rebuild from a rotten shard, leaves part of a
//     codeword, whose errors are multiples of one another. Those of a shard that
//     failed by itself put its own check column in the span of the syndromes.

import (
	"cmp"
	"slices"
)

// A reason is why the nearest codeword is in doubt.
type reason int

const (
	blankParity reason = iota
	otherBlanks
	dependent
	blamesGood
)

func (r reason) String() string {
	return [...]string{
		blankParity: "only blank parity speaks against what would be overwritten",
		otherBlanks: "shards that are all zeros or all ones may be the damaged ones",
		dependent:   "the errors are multiples of each other, as after a half-written update or a rebuild from a rotten shard",
		blamesGood:  "the nearest codeword would change a shard that is known to be good",
	}[r]
}

// A doubt is about some columns of one sector.
type doubt struct {
	Extent
	reason  reason
	nearest set  // the shards that the nearest codeword blames in the sector
	kept    set  // a rival leaves one of these as it is
	suspect set  // a rival blames only these
	rival   set  // one that is known already, if any
	lone    bool // it rests on so few columns that noise could have caused it
}

// weighed is the outcome for some sectors.
type weighed struct {
	doubts []doubt
	specks int // errors that are alone in their column, of shards that have few in their sector
}

func (w *weighed) merge(other weighed) {
	w.doubts, w.specks = append(w.doubts, other.doubts...), w.specks+other.specks
}

// noisy reports whether specks are so many that two would share a column once in a
// hundred stripes. Then that is no mark.
func noisy(specks, columns int) bool { return float64(specks)*float64(specks)/2 > float64(columns)/100 }

// standing returns the doubts about so many columns, in order.
func (w *weighed) standing(columns int) []doubt {
	if noisy(w.specks, columns) {
		w.doubts = slices.DeleteFunc(w.doubts, func(d doubt) bool { return d.lone })
	}
	slices.SortFunc(w.doubts, func(p, q doubt) int { return cmp.Compare(p.Start, q.Start) })
	return w.doubts
}

// conclude weighs the sector in hand, if there is one. It leaves the scratch alone.
func (g *weigher) conclude() {
	if g.sector.empty() {
		return
	}
	for i := range g.blamed.all {
		if e := &g.evidence[i]; e.bytes <= slight && !g.blank(g.worker.shards[i][g.sector.Start:g.sector.End]) {
			g.result.specks += e.bytes - e.sharedBytes
		}
	}
	if g.complete(g.blamed) && !g.blamed.meets(g.good) {
		return
	}
	for _, test := range [...]func(*weigher) doubt{(*weigher).trustsBlankParity, (*weigher).trustsOtherBlanks, (*weigher).hasDependentErrors, (*weigher).blamesGood} {
		if d := test(g); !d.kept.empty() {
			d.nearest, d.lone = g.blamed, d.lone && !g.blamed.meets(g.good)
			g.result.doubts = append(g.result.doubts, d)
			return
		}
	}
}

// blankOver reports whether a shard is blank over some columns.
func (g *weigher) blankOver(shard int, e Extent) bool {
	return g.blank(g.worker.shards[shard][e.Start:e.End])
}

func (g *weigher) present() set { return between(0, len(g.worker.shards)).minus(g.worker.view.missing) }

func (g *weigher) parity() set { return g.present().minus(between(0, g.worker.codec.data)) }

func (g *weigher) trustsBlankParity() (d doubt) {
	for i := range g.blamed.all {
		e := &g.evidence[i]
		if e.endRun(); e.witnessed < enough {
			e.bare = e.wrong
		}
		if e.bare.empty() || e.bytes-e.witnessed <= 1 || g.blankOver(i, e.bare) {
			continue
		}
		// A few bytes can be a whole record, such as a boot sector's signature.
		if e.bytes <= slight && (!e.garbled || g.parityInUse()) || g.parityInUse() && g.spillsOver(i, e.bare) {
			continue
		}
		d.kept.add(i)
		d.cover(e.bare)
	}
	if !d.kept.empty() {
		d.reason, d.suspect = blankParity, g.present().minus(d.kept)
	}
	return d
}

// parityInUse reports whether some parity that is not blamed holds information in the sector.
func (g *weigher) parityInUse() bool {
	for i := range g.parity().minus(g.blamed).all {
		if !g.blankOver(i, g.sector) {
			return true
		}
	}
	return false
}

// spillsOver reports whether a shard's damage is the end of a fault that is beyond
// doubt in the next sector.
func (g *weigher) spillsOver(shard int, wrong Extent) bool {
	size := len(g.worker.present[0])
	atStart, atEnd := wrong.Start-g.sector.Start < enough, g.sector.End-wrong.End < enough
	switch {
	case g.nested || atStart == atEnd && (!atStart || wrong.length() > g.worker.view.checks):
		return false
	case atStart:
		return g.sector.Start > 0 && g.convicts(shard, g.sector.Start-sector, g.sector.Start)
	}
	return g.sector.End < size && g.convicts(shard, g.sector.End, sectorEnd(g.sector.End, size))
}

// convicts reports whether another sector shows beyond doubt that a shard is bad in it.
func (g *weigher) convicts(shard, from, to int) bool {
	w := g.worker.codec.newWorker(g.worker.shards, g.worker.view)
	defer w.release()
	other, s := w.weigher.start(w, g.good, g.bursts), w.newScan(from, to, g.bursts)
	other.nested = true
	column, dirty := s.firstFailure(other)
	doubted := slices.ContainsFunc(other.finish().doubts, func(d doubt) bool { return d.kept.has(shard) })
	return column == to && !dirty.empty() && !doubted && other.blamed.has(shard) && other.evidence[shard].witnessed == enough
}

func (g *weigher) trustsOtherBlanks() (d doubt) {
	const constantRun = 4
	for i := range g.blamed.all {
		if e := &g.evidence[i]; e.varied < enough && e.bytes >= constantRun {
			if rival, ok := g.blankRival(e); ok && (!g.blankOver(i, e.wrong) || !g.parityInUse() || !g.spillsOver(i, e.wrong)) {
				return doubt{Extent: e.wrong, reason: otherBlanks, kept: e.companions, rival: rival}
			}
		}
	}
	return d
}

func (g *weigher) hasDependentErrors() (d doubt) {
	w := g.worker
	var unnamed set
	for i := range g.sharing.minus(g.named).all {
		if !g.span.contains(w.checkColumn(i)) && !g.blankedAmidSparseData(i) {
			unnamed.add(i)
		}
	}
	if unnamed.empty() {
		return d
	}
	// Errors that a shard has alone clear it too, unless many shared columns say otherwise.
	for i := range g.alone.all {
		g.span.add(w.checkColumn(i))
	}
	d = doubt{reason: dependent, suspect: g.present(), lone: true}
	for i := range unnamed.all {
		// A sliver of a sector has too few columns to show that its errors are independent.
		if e := &g.evidence[i]; e.sharedBytes >= w.view.checks+slight ||
			!g.span.contains(w.checkColumn(i)) && (e.sharedBytes >= g.sharing.size() || !g.spillsOver(i, e.shared)) {
			d.kept.add(i)
			d.cover(e.shared)
			d.lone = d.lone && e.sharedBytes <= enough
		}
	}
	return d
}

// blankedAmidSparseData reports whether a shard's errors may depend on others' for
// an innocent reason: it was blanked where few data shards are in use.
func (g *weigher) blankedAmidSparseData(shard int) bool {
	e := &g.evidence[shard]
	if !g.blankOver(shard, e.shared) || e.sharedBytes <= enough || e.sharedBytes <= slight && !g.blankOver(shard, g.sector) {
		return false
	}
	if e.varied < enough {
		return true // it was constant, as the others may have been
	}
	// More data in use than the errors have dimensions would be multiples of each other.
	// If few shards hold anything there, that is rot which was copied into a blank range.
	var inUse set
	for i := range g.present().minus(g.sharing).all {
		if !g.blankOver(i, Extent{e.shared.Start, min(e.shared.End, e.shared.Start+patience)}) {
			inUse.add(i)
		}
	}
	return inUse.minus(g.parity()).size() <= g.span.rank() || inUse.size() > g.worker.view.checks
}

func (g *weigher) blamesGood() doubt {
	return doubt{Extent: g.sector, reason: blamesGood, kept: g.blamed.within(g.good), suspect: g.present()}
}
