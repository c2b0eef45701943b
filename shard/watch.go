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

	held     piece
	suspects []int // of that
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
	continues := wholeRow && p.Start == g.held.End && p.suspects == g.held.suspects
	if !continues || !g.weigher.Extends(ambiguity.Extent(g.held.Extent), g.suspects) {
		g.showShards(&g.held)
	}
	g.held = piece{}

	switch {
	case wholeRow:
		if !continues {
			g.suspects = p.suspects.list()
		}
		g.held = *p
	case p.way == suspecting:
		g.showShards(p)
	default:
		g.showTiles(p)
	}
}

// finish returns what has been found.
func (g *watcher) finish() ambiguity.Findings {
	if g.weigher == nil {
		return ambiguity.Findings{}
	}
	g.showShards(&g.held)
	return g.weigher.Finish()
}

// showShards takes a piece in which only the suspects are wrong.
func (g *watcher) showShards(p *piece) {
	if p.empty() || !g.weigher.Wants(p.Start) {
		return
	}
	start, rows := p.Start&^(vec.Lanes-1), p.errors
	if rows == nil {
		rows, _ = g.worker.residues(g.worker.rebuilding(p.suspects), start, p.End)
	}
	each := len(rows) / p.suspects.size()
	for i := range p.suspects.all {
		errors := rows[:tiles(p.End-start)]
		clear(errors[0][:p.Start-start])
		g.weigher.Add(i, start, errors)
		rows = rows[each:]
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
