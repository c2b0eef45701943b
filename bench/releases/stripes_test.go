package releases

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/rsmend/rsmend/internal/faults"
	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/shard"
)

var matrices = []shard.Matrix{
	shard.Vandermonde, shard.Vandermonde, shard.Cauchy, shard.Jerasure,
	shard.Zfec, shard.SnapRAID, shard.Leopard8, shard.Leopard16,
}

func stripeTasks(t *testing.T, rng rstest.Rand, _ []command) []task {
	shape, matrix := faults.Shapes[rng.IntN(len(faults.Shapes))], matrices[rng.IntN(len(matrices))]
	codec, err := shard.New(shape[0], shape[1], shard.WithMatrix(matrix))
	check(t, err)
	const chunk = 1 << 20 // as much as scrub reads at once
	size := 64 * anySize(rng, 1000)
	if rng.IntN(30) == 0 {
		size += chunk
	}
	data := faults.Data(rng.Rand, shape[0], size/faults.Sector+1, false)
	for i := range data {
		data[i] = data[i][:size]
	}
	stripe := faults.New(codec, rng.Rand, data)

	want, found := files{}, files{}
	args := []string{"scrub", "--repair", "--data", fmt.Sprint(shape[0]), "--parity", fmt.Sprint(shape[1]), "--matrix", matrix.String()}
	for i, b := range stripe.Want {
		name := fmt.Sprint("s.", i)
		want[name], found[name] = b, b
		args = append(args, name)
	}
	scenario := fmt.Sprintf("shards of %d bytes", size)
	edges := []int{0, size, min(size, chunk), rng.IntN(1+size/faults.Sector) * faults.Sector}
	for _, i := range rng.Perm(len(want))[:1+rng.IntN(shape[1])] {
		name, how := fmt.Sprint("s.", i), "; lost"
		if rng.IntN(8) == 0 {
			delete(found, name)
		} else {
			found[name], how = damage(rng, found[name], edges, []int{flipped, likeItsNeighbour, zeroed, garbled, truncated}[rng.IntN(5)])
		}
		scenario += "\n" + name + how
	}

	right := succeedsWith(want)
	rule := func(now outcome, again func(...string) outcome) string {
		// The first release took the nearest codeword. That must still be on offer, and a refusal
		// must have written nothing.
		if !now.holds(found) || right(again(append(slices.Clone(args), "--force")...)) == 0 {
			return ""
		}
		for _, listed := range stripeRules {
			if strings.Contains(now.output, listed.message) {
				return listed.name
			}
		}
		return ""
	}
	return []task{{scenario: scenario, files: found, args: args, score: right, best: 1, rule: rule}}
}

// stripeRules are the refusals of docs/refusals.md that plain damage can meet, by what the report says.
var stripeRules = []struct{ name, message string }{
	{"blank parity", "only blank parity speaks against"},
	{"other blank shards", "all zeros or all ones may be the damaged"},
	{"errors that are multiples", "multiples of each other"},
	{"data that is a combination of itself", "a combination of itself"},
}
