package main

import (
	"bytes"
	"errors"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/rsmend/rsmend/internal/faults"
	"github.com/rsmend/rsmend/shard"
)

// An experiment garbles some shards, under a cap on corrections.
type experiment struct{ data, parity, bad, limit int }

const noLimit = 255

// printRandom tries random errors, and gives the theory beside them.
func printRandom() {
	fmt.Println("| Stripe | Bad shards | Cap | One byte: theory | wrong | 4 KiB sector: repaired | refused | wrong |")
	fmt.Println("|---|--:|--:|--:|--:|--:|--:|--:|")
	for _, e := range []experiment{
		{4, 2, 2, noLimit}, {4, 2, 3, noLimit}, {4, 2, 2, 0},
		{10, 4, 3, noLimit}, {10, 4, 4, noLimit}, {10, 4, 5, noLimit}, {10, 4, 3, 1}, {10, 4, 4, 1},
		{12, 8, 5, noLimit}, {12, 8, 7, noLimit}, {12, 8, 8, noLimit},
	} {
		limit := "none"
		if e.limit != noLimit {
			limit = fmt.Sprint(e.limit)
		}
		one, many := e.run(1, *byteTrials), e.run(faults.Sector, *sectorTrials)
		fmt.Printf("| %d+%d | %d | %s | %.2g | %.2g (%d) | %d | %d | %d |\n", e.data, e.parity, e.bad, limit, e.theory(),
			float64(one.wrong)/float64(*byteTrials), one.wrong, many.repaired, many.refused, many.wrong)
	}
}

type outcomes struct{ repaired, refused, wrong int }

// run damages the all-zero stripe. The code is linear, so any other would fare alike.
func (e experiment) run(size, trials int) (o outcomes) {
	codec, err := shard.New(e.data, e.parity, shard.WithMaxErrors(e.limit))
	if err != nil {
		log.Fatal(err)
	}
	source := rand.NewChaCha8([32]byte{byte(e.data), byte(e.bad), byte(size)})
	rng, zeros := rand.New(source), make([]byte, (e.data+e.parity)*size)
	stripe := bytes.Clone(zeros)
	shards := slices.Collect(slices.Chunk(stripe, size))
	for range trials {
		clear(stripe)
		for _, i := range rng.Perm(len(shards))[:e.bad] {
			for bytes.Equal(shards[i], zeros[:size]) {
				_, _ = source.Read(shards[i]) // it cannot fail
			}
		}
		switch _, err := codec.Correct(shards); {
		case errors.Is(err, shard.ErrUncorrectable):
			o.refused++
		case err != nil:
			log.Fatal(err)
		case bytes.Equal(stripe, zeros):
			o.repaired++
		default:
			o.wrong++
		}
	}
	return o
}

// theory returns the chance that a column with exactly e.bad random errors lies
// within reach of another codeword. It sums over the codewords of each weight w the
// error patterns near one, which have its value in some places, another in some, 0 in
// some, and an error of their own outside it.
func (e experiment) theory() float64 {
	n, reach, near := e.data+e.parity, min(e.limit, e.parity/2), 0.0
	for w := e.parity + 1; w <= min(n, e.bad+reach); w++ {
		for zeroed := range reach + 1 {
			outside := e.bad - w + zeroed
			for altered := 0; outside >= 0 && zeroed+altered+outside <= reach; altered++ {
				near += e.codewords(w) * choose(w, zeroed) * choose(w-zeroed, altered) * math.Pow(254, float64(altered)) *
					choose(n-w, outside) * math.Pow(255, float64(outside))
			}
		}
	}
	return near / choose(n, e.bad) / math.Pow(255, float64(e.bad))
}

// codewords is the weight distribution of a maximum-distance code.
func (e experiment) codewords(w int) (sum float64) {
	for j := range w - e.parity {
		sum += math.Pow(-1, float64(j)) * choose(w, j) * (math.Pow(256, float64(w-e.parity-j)) - 1)
	}
	return choose(e.data+e.parity, w) * sum
}

func choose(n, k int) float64 {
	ways := 1.0
	for i := range k {
		ways *= float64(n-i) / float64(i+1)
	}
	return ways
}
