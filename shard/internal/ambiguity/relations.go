package ambiguity

import (
	"hash/crc32"
	"slices"

	"github.com/rsmend/rsmend/internal/vec"
)

// relations say how the repaired data sectors of a row depend on each other. They are for dependentDataRule.
//
// A linear relation among sectors d_i, allowing for a constant sector, is
//
//	Σ a_i·d_i = constant.
//
// Real data has those in which the a_i sum to zero. Records that differ only in a number are one
// template plus small changes, and the template cancels only in such a sum. Parity is a sum of data with
// the matrix's coefficients, and in a relation with it they seldom sum to zero.
type relations struct {
	// How many sectors there are of each sectorKind.
	constants, tiny, varied int

	// Among the varied ones:
	copies   bool // two are equal
	counters bool // others have a relation whose coefficients sum to zero
	scaled   bool // there is a relation whose coefficients do not, such as d_2 = 7·d_1
}

// A sectorKind sorts data sectors by what a relation among them would mean.
type sectorKind int

const (
	ignoredSector  sectorKind = iota // blank, or with too few symbols or values to be varied
	tinySector                       // zero but for at most tinySymbols
	constantSector                   // one symbol throughout, and not blank
	variedSector                     // has so many symbols and values that no relation is chance
)

// sectorsCompared is how many varied sectors are looked at. They are the first of the row.
func sectorsCompared(s *Stripe) int { return min(s.Data, maxSpanned) }

// findRelations tries a window near some columns first. Sectors that are varied and independent there are so
// in the whole row, which is the usual case.
func findRelations(r *sectorRow, mem *scratch, near columnRange) relations {
	found := relationsIn(r, mem, r.window(near, maxSpanned+windowMargin))
	none := relations{varied: sectorsCompared(r.stripe)}
	if found == none {
		return found
	}
	return relationsIn(r, mem, r.columns)
}

// relationsIn spans a constant, and the differences d_i + d_1 from the first varied sector. A relation among
// those has coefficients that sum to zero. And d_1 itself is in their span only by a relation that has not.
func relationsIn(r *sectorRow, mem *scratch, columns columnRange) (found relations) {
	field, differences := r.stripe.Field, &mem.span
	differences.reset(field, field.symbolsIn(columns))
	differences.add(field.onesSector[:columns.Len()])

	vectors := vec.Resize(&mem.vectors, 2*differences.length)
	first, spare := vectors[:differences.length], vectors[differences.length:]
	var hashes [maxSpanned]uint32 // of the varied sectors

	for shard := 0; shard < r.stripe.Data && found.varied < maxSpanned; shard++ {
		sector := differences.candidate()
		loadRepairedData(r, differences, shard, columns, spare)
		switch kindOfCandidate(r.stripe, differences, columns) {
		case tinySector:
			found.tiny++
		case constantSector:
			found.constants++
		case variedSector:
			hash := crc32.ChecksumIEEE(vec.Bytes(sector))
			switch {
			case found.varied == 0:
				copy(first, sector)
			case slices.Contains(hashes[:found.varied], hash):
				found.copies = true
			default:
				differences.addMultiple(sector, first, 1)
				wasInSpan := differences.addCandidate()
				found.counters = found.counters || wasInSpan
			}
			hashes[found.varied] = hash
			found.varied++
		}
	}
	if found.varied > 1 {
		copy(differences.candidate(), first)
		found.scaled = differences.reduce()
	}
	return found
}

// kindOfCandidate sorts the candidate of s, which is some columns of a data shard.
func kindOfCandidate(stripe *Stripe, s *span, columns columnRange) sectorKind {
	field, sector := stripe.Field, s.candidate()
	weight := s.weight()
	if weight > 0 && weight <= tinySymbols {
		return tinySector
	}
	if weight < sectorsCompared(stripe)+spareColumns {
		return ignoredSector // in so few columns, sectors depend on each other by chance
	}
	if hasValues(vec.Bytes(sector), variedValues) {
		return variedSector
	}
	// It has hardly any values. That none is zero and the first 64 bytes agree is taken to show that it has one.
	isConstant := weight == field.symbolsIn(columns) && isUniform(sector[0][:])
	if isConstant && field.element(sector, 0) != field.allOnes() {
		return constantSector
	}
	return ignoredSector
}

// loadRepairedData sets the candidate of s to some columns of a data shard, as the repair would leave them. It
// overwrites a spare vector. A lost shard l is rebuilt from the present ones, as
//
//	c_l = Σ v_i·c_i / (v_l·(X_i + X_l)).
func loadRepairedData(r *sectorRow, s *span, shard int, columns columnRange, spare []vec.Row) {
	field, sector := r.stripe.Field, s.candidate()
	if has(r.stripe.Present, shard) {
		field.load(sector, r.repaired(shard, columns))
		return
	}
	clear(sector)
	eq := r.stripe.Equations()
	for _, i := range r.stripe.Present {
		field.load(spare, r.repaired(i, columns))
		divisor := field.mul(eq.Multipliers[shard], eq.Locators[i]^eq.Locators[shard])
		s.addMultiple(sector, spare, field.div(eq.Multipliers[i], divisor))
	}
}
