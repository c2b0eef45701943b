// Package team shares a task among goroutines without allocating.
package team

import (
	"sync"
	"sync/atomic"
)

// A Task is a job that several goroutines can work on at once.
type Task interface {
	// Work does parts of the job until there are none left.
	Work(parts *Parts)
}

// Parts hands out the numbers from 0 to some count, each once and in order.
type Parts struct {
	next  atomic.Int64
	count int
}

// Next returns a part that nobody else has, if there is one.
func (p *Parts) Next() (part int, ok bool) {
	next := p.next.Add(1) - 1
	return int(next), next < int64(p.count)
}

// Abandon withdraws the parts that have not been handed out.
func (p *Parts) Abandon() { p.next.Store(int64(p.count)) }

type team struct {
	parts   Parts
	task    Task
	helpers sync.WaitGroup
	help    func() // made once, because a go statement with arguments allocates
}

var teams = sync.Pool{New: func() any {
	t := new(team)
	t.help = func() {
		defer t.helpers.Done()
		t.task.Work(&t.parts)
	}
	return t
}}

// Run does the task's parts on at most workers goroutines, the caller's among
// them, and returns when all have finished.
func Run(task Task, parts, workers int) {
	t := teams.Get().(*team)
	t.task, t.parts.count = task, parts
	t.parts.next.Store(0)
	for range min(workers, parts) - 1 {
		t.helpers.Add(1)
		go t.help()
	}
	task.Work(&t.parts)
	t.helpers.Wait()
	t.task = nil
	teams.Put(t)
}
