package ambiguity

import "github.com/rsmend/rsmend/internal/vec"

// A rule looks at one sector row for the mark of a fault that misleads the decoder, and raises a
// doubt if it finds it. It must not change the row. It may overwrite the scratch.
//
// To add a rule:
//
//  1. Write rule_NAME.go, with a function of this type and, unless one fits, a new [Reason].
//     rule_amid_damage.go is a short model.
//  2. Put it last in the list cumulative, in applyRules.
//  3. Test it in rules_test.go, describe it in docs/refusals.md, and run the trial that
//     thresholds.go gives, to see how many right repairs it costs.
//
// A rule returns nothing, and cannot see or remove the doubts of the others. It has no way to the
// findings, and the errors and proved runs that it sees are copies, which no repair uses. So all
// that it can do is put a row in doubt. That falls short of "it can only add refusals" in four ways:
//
//   - The shards are the caller's own memory, and Go has no read-only slices. The tests here map them
//     read-only, so a rule that writes to one crashes. Nothing guards the row's own fields, and
//     to change those would mislead the rules that follow.
//   - Only the first doubt of a row is explained, and with hints its explanations decide what is
//     written. A doubt with an alternative claims that there is no third explanation. So put a new
//     rule last in the second list, where it displaces only the doubt about good shards.
//   - Package shard looks for [Exchanged] even when it only corrects, so that rule must stay first.
//   - A doubt with a settlement is dropped if the stripe meets that, but it has had effects by then. Its
//     runs count as links between neighbouring runs, so one proved run can vouch for another through them.
//     And any doubt interrupts the runs that are being followed from row to row. A doubt without one always stands.
type rule func(r *sectorRow, mem *scratch, doubts doubtSink)

// A doubtSink takes the doubts that the rules raise.
type doubtSink interface {
	// raise records a doubt about the row in hand. It overwrites the span of the scratch.
	raise(d rowDoubt)
}

// applyRules has every rule, in order. Those that are methods remember something from row to row.
func (w *Weigher) applyRules() {
	// These raise doubts that nothing can settle, so the first to do so ends both lists.
	conclusive := [...]rule{
		doubtExchange,
		doubtDependentErrors,
		w.memory.rot.doubtCombination,
		w.memory.foreignParity.doubt,
	}
	// These are all applied, since the rest of the stripe may settle the doubt of one and not of another.
	cumulative := [...]rule{
		doubtCoincidingErrors,
		w.memory.otherBlanks.doubt,
		doubtErrorsAmidDamage,
		w.memory.dependentData.doubt,
		doubtBlankParity,
	}

	before := len(w.findings.doubts)
	concluded := false
	for k := 0; k < len(conclusive) && !concluded; k++ {
		conclusive[k](&w.row, &w.scratch, w)
		concluded = len(w.findings.doubts) > before
	}
	if !concluded {
		for _, apply := range cumulative {
			apply(&w.row, &w.scratch, w)
		}
		w.proofs.follow(&w.row, w.findings.doubts[before:])
	}
	// This is no judgement of the evidence but a promise to the caller, so it is always applied.
	doubtBlamedGoodShard(&w.row, &w.scratch, w)

	if len(w.findings.doubts) > before {
		w.proofs.interrupt()
	}
}

// ruleMemory is all that the rules remember from one row to the next. Each sees only its own part.
// A new rule that must remember something takes a field here as well.
type ruleMemory struct {
	rot           rotEvidence // shared with the test for noise
	foreignParity foreignParityRule
	otherBlanks   otherBlanksRule
	dependentData dependentDataRule
}

func newRuleMemory() ruleMemory {
	return ruleMemory{otherBlanks: otherBlanksRule{budget: searchProducts}}
}

// scratch is memory that the rules borrow in turn, so that a row without doubts seldom
// allocates. Its contents mean nothing from one rule to the next.
type scratch struct {
	span    span
	sectors []*corruptSector
	runs    []run
	columns []int
	keys    []exchangeKey
	symbols []uint16
	vectors []vec.Row
}
