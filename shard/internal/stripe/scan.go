package stripe

import (
	"slices"

	"github.com/rsmend/rsmend/internal/grs"
	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/internal/vec"
)

// A method is a way to find the errors of some columns. These are from the quickest to the slowest.
type method int

const (
	bySkipping method = iota // there are none
	bySuspects               // they are all in the same few shards; see residue.go
	byPairs                  // each column has at most two, which have a closed form
	byDecoding               // the general way, a tile at a time
)

// A segment is some columns within one sector, whose errors one method has found. Some of the
// columns may be clean.
type segment struct {
	columns Columns
	method  method // never bySkipping; byPairs leaves its results in the Worker's scratch

	suspects Set       // for bySuspects
	errors   []vec.Row // theirs, if they have been kept, and otherwise nil

	tile grs.Columns // for byDecoding; some of its columns may have failed
}

// A Burst is some columns in which only certain shards are corrupt. A scan takes that on trust,
// so they may be more than any one column could show.
type Burst struct {
	Columns Columns
	Shards  Set

	errors []vec.Row // of those shards, if they have been kept
}

// A scan cuts columns into segments, and leaves out most of those that are clean.
//
// Decoding a tile is slow, and damage tends to go on as it began. So from each tile that it
// decodes, a scan guesses a quicker method, and advances by that for as long as it fits. Then it
// decodes a tile again. A shard of garbage costs two decoded tiles, which name the same suspect,
// and from there on a matrix product.
//
// A wrong guess only costs time. No method but a Burst blames more than half as many shards as
// there are checks, and within that bound a column has only one explanation.
type scan struct {
	worker  *Worker
	at, end int         // the columns that are left
	bursts  []Burst     // those that end after at, ascending
	kept    *keptErrors // where to keep the errors of suspects; may be nil

	segment segment // set by next, and good until it is called again

	method     method // the guess
	suspects   Set    // the shards that were wrong in the tile that was decoded last
	mustDecode bool   // the next tile is to be decoded, whatever the guess
	advances   int    // how often a guess has been tried
}

// newScan returns a scan of some columns. The bursts ascend, and need not lie within them.
func (w *Worker) newScan(columns Columns, bursts []Burst) scan {
	compareEnd := func(b Burst, end int) int { return b.Columns.End - end }
	first, _ := slices.BinarySearchFunc(bursts, columns.Start+1, compareEnd)
	return scan{worker: w, at: columns.Start, end: columns.End, bursts: bursts[first:]}
}

// next sets s.segment to the next segment, and reports whether there is one.
func (s *scan) next() bool {
	for s.at < s.end {
		limit := s.end
		if len(s.bursts) > 0 {
			limit = min(limit, s.bursts[0].Columns.Start)
		}
		var found bool
		switch {
		case limit <= s.at:
			s.takeBurst()
			found = true
		case s.mustDecode || s.at%vec.Lanes != 0: // the quicker methods start at the start of a tile
			found = s.decodeTile(limit)
		default:
			found = s.advance(limit)
		}
		if found {
			return true
		}
	}
	return false
}

// takeBurst makes a segment of the burst that s is in, up to the end of the sector.
func (s *scan) takeBurst() {
	b := &s.bursts[0]
	end := sectorEnd(s.at, min(b.Columns.End, s.end))
	s.segment = segment{columns: interval.Of(s.at, end), method: bySuspects, suspects: b.Shards, errors: b.errors}
	s.at = end
	if end == b.Columns.End {
		s.bursts = s.bursts[1:]
	}
}

// advance goes as far towards limit as the guess holds, and reports whether that made a segment.
func (s *scan) advance(limit int) bool {
	from := s.at
	if s.method != bySkipping && s.startsCleanSector(limit) {
		s.method = bySkipping
	}
	s.at = s.reach(limit)
	s.advances++

	stuck := s.at == from
	probeIsDue := s.method == byPairs && s.advances%advancesPerProbe == 0
	s.mustDecode = stuck || probeIsDue || s.method == bySkipping // which stops only for damage
	if stuck || s.method == bySkipping {
		return false
	}
	s.segment = segment{columns: interval.Of(from, s.at), method: s.method, suspects: s.suspects}
	if s.kept != nil {
		s.segment.errors = s.kept.errorsOf(s.segment.columns)
	}
	return true
}

// startsCleanSector reports whether s is at a sector whose first tile is clean. Every method fits
// clean columns too, so without this look a scan would never notice that the damage has ended.
func (s *scan) startsCleanSector(limit int) bool {
	if s.at%Sector != 0 {
		return false
	}
	end := tileEnd(s.at, limit)
	return s.worker.SkipClean(s.at, end) == end
}

// reach returns the column up to which the guess holds.
func (s *scan) reach(limit int) int {
	w := s.worker
	switch s.method {
	case bySkipping:
		return w.SkipClean(s.at, limit)
	case bySuspects:
		end := sectorEnd(s.at, limit)
		if s.kept != nil && s.kept.wants(end-s.at, w.view.checks) {
			return s.kept.explain(w, s.suspects, s.at, end)
		}
		return w.skipExplained(s.suspects, s.at, end)
	case byPairs:
		return w.view.engine().SolvePairColumns(w.scratch, w.present, s.at, sectorEnd(s.at, limit))
	}
	return s.at
}

// decodeTile makes a segment of the columns up to the end of the tile, and guesses the method for
// those after it. It reports whether any is dirty.
func (s *scan) decodeTile(limit int) bool {
	from := s.at
	s.at = tileEnd(from, limit)
	s.mustDecode = false
	s.segment = segment{columns: interval.Of(from, s.at), method: byDecoding, tile: s.worker.SolveTile(from, s.at)}
	s.guess(&s.segment.tile, limit-s.at)
	return s.segment.tile.Dirty != 0
}

// guess chooses the method for so many columns that follow a decoded tile.
func (s *scan) guess(tile *grs.Columns, columnsLeft int) {
	w := s.worker
	var blamed Set
	var once, twice, thrice uint64 // the columns with at least so many errors
	for position, wrong := range tile.Wrong {
		if wrong != 0 {
			blamed.Add(w.view.present[position])
			thrice |= twice & wrong
			twice |= once & wrong
			once |= wrong
		}
	}
	few := blamed.Len() <= min(w.view.checks/2, w.code.engine.MaxErrors)
	loneColumn := vec.Count(tile.Dirty) == 1 && s.method == bySkipping
	switch {
	case tile.Dirty == 0 || loneColumn:
		s.method = bySkipping
	case w.view.byFFT || columnsLeft < leastTilesToSwitch*vec.Lanes:
		s.method = byDecoding
	case few && blamed == s.suspects:
		s.method = bySuspects
	case !few && thrice == 0:
		s.method = byPairs
	default:
		s.method = byDecoding
	}
	s.suspects = blamed
}
