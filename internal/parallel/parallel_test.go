package parallel_test

import (
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/rsmend/rsmend/internal/parallel"
	"github.com/rsmend/rsmend/internal/rstest"
)

// A counter counts how often each part is done.
type counter struct{ done []int }

func (c *counter) Work(parts *parallel.Parts) {
	for part, ok := parts.Next(); ok; part, ok = parts.Next() {
		c.done[part]++
	}
}

func TestRunDoesEachPartOnce(t *testing.T) {
	for _, parts := range []int{0, 1, 100} {
		for _, workers := range []int{0, 1, 3} {
			c := &counter{make([]int, parts)}
			parallel.Run(c, parts, workers)
			rstest.WantSlice(t, fmt.Sprintf("%d parts on %d workers", parts, workers), c.done, slices.Repeat([]int{1}, parts))
		}
	}
}

func TestRunDoesNotAllocate(t *testing.T) {
	c := &counter{make([]int, 100)}
	rstest.NoAllocs(t, "Run", func() { parallel.Run(c, len(c.done), 3) })
}

func TestForBeginsNothingAfterAnError(t *testing.T) {
	failure := errors.New("part 2 fails")
	var begun []int
	err := parallel.For(10, 1, func(part int) error {
		begun = append(begun, part)
		return rstest.ErrorIf(part == 2, failure)
	})
	rstest.WantError(t, "For", err, failure)
	rstest.WantSlice(t, "parts begun", begun, []int{0, 1, 2})
}

type failingWorker struct{ released *atomic.Int32 }

func (failingWorker) Do(int) error { return errors.ErrUnsupported }
func (w failingWorker) Release()   { w.released.Add(1) }

func TestEveryWorkerIsReleased(t *testing.T) {
	var released atomic.Int32
	err := parallel.ForWorkers(10, 3, func() parallel.Worker { return failingWorker{&released} })
	rstest.WantError(t, "ForWorkers", err, errors.ErrUnsupported)
	rstest.Want(t, "workers released", released.Load(), 3)
}
