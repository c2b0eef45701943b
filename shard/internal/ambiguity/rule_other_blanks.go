package ambiguity

// OtherBlanks is the reason of otherBlanksRule.
var OtherBlanks = &Reason{text: "shards that are all zeros or all ones may be the damaged ones"}

// An otherBlanksRule guards against sectors that were filled or zeroed, and still pass for right. Disks return
// blanks for what they have lost, and sparse data is full of them. So a blank sector that agrees with the
// nearest codeword may be the very damage. It adds a constant to an empty row, so if one column misleads the
// decoder, all do.
//
// Example: shards 2 and 3 of an empty RAID-6 4+2 are filled with 0xff. They cancel in shard 4. The nearest
// codeword would rewrite shard 5, and keep the fills.
//
// Test: a sector's errors start with the same error in constantColumns columns, and a search finds blank shards that
// explain the first of those in another way.
//
// Exempt: a row with more than maxTracked blamed shards, and one whose search runs out of budget. The doubt
// is settled if the errors' run is proved.
type otherBlanksRule struct {
	budget int // of products, for the searches. Each adds a share for its row, and leaves what it has not used.
}

func (o *otherBlanksRule) doubt(r *sectorRow, _ *scratch, doubts doubtSink) {
	if !r.tracksAll() {
		return
	}
	for _, d := range r.sectors {
		if !hasConstantError(r, d, d.columns.Start) {
			continue
		}
		alternative := o.findAlternative(r, d.columns)
		if alternative == nil {
			continue
		}
		doubts.raise(rowDoubt{
			columns:     d.columns,
			reason:      OtherBlanks,
			alternative: alternative,
			settledBy:   settlement{provedRuns: []run{r.stripe.newRun(d.shard, d.columns)}},
		})
	}
}

// hasConstantError reports whether a corrupt sector has the same error in constantColumns columns from one on.
func hasConstantError(r *sectorRow, d *corruptSector, from int) bool {
	end := from + constantColumns
	if end > d.columns.End {
		return false
	}
	for column := from + 1; column < end; column++ {
		if r.errorAt(d, column) != r.errorAt(d, from) {
			return false
		}
	}
	return true
}

// findAlternative returns blank shards that explain the first of some damaged columns in another way, or nil.
//
// Blank parity may have been anything. Blank data may only have been the other blank: were it
// allowed anything, enough of it would explain every error, by a coincidence in the lost data.
func (o *otherBlanksRule) findAlternative(r *sectorRow, damaged columnRange) []int {
	stripe, column := r.stripe, damaged.Start
	share := len(stripe.Present) * r.columns.Len() / searchBytes / len(r.sectors)
	s := search{stripe: stripe, budget: o.budget + share}

	var anyError []int // the candidates that are not only inverted
	for _, i := range stripe.Present {
		d := r.damageOf(i)
		wrong := d != nil && r.errorAt(d, column) != 0
		if wrong {
			s.nearest = append(s.nearest, i)
		}
		switch {
		case wrong && !hasConstantError(r, d, column):
			anyError = append(anyError, i) // it is corrupt in any explanation
		case stripe.isGood(i) || !mayBeBlanked(r, i, damaged):
			continue
		case i < stripe.Data:
			s.inverted = append(s.inverted, i)
		default:
			anyError = append(anyError, i)
		}
	}
	candidates := append(s.inverted, anyError...)
	s.run(r.blamed, [][]uint16{r.errorColumn(column)}, candidates, stripe.checks())
	o.budget = s.budget
	if s.found == nil {
		return nil
	}
	return s.found[0]
}

// mayBeBlanked reports whether a fault could have blanked a shard over some damaged columns. Zeros are
// everywhere, so they count only if they are blamed, fill the sector, or start or end where the damage does.
func mayBeBlanked(r *sectorRow, shard int, damaged columnRange) bool {
	if !r.stripe.isBlank(shard, damaged) {
		return false
	}
	b := r.stripe.Shards[shard]
	if b[damaged.Start] != 0 {
		return true
	}
	startsThere := damaged.Start > 0 && b[damaged.Start-1] != 0
	endsThere := damaged.End < len(b) && b[damaged.End] != 0
	return startsThere || endsThere || r.isBlamed(shard) || r.isBlankSector(shard)
}
