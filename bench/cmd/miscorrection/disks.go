package main

// Running many trials with the faults of disks.

import (
	"fmt"
	"log"
	"runtime"
	"slices"
	"sync"

	"github.com/rsmend/rsmend/internal/parallel"
)

// A batch is some trials of a plan, to be run once.
type batch struct {
	plan        plan
	seeds       []int
	withCorrect bool // Correct is given them too, and not only Repair

	failures []string   // one for each seed, empty if Repair did not fail
	mu       sync.Mutex // guards scores
	scores   map[*cell]score
}

// run shares the seeds among all the cores. The results do not depend on how many there are.
func (b *batch) run() results {
	b.failures = make([]string, len(b.seeds))
	b.scores = map[*cell]score{}
	parallel.Run(b, len(b.seeds), runtime.GOMAXPROCS(0))
	failures := slices.DeleteFunc(b.failures, func(s string) bool { return s == "" })
	return results{scores: b.scores, failures: failures}
}

// Work implements [parallel.Task].
func (b *batch) Work(parts *parallel.Parts) {
	var d decoders
	for k, ok := parts.Next(); ok; k, ok = parts.Next() {
		t := b.plan.trial(b.seeds[k])
		s, failure := b.score(t, &d)
		b.failures[k] = failure
		b.mu.Lock()
		b.scores[t.cell] = b.scores[t.cell].plus(s)
		b.mu.Unlock()
	}
}

// score runs a trial. If Repair is wrong, or misses within capacity, it also says how.
func (b *batch) score(t trial, d *decoders) (s score, failure string) {
	// Name the trial if a decoder panics. Recovering would lose the panic's own stack.
	finished := false
	defer func() {
		if !finished {
			log.Print("panic: ", t)
		}
	}()
	repair := d.repair(t)
	class := t.classify(repair)
	excused := class.ExcusesWrongRepair()
	if b.withCorrect {
		correct := d.correct(t)
		if correct.verdict == wrong && !excused {
			s.correctWrong = 1
		}
	}
	finished = true

	s.trials = 1
	s.classes[class] = 1
	if t.stripe.WithinCapacity {
		s.within = 1
	}
	switch {
	case repair.verdict == mended:
		s.mended = s.within
	case repair.verdict == wrong && !excused:
		s.repairWrong = 1
		failure = fmt.Sprintf("wrong: %v; %v", t, repair)
	case t.stripe.WithinCapacity:
		failure = fmt.Sprintf("missed: %v; %v", t, repair)
	}
	return s, failure
}
