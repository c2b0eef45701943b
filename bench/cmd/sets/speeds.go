package main

import (
	"fmt"
	"log"
	"slices"
)

// A job is a command, and the files that it starts from.
type job struct {
	files   folder
	damage  damage // may be nil
	command []string
}

// time runs the job once, and returns its seconds.
func (j job) time() float64 {
	j.files.write(j.damage)
	seconds, ok := j.files.run(j.command...)
	if !ok {
		log.Panicf("%v failed", j.command)
	}
	return seconds
}

func oneCore(command ...string) []string { return append([]string{"taskset", "-c", "0"}, command...) }

func median(xs []float64) float64 { return slices.Sorted(slices.Values(xs))[len(xs)/2] }

func printSpeeds() {
	bare := newData(dataSize)
	set := bare.protected()
	create := job{files: bare, command: oneCore(rsmend, "protect", "data")}
	repair := oneCore(rsmend, "repair", "data.par2")
	lost := holes(50, sliceSize, 1)

	fmt.Println("| Work | Seconds | Beside | Seconds | Times as fast |\n|---|--:|---|--:|--:|")
	printSpeed("Create", create,
		"par2", job{files: bare, command: oneCore("par2", "c", "-t1", "-b2000", "-c100", "data")})
	printSpeed("Verify", job{files: set, command: oneCore(rsmend, "verify", "data.par2")},
		"par2", job{files: set, command: oneCore("par2", "v", "-t1", "data.par2")})
	printSpeed("Repair 50 lost slices", job{files: set, damage: lost, command: repair},
		"par2", job{files: set, damage: lost, command: oneCore("par2", "r", "-t1", "data.par2")})
	printSpeed("Repair 1 byte in 10,000, of the set too", job{files: set, damage: rot(1e-4, 1), command: repair},
		"creating", create)
	printSpeed("Create on two cores", job{files: bare, command: []string{rsmend, "protect", "data"}},
		"one core", create)
}

// printSpeed runs two jobs by turns, and prints their row.
func printSpeed(work string, ours job, beside string, theirs job) {
	var ourTimes, theirTimes, ratios []float64
	for round := range *rounds {
		ourTimes = append(ourTimes, ours.time())
		theirTimes = append(theirTimes, theirs.time())
		ratios = append(ratios, theirTimes[round]/ourTimes[round])
	}
	fmt.Printf("| %s | %.2f | %s | %.2f | %.2f |\n", work, median(ourTimes), beside, median(theirTimes), median(ratios))
}
