package parallel

import "sync"

// For calls do for each part, on at most workers goroutines. After an error no part is
// begun. It returns the error that came first.
func For(parts, workers int, do func(part int) error) error {
	return ForWorkers(parts, workers, func() Worker { return stateless(do) })
}

// A Worker does parts on one goroutine, and so may have buffers of its own.
type Worker interface {
	Do(part int) error
	Release() // is called once, after the last part
}

// ForWorkers is like [For], but each goroutine makes a Worker for itself.
func ForWorkers(parts, workers int, newWorker func() Worker) error {
	task := &fallibleTask{newWorker: newWorker}
	Run(task, parts, workers)
	return task.err
}

type stateless func(part int) error

func (do stateless) Do(part int) error { return do(part) }
func (stateless) Release()             {}

type fallibleTask struct {
	newWorker func() Worker
	failed    sync.Once // guards err
	err       error
}

func (t *fallibleTask) Work(parts *Parts) {
	worker := t.newWorker()
	defer worker.Release()
	for part, ok := parts.Next(); ok; part, ok = parts.Next() {
		if err := worker.Do(part); err != nil {
			t.failed.Do(func() { t.err = err })
			parts.Abandon()
		}
	}
}
