package main

import (
	"fmt"

	"github.com/rsmend/rsmend/internal/faults"
	"github.com/rsmend/rsmend/shard"
)

// A score counts trials.
type score struct {
	trials                    int
	correctWrong, repairWrong int
	within, mended            int                // within capacity, and those that Repair mended
	classes                   [faults.Aparts]int // they add up to trials
}

func (s score) plus(t score) score {
	s.trials += t.trials
	s.correctWrong += t.correctWrong
	s.repairWrong += t.repairWrong
	s.within += t.within
	s.mended += t.mended
	for class, count := range t.classes {
		s.classes[class] += count
	}
	return s
}

// print gives a row of a table, unless there were no trials.
func (s score) print(name string) {
	if s.trials == 0 {
		return
	}
	share := ""
	if s.within > 0 {
		share = fmt.Sprintf("%.2f%% of %d", 100*float64(s.mended)/float64(s.within), s.within)
	}
	apart := s.trials - s.classes[faults.Counted]
	fmt.Printf("| %s | %d | %d | %d | %s | %d |\n", name, s.trials, s.correctWrong, s.repairWrong, share, apart)
}

// results are those of a batch.
type results struct {
	scores   map[*cell]score
	failures []string // Repair's, in the order of their seeds
}

func (r results) sum(chosen func(*cell) bool) score {
	var sum score
	for c, s := range r.scores {
		if chosen(c) {
			sum = sum.plus(s)
		}
	}
	return sum
}

func (r results) total() score { return r.sum(func(*cell) bool { return true }) }

func (r results) ofMatrix(m shard.Matrix) score {
	return r.sum(func(c *cell) bool { return c.matrix == m })
}

func (r results) ofKind(kind faults.Kind) score {
	return r.sum(func(c *cell) bool { return c.kind == kind })
}

func printHeading(first string) {
	fmt.Printf("| %s | Trials | `Correct` is wrong | `Repair` is wrong |", first)
	fmt.Println(" `Repair` mends, within capacity | Counted apart |")
	fmt.Println("|---|--:|--:|--:|--:|--:|")
}

func (r results) print() {
	total := r.total()
	printHeading("Matrix")
	for _, m := range matrices {
		r.ofMatrix(m).print(m.String())
	}
	total.print("All")

	fmt.Println()
	printHeading("Fault")
	for kind := range faults.AllKinds {
		r.ofKind(kind).print(kind.String())
	}

	fmt.Println("\nCounted apart:")
	for class := faults.Counted + 1; class < faults.Aparts; class++ {
		fmt.Printf("- %v: %d\n", class, total.classes[class])
	}
}

func (r results) printBySource() {
	printHeading("Source and fault")
	for _, s := range sources(nil) {
		for kind := range faults.AllKinds {
			sum := r.sum(func(c *cell) bool { return c.source.name == s.name && c.kind == kind })
			sum.print(fmt.Sprint(s.name, ", ", kind))
		}
	}
}
