package ambiguity

// Reading the errors of a sector row. They form a matrix, with a line for each corrupt sector.

import "github.com/rsmend/rsmend/internal/vec"

// errorsOf returns the errors of a sector in some columns, as stored bytes.
func (r *sectorRow) errorsOf(d *corruptSector, columns columnRange) []byte {
	return d.errors[columns.Start-r.columns.Start : columns.End-r.columns.Start]
}

// errorAt returns the error in the symbol that has a byte in some column.
func (r *sectorRow) errorAt(d *corruptSector, column int) uint16 {
	return r.stripe.Field.symbol(d.errors[:], column-r.columns.Start)
}

// errorColumn returns a new list of each corrupt sector's error in a column.
func (r *sectorRow) errorColumn(column int) []uint16 {
	errors := make([]uint16, len(r.sectors))
	for k, d := range r.sectors {
		errors[k] = r.errorAt(d, column)
	}
	return errors
}

// errorBasis returns the errors of a few among some columns, of which those of all the others are
// combinations. The columns start a tile. It overwrites s.
func (r *sectorRow) errorBasis(s *span, columns columnRange) (basis [][]uint16) {
	field := r.stripe.Field
	s.reset(field, field.symbolsIn(columns))
	for _, d := range r.sectors {
		s.add(r.errorsOf(d, columns))
	}
	for _, p := range s.pivots {
		basis = append(basis, r.errorColumn(columns.Start+field.offsetOf(p.element)))
	}
	return basis
}

// sharedColumns returns the first few columns in which several shards are blamed: enough that
// independent errors show themselves so. They are in the memory of mem.columns.
func (r *sectorRow) sharedColumns(mem *scratch) []int {
	enough := sampledPerSector*len(r.sectors) + windowMargin
	columns := mem.columns[:0]
	for tile := 0; tile < len(r.shared) && len(columns) < enough; tile++ {
		for lanes := r.shared[tile]; lanes != 0 && len(columns) < enough; lanes &= lanes - 1 {
			columns = append(columns, r.columns.Start+tile*vec.Lanes+vec.Lowest(lanes))
		}
	}
	mem.columns = columns
	return columns
}

// countIsolatedErrors counts those that look like scattered rot: alone in their column, and in a sector
// that is not blank and has only a few.
func (r *sectorRow) countIsolatedErrors() (count int) {
	for _, d := range r.sectors {
		if !d.isSlight() || r.isBlankSector(d.shard) {
			continue
		}
		first, end := r.tiles(d.columns)
		for tile := first; tile < end; tile++ {
			count += vec.Count(r.stripe.Field.symbolLanes(d.wrong[tile]) &^ r.shared[tile])
		}
	}
	return count
}
