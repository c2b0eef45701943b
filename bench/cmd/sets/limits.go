package main

import (
	"fmt"
	"slices"
)

// A limit is a kind of damage, and the amounts of it to try on each program, the greatest first.
type limit struct {
	name         string
	ours, theirs []int
	damage       func(amount, seed int) damage
}

var allLimits = []limit{
	{
		name:   "Wrong bytes per 10 million, in the data",
		ours:   []int{70_000, 60_000, 50_000},
		theirs: []int{9, 7, 5},
		damage: func(n, seed int) damage { return dataOnly(rot(float64(n)/1e7, seed)) },
	},
	{
		name:   "The same, in the set too",
		ours:   []int{25_000, 20_000, 15_000, 10_000, 5000},
		theirs: []int{9, 7, 5},
		damage: func(n, seed int) damage { return rot(float64(n)/1e7, seed) },
	},
	{
		name:   "Sectors of 4 KiB zeroed",
		ours:   []int{600, 550, 500, 450, 400},
		theirs: []int{100, 90, 80},
		damage: func(n, seed int) damage { return holes(n, 4096, seed) },
	},
	{
		name:   "Holes of 1 MiB",
		ours:   []int{7, 6, 5, 4},
		theirs: []int{6, 5, 4},
		damage: func(n, seed int) damage { return holes(n, 1<<20, seed) },
	},
}

func printLimits() {
	set := newData(dataSize).protected()
	fmt.Println("| Damage | rsmend | par2 |\n|---|--:|--:|")
	for _, l := range allLimits {
		ours := l.find(set, l.ours, rsmend, "repair", "data.par2")
		theirs := l.find(set, l.theirs, "par2", "r", "data.par2")
		fmt.Printf("| %s | %s | %s |\n", l.name, ours, theirs)
	}
}

// find describes the first of some amounts of damage that a command repairs in every round.
func (l limit) find(set folder, amounts []int, command ...string) string {
	first := slices.IndexFunc(amounts, func(amount int) bool {
		for seed := range *rounds {
			set.write(l.damage(amount, seed))
			if _, ok := set.run(command...); !ok {
				return false
			}
		}
		return true
	})
	switch first {
	case -1:
		return fmt.Sprintf("under %d", slices.Min(amounts))
	case 0:
		return fmt.Sprintf("%d or more", amounts[0])
	}
	return fmt.Sprint(amounts[first])
}
