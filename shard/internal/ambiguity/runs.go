package ambiguity

import (
	"cmp"
	"slices"

	"github.com/rsmend/rsmend/internal/vec"
)

// A run is unbroken damage to one shard. It is taken for one fault, so what proves any of it proves
// all: garbage that reaches a row in use is garbage in the empty rows too.
//
// Within a row, a run ends at a tile without errors. From row to row it may skip runGap bytes.
type run struct {
	shard   int
	columns columnRange
	blank   bool // it was found so; blanks and garbage are different faults, and do not join
	proved  bool // some of it is confirmed, in a row that is otherwise sound: see provedRuns
}

// isContinuedBy reports whether the two are one fault. next starts no earlier than a.
func (a run) isContinuedBy(next run) bool {
	return a.shard == next.shard && a.blank == next.blank && next.columns.Start-a.columns.End <= runGap
}

func compareRuns(a, b run) int { return cmp.Or(a.shard-b.shard, a.columns.Start-b.columns.Start) }

// newRun describes the damage to some columns of a shard.
func (s *Stripe) newRun(shard int, columns columnRange) run {
	return run{shard: shard, columns: columns, blank: s.isBlank(shard, columns)}
}

// nextRun returns the columns of a sector's first run from a column on, which are empty if it has none.
// The column is the start of the row, or the end of a run.
func (r *sectorRow) nextRun(d *corruptSector, from int) columnRange {
	if from >= d.columns.End {
		return columnRange{}
	}
	first := r.firstTileFrom(from)
	for d.wrong[first] == 0 {
		first++
	}
	end := first + 1
	for end < len(d.wrong) && d.wrong[end] != 0 {
		end++
	}
	return columnsOfLanes(r.columns.Start+first*vec.Lanes, d.wrong[first:end])
}

func (r *sectorRow) firstRun(d *corruptSector) columnRange { return r.nextRun(d, r.columns.Start) }

func (r *sectorRow) longestRun(d *corruptSector) (longest columnRange) {
	for columns := r.firstRun(d); !columns.Empty(); columns = r.nextRun(d, columns.End) {
		if columns.Len() > longest.Len() {
			longest = columns
		}
	}
	return longest
}

// continuesProvedRun reports whether a run of this row is more of one that an earlier row has proved.
func (r *sectorRow) continuesProvedRun(next run) bool {
	return slices.ContainsFunc(r.provedBefore, func(before run) bool { return before.isContinuedBy(next) })
}

// reachesEnd reports whether a run over some columns could go on into the next row.
func (r *sectorRow) reachesEnd(columns columnRange) bool { return r.columns.End-columns.End <= runGap }

// reachesEdge reports whether a run over some columns could go on into a row on either side.
func (r *sectorRow) reachesEdge(columns columnRange) bool {
	return columns.Start-r.columns.Start <= runGap || r.reachesEnd(columns)
}

// joinRuns sorts the parts that the rows have seen, and returns the whole runs in the same order.
func joinRuns(parts []run) (whole []run) {
	slices.SortFunc(parts, compareRuns)
	for _, part := range parts {
		if len(whole) == 0 || !whole[len(whole)-1].isContinuedBy(part) {
			whole = append(whole, part)
			continue
		}
		last := &whole[len(whole)-1]
		last.columns = last.columns.Hull(part.columns)
		last.proved = last.proved || part.proved
	}
	return whole
}

// wholeRunOf returns the one of joinRuns' results that took in a part.
func wholeRunOf(whole []run, part run) run {
	k, startsThere := slices.BinarySearchFunc(whole, part, compareRuns)
	if startsThere {
		return whole[k]
	}
	return whole[k-1]
}
