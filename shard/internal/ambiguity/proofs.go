package ambiguity

import "slices"

// provedRuns follows, from row to row, the runs that are proved to be damage. A run is proved if parity
// in use confirms some of it, in a row where no rule finds a misleading fault.
//
// A proof takes refusals away, so no rule can reach this type. It settles the doubts about the same run in
// other rows, and lets rows in the middle of the run go unweighed.
//
// Take shard 3 as garbage from the middle of row 0 to the end of row 2, and only row 1 as in use. Row 0
// raises a doubt for want of parity in use. Row 1 proves its part of the run, and leaves that open. Row 2
// continues it, and so raises no doubt. In the end Findings joins row 0's part to the rest, and drops its doubt.
type provedRuns struct {
	all []run // only those that reach the edge of a row, since the others can settle nothing

	// open indexes the runs that reach the end of the last row with errors, ascending by shard. It is
	// empty if that row was noise or in doubt.
	open     []int
	previous []int // what open was, while follow makes it anew
}

// follow extends the open runs into a row, and adds those that the row proves, given its doubts.
func (p *provedRuns) follow(r *sectorRow, doubts []rowDoubt) {
	// A row that is itself in doubt proves nothing. But that one run lacks parity in use says
	// nothing against another that has it.
	mayProve := !slices.ContainsFunc(doubts, func(d rowDoubt) bool { return d.reason != BlankParity })

	p.previous, p.open = p.open, p.previous[:0]
	for _, d := range r.sectors {
		if !r.reachesEdge(d.columns) {
			continue
		}
		for columns := r.firstRun(d); !columns.Empty(); columns = r.nextRun(d, columns.End) {
			if !r.reachesEdge(columns) {
				continue
			}
			part := r.stripe.newRun(d.shard, columns)
			k, continues := p.findPrevious(part)
			switch {
			case continues:
				p.all[k].columns.End = columns.End
			case mayProve && r.isConfirmed(d, columns):
				part.proved = true
				k = len(p.all)
				p.all = append(p.all, part)
			default:
				continue
			}
			if r.reachesEnd(columns) {
				p.open = append(p.open, k)
			}
		}
	}
}

// findPrevious returns the index of the run that was open, and that a part continues.
func (p *provedRuns) findPrevious(part run) (k int, found bool) {
	for _, k := range p.previous {
		if p.all[k].isContinuedBy(part) {
			return k, true
		}
	}
	return 0, false
}

// extendOver takes the open runs to the end of some rows that have not been weighed, if the shards
// that are wrong there continue just those runs. It reports whether they do.
func (p *provedRuns) extendOver(s *Stripe, rows columnRange, shards []int) bool {
	continues := func(k, shard int) bool { return p.all[k].isContinuedBy(s.newRun(shard, rows)) }
	if !slices.EqualFunc(p.open, shards, continues) {
		return false
	}
	for _, k := range p.open {
		p.all[k].columns.End = rows.End
	}
	return true
}

// interrupt leaves no run open, so that the next row has to prove its own.
func (p *provedRuns) interrupt() { p.open = p.open[:0] }

// appendOpen appends copies of the open runs.
func (p *provedRuns) appendOpen(runs []run) []run {
	for _, k := range p.open {
		runs = append(runs, p.all[k])
	}
	return runs
}

// take returns all the runs, and empties p.
func (p *provedRuns) take() []run {
	all := p.all
	p.all = nil
	p.interrupt()
	return all
}
