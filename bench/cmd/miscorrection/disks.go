package main

import (
	"bytes"
	"errors"
	"fmt"
	"log"
	"math/rand/v2"
	"slices"

	"github.com/rsmend/rsmend/internal/faults"
	"github.com/rsmend/rsmend/shard"
)

// A source makes damaged stripes, and says whether each is within capacity.
type source struct {
	name   string
	stripe func(faults.Codec, *rand.Rand, faults.Kind) (*faults.Stripe, bool)
}

func madeUp() (sources []source) {
	for _, suite := range faults.Suites {
		sources = append(sources, source{suite.Name, suite.Stripe})
	}
	return sources
}

// A score counts trials.
type score struct {
	all, correctWrong, repairWrong int
	within, repaired               int // within capacity, and those that Repair mended
}

func (s *score) add(t score) {
	*s = score{s.all + t.all, s.correctWrong + t.correctWrong, s.repairWrong + t.repairWrong, s.within + t.within, s.repaired + t.repaired}
}

func (s score) print(name string) {
	share := ""
	if s.within > 0 {
		share = fmt.Sprintf("%.2f%% of %d", 100*float64(s.repaired)/float64(s.within), s.within)
	}
	fmt.Printf("| %s | %d | %d | %d | %s |\n", name, s.all, s.correctWrong, s.repairWrong, share)
}

func printDisks(sources []source) {
	fmt.Println("| Stripes | Trials | `Correct` is wrong | `Repair` is wrong | `Repair` mends, within capacity |")
	fmt.Println("|---|--:|--:|--:|--:|")
	var total score
	for _, s := range sources {
		var sum score
		for k, each := range s.run(*diskTrials) {
			if sum.add(each); *verbose {
				each.print(fmt.Sprint(s.name, ", ", faults.Kind(k)))
			}
		}
		sum.print(s.name)
		total.add(sum)
	}
	total.print("All")
}

// run goes round the kinds of fault, the shapes and the matrices.
func (s source) run(trials int) (scores [faults.Kinds]score) {
	var codecs []*shard.Codec
	for _, m := range []shard.Matrix{shard.Vandermonde, shard.Cauchy, shard.Jerasure, shard.Zfec, shard.SnapRAID} {
		for _, shape := range faults.Shapes {
			c, err := shard.New(shape[0], shape[1], shard.WithMatrix(m))
			if err != nil {
				log.Fatal(err)
			}
			codecs = append(codecs, c)
		}
	}
	for seed := 0; trials > 0; seed++ {
		k, c := faults.Kind(seed)%faults.Kinds, codecs[seed/int(faults.Kinds)%len(codecs)]
		if !k.Applies(c.ParityShards()) {
			continue
		}
		stripe, within := s.stripe(c, rand.New(rand.NewPCG(uint64(seed), 0)), k)
		if slices.EqualFunc(stripe.Found, stripe.Want, bytes.Equal) {
			continue // the fault changed nothing
		}
		one := score{all: 1}
		_, one.correctWrong = attempt(stripe, c.Correct)
		right, wrong := attempt(stripe, func(shards [][]byte) (shard.Report, error) { return c.Repair(shards, shard.Hints{}) })
		if one.repairWrong = wrong; within {
			one.within, one.repaired = 1, right
		}
		if wrong > 0 && *verbose {
			log.Printf("wrong: %s, %v, %d+%d, seed %d", s.name, k, c.DataShards(), c.ParityShards(), seed)
		}
		scores[k].add(one)
		trials--
	}
	return scores
}

// attempt returns 1 for right or for wrong, or neither for a refusal.
func attempt(s *faults.Stripe, mend func([][]byte) (shard.Report, error)) (right, wrong int) {
	shards := faults.Clone(s.Found)
	_, err := mend(shards)
	switch {
	case err == nil && slices.EqualFunc(shards, s.Want, bytes.Equal):
		return 1, 0
	case err == nil:
		return 0, 1
	case !errors.Is(err, shard.ErrUncorrectable) || !slices.EqualFunc(shards, s.Found, bytes.Equal):
		log.Fatal("not a clean refusal: ", err)
	}
	return 0, 0
}
