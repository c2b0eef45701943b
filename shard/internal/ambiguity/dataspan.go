package ambiguity

// A dataSpan is the linear combinations of a row's repaired data, in some of its columns.
//
// A shard as found is the shard as repaired plus its errors, and every repaired shard is a combination
// of the data. So a sector as found is such a combination exactly when its errors are.
type dataSpan struct {
	span    *span
	columns columnRange
	sectors int // how many went into it; none of them is zero in those columns
}

// spanData spans at most so many sectors of a row, in the memory of s. It takes fewer if the columns would
// not outnumber them by spareColumns. The columns start a tile.
func spanData(r *sectorRow, s *span, columns columnRange, maxSectors int) dataSpan {
	field := r.stripe.Field
	symbols := field.symbolsIn(columns)
	maxSectors = min(maxSectors, symbols-spareColumns)
	s.reset(field, symbols)
	data := dataSpan{span: s, columns: columns}

	// Any shards, as many as the data, span the same. So parity stands in for the data that is lost.
	basis := r.stripe.Present[:r.stripe.Data]

	// The blamed ones come first, since they are where misplaced sectors belong.
	for _, d := range r.sectors {
		if data.sectors >= maxSectors || !has(basis, d.shard) {
			break
		}
		data.add(r.repaired(d.shard, columns))
	}
	for _, shard := range basis {
		if data.sectors >= maxSectors {
			break
		}
		if !r.isBlamed(shard) {
			data.add(r.stripe.found(shard, columns))
		}
	}
	return data
}

func (data *dataSpan) add(sector []byte) {
	if !isZero(sector) {
		data.span.add(sector)
		data.sectors++
	}
}

func (data *dataSpan) rank() int { return data.span.rank() }

// repeats reports whether some of the sectors are combinations of the others.
func (data *dataSpan) repeats() bool { return data.rank() < data.sectors }

// containsErrors reports whether those of a sector, in the span's columns, are a combination of the data.
func (data *dataSpan) containsErrors(r *sectorRow, d *corruptSector) bool {
	return data.span.contains(r.errorsOf(d, data.columns))
}

// A verdict says whether a sector is a combination of others.
type verdict int

const (
	untested verdict = iota
	independent
	dependent
	undecided // there are too few columns
)
