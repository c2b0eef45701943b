package stripe

import "github.com/rsmend/rsmend/internal/parallel"

// A Task is something to do to each of some columns, perhaps on several goroutines at once.
type Task interface {
	// Work does parts until there are none left. Each goroutine calls it once.
	Work(parts Parts)
}

// Parts are one goroutine's share of a Task's columns.
type Parts struct {
	columns Columns
	size    int             // the columns are cut at its multiples
	numbers *parallel.Parts // nil if they are not cut at all
}

// All yields the parts in ascending order. Leaving the loop early calls off the parts that no
// goroutine has begun. Those all come later, so the earlier columns are still done.
func (p Parts) All(yield func(part Columns) bool) {
	if p.numbers == nil {
		yield(p.columns)
		return
	}
	for i, ok := p.numbers.Next(); ok; i, ok = p.numbers.Next() {
		if !yield(p.columns.Part(p.size, i)) {
			p.numbers.Abandon()
			return
		}
	}
}

// A Sharing divides the columns of stripes among goroutines, for one number of shards.
type Sharing struct {
	maxGoroutines       int
	columnsPerGoroutine int // the least that each must have
	columnsPerPart      int // a multiple of Sector
}

// NewSharing returns the Sharing for stripes of so many shards, up to 65,536.
func NewSharing(shards, maxGoroutines int) Sharing {
	sectorsPerPart := max(1, bytesPerPart/shards/Sector)
	return Sharing{
		maxGoroutines:       maxGoroutines,
		columnsPerGoroutine: bytesPerGoroutine / shards,
		columnsPerPart:      sectorsPerPart * Sector,
	}
}

// IsParallel reports whether so many columns get more than one goroutine.
func (s Sharing) IsParallel(columns int) bool {
	return s.maxGoroutines > 1 && columns >= 2*s.columnsPerGoroutine
}

// withPartsOf returns s with its parts lengthened to a multiple of so many columns.
func (s Sharing) withPartsOf(multiple int) Sharing {
	s.columnsPerPart = (s.columnsPerPart + multiple - 1) / multiple * multiple
	return s
}

// Run does a task on some columns. If one goroutine is enough, it gets them as one part.
func (s Sharing) Run(task Task, columns Columns) {
	if s.IsParallel(columns.Len()) {
		s.RunInParts(task, columns)
		return
	}
	task.Work(Parts{columns: columns})
}

// RunInParts is like Run, but cuts the same parts however many goroutines there are.
func (s Sharing) RunInParts(task Task, columns Columns) {
	goroutines := min(s.maxGoroutines, columns.Len()/s.columnsPerGoroutine)
	loop := columnLoops.get()
	loop.task = task
	loop.parts = Parts{columns: columns, size: s.columnsPerPart}
	parallel.Run(loop, columns.Parts(s.columnsPerPart), goroutines)
	columnLoops.put(loop)
}

// A columnLoop turns the numbers that package parallel hands out into columns.
type columnLoop struct {
	task  Task
	parts Parts // all but the numbers
}

var columnLoops pool[columnLoop]

func (l *columnLoop) Work(numbers *parallel.Parts) {
	parts := l.parts
	parts.numbers = numbers
	l.task.Work(parts)
}
