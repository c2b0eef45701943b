package main

import (
	"os"
	"reflect"
	"runtime"
	"testing"

	"github.com/rsmend/rsmend/internal/faults"
)

// trialsForEachMatrix take about 20 s in all, on two cores.
const trialsForEachMatrix = 2500

// runBoth gives some trials to Correct and to Repair.
func runBoth(p plan, seeds []int) results {
	trials := batch{plan: p, seeds: seeds, withCorrect: true}
	return trials.run()
}

func TestFaultsOfDisks(t *testing.T) {
	files, err := realFiles(t.TempDir())
	if err != nil && os.Getenv("CI") != "" {
		t.Fatal(err)
	}
	if err != nil {
		t.Logf("going on without real files: %v", err)
	}
	p := newPlan(files)
	r := runBoth(p, p.seeds(0, trialsForEachMatrix, filter{}))

	for _, m := range matrices {
		s := r.ofMatrix(m)
		if s.within == 0 {
			t.Errorf("%v: no trial is within capacity, want some", m)
		}
		if 1000*s.mended < 995*s.within {
			t.Errorf("%v: Repair mends %d of %d within capacity, want 99.5%%", m, s.mended, s.within)
		}
	}
	total := r.total()
	if 10_000*total.repairWrong > total.trials {
		t.Errorf("Repair is wrong in %d of %d, want at most 1 in 10,000", total.repairWrong, total.trials)
	}
	misplaced := r.sum(func(c *cell) bool { return c.kind.Misplaces() })
	if 100*misplaced.correctWrong < misplaced.trials {
		t.Errorf("%d of %d misplacements mislead Correct, want 1%% or the trial is too easy",
			misplaced.correctWrong, misplaced.trials)
	}
	if t.Failed() {
		for _, failure := range r.failures[:min(20, len(r.failures))] {
			t.Log(failure)
		}
	}
}

func TestResultsDoNotDependOnCores(t *testing.T) {
	p := newPlan(nil)
	seeds := p.seeds(0, 100, filter{})
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	one := runBoth(p, seeds)
	runtime.GOMAXPROCS(3)
	three := runBoth(p, seeds)
	if !reflect.DeepEqual(one, three) {
		t.Errorf("one goroutine gives %+v, but three give %+v", one.total(), three.total())
	}
}

func TestWrongShardsAreFewerThanChecks(t *testing.T) {
	p := newPlan(nil)
	chosen, err := newFilter("", "one,off", "stale,rebuilt")
	if err != nil {
		t.Fatal(err)
	}
	for _, seed := range p.seeds(0, 100, chosen) {
		trial := p.trial(seed)
		checks := trial.reader.ParityShards() - len(trial.stripe.Lost)
		if len(trial.stripe.Wrong()) >= checks {
			t.Errorf("%v: want fewer wrong shards than the %d checks", trial, checks)
		}
		if trial.stripe.Apart != faults.Counted {
			t.Errorf("%v: counted apart as %q, want it counted", trial, trial.stripe.Apart)
		}
	}
}
