package main

import (
	"bytes"
	"errors"
	"fmt"
	"log"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/rsmend/rsmend/internal/faults"
	"github.com/rsmend/rsmend/shard"
)

// A verdict is what a decoder made of a stripe.
type verdict int

const (
	mended  verdict = iota // no error, and the stripe is as it was written
	refused                // ErrUncorrectable, and the stripe is as it was found
	wrong                  // anything else
)

func (v verdict) String() string { return [...]string{"mended", "refused", "wrong"}[v] }

// An attempt is one call of a decoder.
type attempt struct {
	verdict verdict
	report  shard.Report
	err     error
	shards  [][]byte // until the worker's next attempt
}

func (a attempt) String() string {
	if a.err != nil {
		return fmt.Sprintf("%v: %v", a.verdict, a.err)
	}
	return fmt.Sprintf("%v: %+v", a.verdict, a.report)
}

// A worker runs trials, and keeps the memory for the copies that the decoders change.
type worker struct{ buffers [][]byte }

func (w *worker) copyOf(found [][]byte) [][]byte {
	for len(w.buffers) < len(found) {
		w.buffers = append(w.buffers, nil)
	}
	shards := make([][]byte, len(found))
	for i, b := range found {
		if b != nil {
			w.buffers[i] = append(w.buffers[i][:0], b...)
			shards[i] = w.buffers[i]
		}
	}
	return shards
}

func (w *worker) correct(t trial) attempt {
	shards := w.copyOf(t.Found)
	report, err := t.reader.Correct(shards)
	return attempt{t.judge(shards, err), report, err, shards}
}

func (w *worker) repair(t trial) attempt {
	shards := w.copyOf(t.Found)
	report, err := t.reader.Repair(shards, shard.Hints{})
	return attempt{t.judge(shards, err), report, err, shards}
}

func (t trial) judge(shards [][]byte, err error) verdict {
	switch {
	case err == nil && slices.EqualFunc(shards, t.Want, bytes.Equal):
		return mended
	case errors.Is(err, shard.ErrUncorrectable) && slices.EqualFunc(shards, t.Found, bytes.Equal):
		return refused
	}
	return wrong
}

// run scores a trial. If Repair is wrong, or misses within capacity, it also says how.
func (w *worker) run(t trial, withCorrect bool) (s score, failure string) {
	finished := false
	defer func() {
		if !finished {
			log.Print("panic: ", t)
		}
	}()
	repair := w.repair(t)
	unexplained := repair.verdict == wrong && repair.err == nil && t.Apart == faults.Counted
	if unexplained && t.IsBlanked(t.reader, repair.shards) {
		t.Apart = faults.LikeBlanking
	}
	misled := withCorrect && w.correct(t).verdict == wrong
	finished = true

	s.trials = 1
	s.classes[t.Apart] = 1
	excused := t.Apart.ExcusesWrongRepair()
	if misled && !excused {
		s.correctWrong = 1
	}
	if t.WithinCapacity {
		s.within = 1
	}
	switch {
	case repair.verdict == mended:
		s.mended = s.within
	case repair.verdict == wrong && !excused:
		s.repairWrong = 1
		failure = fmt.Sprintf("wrong: %v; %v", t, repair)
	case t.WithinCapacity:
		failure = fmt.Sprintf("missed: %v; %v", t, repair)
	}
	return s, failure
}

// run shares the seeds among all the cores. The results do not depend on how many there are.
func (p plan) run(seeds []int, withCorrect bool) results {
	r := results{scores: map[*cell]score{}}
	failures := make([]string, len(seeds))
	var taken atomic.Int64
	var scoring sync.Mutex
	var workers sync.WaitGroup
	for range runtime.GOMAXPROCS(0) {
		workers.Go(func() {
			var w worker
			for {
				i := int(taken.Add(1)) - 1
				if i >= len(seeds) {
					return
				}
				t := p.trial(seeds[i])
				var s score
				s, failures[i] = w.run(t, withCorrect)
				scoring.Lock()
				r.scores[t.cell] = r.scores[t.cell].plus(s)
				scoring.Unlock()
			}
		})
	}
	workers.Wait()
	r.failures = slices.DeleteFunc(failures, func(s string) bool { return s == "" })
	return r
}

// printTrial tells all about one trial.
func printTrial(t trial) {
	fmt.Println(t)
	fmt.Printf("within capacity: %v; class: %v\n", t.WithinCapacity, t.Apart)
	for _, i := range t.Wrong() {
		var offsets []int
		for at := range t.Want[i] {
			if t.Found[i][at] != t.Want[i][at] {
				offsets = append(offsets, at)
			}
		}
		fmt.Printf("shard %d: %d wrong bytes, from %d to %d\n", i, len(offsets), offsets[0], slices.Max(offsets))
	}
	fmt.Println("bytes that are neither 0x00 nor 0xff, in each sector as written:")
	for from := 0; from < len(t.Want[0]); from += faults.Sector {
		for _, b := range t.Want {
			sector := b[from:][:faults.Sector]
			blanks := bytes.Count(sector, []byte{0}) + bytes.Count(sector, []byte{0xff})
			fmt.Printf("%5d", faults.Sector-blanks)
		}
		fmt.Println()
	}
	var w worker
	fmt.Println("Correct:", w.correct(t))
	fmt.Println("Repair:", w.repair(t))
}
