package stripe

import "github.com/rsmend/rsmend/internal/vec"

// An Observer wants to see the errors that are found in a region. Each part of the region that
// has any gets a Watcher of its own. Several goroutines may call an Observer at once.
type Observer interface {
	NewWatcher() Watcher

	// Collect takes back a Watcher that has seen all of its part.
	Collect(Watcher)

	// PartMultiple is a multiple of Sector. Judge cuts a region only at multiples of it.
	PartMultiple() int
}

// A Watcher is shown the errors of one part of a region, sector row by sector row, in order.
type Watcher interface {
	// Add takes what to add to a shard, from the start of a tile on and within one sector. The
	// errors last only for the call.
	Add(shard, at int, errors []vec.Row)

	// Wants reports whether more errors of the sector row that has a column are of any use.
	Wants(column int) bool

	// Extends offers a whole sector row in which only the given shards are wrong, as they are in
	// the next. If it returns true, the row's errors are not worked out or shown.
	Extends(row Columns, shards []int) bool
}

// A feed turns the segments of one scan into calls to a Watcher.
//
// Where the same shards are wrong in one sector row after another, a Watcher may care only for
// the two ends of the run. Whether a row is the last is not known until the next segment comes, so
// each whole row is held back until then.
type feed struct {
	worker   *Worker
	observer Observer
	watcher  Watcher // nil until the first segment

	held       segment // a whole sector row by suspects, or zero
	heldShards []int   // its suspects, as a list
}

// take shows the Watcher the next segment, now or later.
func (f *feed) take(p *segment) {
	if f.watcher == nil {
		f.watcher = f.observer.NewWatcher()
	}
	wholeRow := p.method == bySuspects && p.columns.Len() == Sector
	continuesRun := wholeRow && p.columns.Start == f.held.columns.End && p.suspects == f.held.suspects
	if continuesRun {
		f.offerHeld()
	} else {
		f.showHeld()
	}

	switch {
	case wholeRow:
		f.held = *p
		if !continuesRun {
			f.heldShards = p.suspects.List()
		}
	case p.method == bySuspects:
		f.showSuspects(p)
	default:
		f.showTiles(p)
	}
}

// finish follows the last segment.
func (f *feed) finish() {
	if f.watcher != nil {
		f.showHeld()
		f.observer.Collect(f.watcher)
	}
}

// offerHeld lets the Watcher pass over the held row, which is not the last of its run.
func (f *feed) offerHeld() {
	passedOver := f.watcher.Extends(f.held.columns, f.heldShards)
	if !passedOver {
		f.showHeld()
	}
}

func (f *feed) showHeld() {
	if !f.held.columns.Empty() {
		f.showSuspects(&f.held)
		f.held = segment{}
	}
}

func (f *feed) showSuspects(p *segment) {
	if !f.watcher.Wants(p.columns.Start) {
		return
	}
	start := TileStart(p.columns.Start)
	rows := p.errors
	if rows == nil {
		rows = f.worker.errorsOf(p.suspects, start, p.columns.End)
	}
	share := len(rows) / p.suspects.Len()
	for shard := range p.suspects.All {
		errors := rows[:tiles(p.columns.End-start)]
		clear(errors[0][:p.columns.Start-start]) // a burst can start within a tile
		f.watcher.Add(shard, start, errors)
		rows = rows[share:]
	}
}

// showTiles takes a segment by pairs or by decoding.
func (f *feed) showTiles(p *segment) {
	w := f.worker
	for at := p.columns.Start; at < p.columns.End; at += vec.Lanes {
		if !f.watcher.Wants(at) {
			return
		}
		tile := p.tile
		if p.method == byPairs {
			tile = w.view.engine().PairColumns(w.scratch, (at-p.columns.Start)/vec.Lanes)
		}
		for position, wrong := range tile.Wrong {
			if wrong != 0 {
				f.showRow(w.view.present[position], at, &tile.Errors[position])
			}
		}
	}
}

// showRow takes a shard's errors from a column to the end of its tile. After a burst, that
// column can be within the tile.
func (f *feed) showRow(shard, at int, errors *vec.Row) {
	lane := at % vec.Lanes
	aligned := f.worker.rows(1)
	clear(aligned[0][:lane])
	copy(aligned[0][lane:], errors[:])
	f.watcher.Add(shard, at-lane, aligned)
}
