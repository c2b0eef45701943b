package shard

// Showing the errors that a scan finds to package ambiguity.

import (
	"github.com/rsmend/rsmend/internal/vec"
	"github.com/rsmend/rsmend/shard/internal/ambiguity"
)

// A watcher follows one scan. Where the same shards are wrong in row after row, only the first
// row and the last are weighed, so each whole row is held until the next piece shows which it is.
type watcher struct {
	worker  *worker
	good    []int
	weigher *ambiguity.Weigher // nil until there is damage

	held     Extent
	suspects set   // of that
	list     []int // the same
}

// stripe describes the worker's columns.
func (w *worker) stripe(good []int) ambiguity.Stripe {
	v := w.view
	return ambiguity.Stripe{
		Field: w.codec.field, Equations: v.equations, Data: w.codec.data,
		Shards: w.shards, Columns: ambiguity.Extent{End: len(w.shards[v.present[0]])}, Present: v.present, Good: good,
	}
}

func (g *watcher) observe(p *piece) {
	if g.weigher == nil {
		g.weigher = ambiguity.NewWeigher(g.worker.stripe(g.good))
	}
	wholeRow := p.way == suspecting && p.length() == sector
	continues := wholeRow && p.Start == g.held.End && p.suspects == g.suspects
	if !continues || !g.weigher.Extends(ambiguity.Extent(g.held), g.list) {
		g.showShards(g.held, g.suspects)
	}
	g.held = Extent{}

	switch {
	case wholeRow:
		if p.suspects != g.suspects {
			g.list = p.suspects.list()
		}
		g.held, g.suspects = p.Extent, p.suspects
	case p.way == suspecting:
		g.showShards(p.Extent, p.suspects)
	default:
		g.showTiles(p)
	}
}

// finish returns what has been found.
func (g *watcher) finish() ambiguity.Findings {
	if g.weigher == nil {
		return ambiguity.Findings{}
	}
	g.showShards(g.held, g.suspects)
	return g.weigher.Finish()
}

// showShards takes some columns of a row, in which only the suspects are wrong.
func (g *watcher) showShards(e Extent, suspects set) {
	if e.empty() || !g.weigher.Wants(e.Start) {
		return
	}
	t, start := g.worker.rebuilding(suspects), e.Start&^(vec.Lanes-1)
	rows, each := g.worker.residues(t, start, e.End)
	for j, i := range t.outputs {
		errors := rows[j*each:][:each]
		clear(errors[0][:e.Start-start])
		g.weigher.Add(i, start, errors)
	}
}

func (g *watcher) showTiles(p *piece) {
	w := g.worker
	for at := p.Start; at < p.End && g.weigher.Wants(at); at += vec.Lanes {
		tile := p.tile
		if p.way == pairing {
			tile = w.view.code().PairColumns(w.scratch, (at-p.Start)/vec.Lanes)
		}
		for position, wrong := range tile.Wrong {
			if wrong == 0 {
				continue
			}
			// After a burst, a piece can start within a tile.
			skipped, errors := at%vec.Lanes, w.rows(1)
			clear(errors[0][:skipped])
			copy(errors[0][skipped:], tile.Errors[position][:])
			g.weigher.Add(w.view.present[position], at-skipped, errors)
		}
	}
}
