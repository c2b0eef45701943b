package releases

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/rsmend/rsmend/internal/faults"
	"github.com/rsmend/rsmend/internal/rstest"
)

// setTasks has one of the releases write a set.
func setTasks(t *testing.T, rng rstest.Rand, released []command) []task {
	data := files{}
	for i := range 1 + rng.IntN(5) {
		b := make([]byte, anySize(rng, 200_000))
		faults.Use(rng.Rand, b)
		data[fmt.Sprint("d/", []string{"", "sub/"}[rng.IntN(2)], "f", i)] = b
	}
	writers := released[1:] // the first has no PAR2
	sliceSize := 4 * (10 + anySize(rng, 2000))
	protect := []string{"protect", "-s", fmt.Sprint(sliceSize), "-r", fmt.Sprint(5 + rng.IntN(60)), "d"}
	made := writers[rng.IntN(len(writers))].run(t, data, protect...)
	if made.status != 0 {
		t.Fatalf("rsmend %v: %s", protect, made.output)
	}

	found, scenario := maps.Clone(made.files), strings.Join(protect, " ")
	names := slices.Sorted(maps.Keys(found))
	for range 1 + rng.IntN(4) {
		name, other := names[rng.IntN(len(names))], names[rng.IntN(len(names))]
		scenario += fmt.Sprintf("\n%s, of %d bytes", name, len(found[name]))
		scenario += damageMember(rng, found, name, other, sliceSize)
	}
	// Each file or volume that is right counts, and so does status 0 if all the data is.
	score := func(o outcome) (right int) {
		for name, want := range made.files {
			if o.holds(files{name: want}) {
				right++
			}
		}
		return right + succeedsWith(data)(o)
	}
	return []task{{
		scenario: scenario,
		files:    found,
		args:     []string{"repair", "d.par2"},
		skip:     []string{"0b307f5"},
		score:    score,
		best:     len(made.files) + 1,
	}}
}

func damageMember(rng rstest.Rand, found files, name, other string, sliceSize int) (scenario string) {
	b, there := found[name]
	switch way := rng.IntN(ways + 4); {
	case !there:
	case way == ways:
		delete(found, name)
		scenario = "; lost"
	case way == ways+1:
		delete(found, name)
		found[name+".old"] = b
		scenario = "; renamed"
	case way == ways+2 && found[other] != nil:
		found[name], found[other] = found[other], b
		scenario = "; swapped with " + other
	case way >= ways:
		for range 1 + len(b)/1000 {
			b, _ = damage(rng, b, []int{rng.IntN(1 + len(b))}, flipped)
		}
		found[name] = b
		scenario = "; rotten"
	default:
		join := rng.IntN(1+len(b)/sliceSize) * sliceSize
		found[name], scenario = damage(rng, b, []int{0, join, len(b)}, way)
	}
	return scenario
}
