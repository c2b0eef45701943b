package main

// Random errors past the capacity of Correct.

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

// An experiment garbles some shards, under a cap on corrections.
type experiment struct {
	data, parity int
	bad          int // how many shards are garbled
	limit        int // for shard.WithMaxErrors
}

const noLimit = 255

var experiments = []experiment{
	{data: 4, parity: 2, bad: 2, limit: noLimit},
	{data: 4, parity: 2, bad: 3, limit: noLimit},
	{data: 4, parity: 2, bad: 2, limit: 0},
	{data: 10, parity: 4, bad: 3, limit: noLimit},
	{data: 10, parity: 4, bad: 4, limit: noLimit},
	{data: 10, parity: 4, bad: 5, limit: noLimit},
	{data: 10, parity: 4, bad: 3, limit: 1},
	{data: 10, parity: 4, bad: 4, limit: 1},
	{data: 12, parity: 8, bad: 5, limit: noLimit},
	{data: 12, parity: 8, bad: 7, limit: noLimit},
	{data: 12, parity: 8, bad: 8, limit: noLimit},
}

// printRandom tries random errors, and gives the theory beside them.
func printRandom() {
	fmt.Println("| Stripe | Bad shards | Cap | One byte: theory | wrong | 4 KiB sector: repaired | refused | wrong |")
	fmt.Println("|---|--:|--:|--:|--:|--:|--:|--:|")
	for _, e := range experiments {
		limit := "none"
		if e.limit != noLimit {
			limit = fmt.Sprint(e.limit)
		}
		column := e.run(1, *byteTrials)
		sector := e.run(faults.Sector, *sectorTrials)
		rate := float64(column.wrong) / float64(*byteTrials)
		fmt.Printf("| %d+%d | %d | %s | %.2g | %.2g (%d) | %d | %d | %d |\n",
			e.data, e.parity, e.bad, limit,
			e.theory(), rate, column.wrong,
			sector.repaired, sector.refused, sector.wrong)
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
	rng := rand.New(source)
	zeros := make([]byte, (e.data+e.parity)*size)
	stripe := bytes.Clone(zeros)
	shards := slices.Collect(slices.Chunk(stripe, size))
	for range trials {
		clear(stripe)
		for _, i := range rng.Perm(len(shards))[:e.bad] {
			for bytes.Equal(shards[i], zeros[:size]) {
				_, _ = source.Read(shards[i]) // it cannot fail
			}
		}
		_, err := codec.Correct(shards)
		switch {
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
