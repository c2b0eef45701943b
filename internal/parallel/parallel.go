// Package parallel is the module's one parallel loop.
//
// The work is cut into numbered parts. Each goroutine takes the lowest part that nobody has
// taken, until none is left, so a slow part holds up no other. The caller's goroutine
// is one of them, and none outlives the call.
//
// [Run] allocates nothing, and is for the decoders. [For] and [ForWorkers] are easier to
// call, and are for work that can fail.
package parallel

import (
	"sync"
	"sync/atomic"
)

// A Task is a job that several goroutines can work on at once.
type Task interface {
	// Work does parts of the job until there are none left. Each goroutine calls it once.
	Work(parts *Parts)
}

// Parts hands out the numbers from 0 to some count, each once and in order.
type Parts struct {
	next  atomic.Int64 // the lowest that has not been taken; it may pass count
	count int
}

// Next returns a part that nobody else has, if there is one.
func (p *Parts) Next() (part int, ok bool) {
	next := p.next.Add(1) - 1
	return int(next), next < int64(p.count)
}

// Abandon withdraws the parts that have not been handed out.
func (p *Parts) Abandon() { p.next.Store(int64(p.count)) }

// A loop is the state of one call to Run.
type loop struct {
	parts   Parts
	task    Task // nil while the loop is in the pool
	helpers sync.WaitGroup
	help    func() // made once, because a go statement with arguments allocates
}

var loops = sync.Pool{New: func() any {
	l := new(loop)
	l.help = func() {
		defer l.helpers.Done()
		l.task.Work(&l.parts)
	}
	return l
}}

// Run does the task's parts on at most workers goroutines, and returns when all have
// finished. The caller's goroutine always works, even if workers is less than 1.
func Run(task Task, parts, workers int) {
	l := loops.Get().(*loop)
	l.task = task
	l.parts.count = parts
	l.parts.next.Store(0)
	for range min(workers, parts) - 1 {
		l.helpers.Add(1)
		go l.help()
	}
	task.Work(&l.parts)
	l.helpers.Wait()
	l.task = nil
	loops.Put(l)
}
