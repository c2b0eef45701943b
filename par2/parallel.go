package par2

import (
	"sync"

	"github.com/rsmend/rsmend/internal/parallel"
)

// inParallel does some parts on so many goroutines, each of which starts for itself. It
// returns the first error.
func inParallel(parts, workers int, start func() (do func(part int) error, finish func())) error {
	t := &task{start: start}
	parallel.Run(t, parts, max(1, workers))
	return t.err
}

type task struct {
	start func() (func(int) error, func())
	once  sync.Once
	err   error
}

func (t *task) Work(parts *parallel.Parts) {
	do, finish := t.start()
	defer finish()
	for part, ok := parts.Next(); ok; part, ok = parts.Next() {
		if err := do(part); err != nil {
			t.once.Do(func() { t.err = err })
			parts.Abandon()
		}
	}
}
