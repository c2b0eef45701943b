package main

// One trial with the faults of disks: making it, and judging what the decoders do with it.

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/rsmend/rsmend/internal/faults"
	"github.com/rsmend/rsmend/shard"
)

// A trial is a damaged stripe, and how it was made.
type trial struct {
	stripe         faults.Case
	seed           int
	cell           *cell
	writer, reader *shard.Codec
}

// leopardGrain is the fewest columns that Leopard's codes can update or rebuild.
const leopardGrain = 64

// trial makes the one that a seed stands for. The order of its draws is part of the published figures.
func (p plan) trial(seed int) trial {
	rng := rand.New(rand.NewPCG(uint64(seed), 0))
	cell := p.cell(seed)
	code := pick(rng, cell.codes)
	writer := code.reader
	switch cell.kind {
	case faults.WrongSplit:
		writer = pick(rng, code.otherSplits)
	case faults.WrongMatrix:
		writer = pick(rng, code.otherMatrices)
	}
	recipe := faults.Trial{Source: cell.source.data, Kind: cell.kind, Writer: writer, Reader: code.reader, Grain: 1}
	if cell.matrix == shard.Leopard8 || cell.matrix == shard.Leopard16 {
		recipe.Grain = leopardGrain
	}
	return trial{stripe: recipe.Case(rng), seed: seed, cell: cell, writer: writer, reader: code.reader}
}

func pick[T any](rng *rand.Rand, from []T) T { return from[rng.IntN(len(from))] }

func (t trial) rows() int { return len(t.stripe.Want[0]) / faults.Sector }

func (t trial) String() string {
	code := describe(t.reader)
	if t.writer != t.reader {
		code += " written as " + describe(t.writer)
	}
	return fmt.Sprintf("seed %d: %s, %v, %s, rows %d, lost %v, wrong %v",
		t.seed, t.cell.source.name, t.cell.kind, code, t.rows(), t.stripe.Lost, t.stripe.Wrong())
}

func describe(c *shard.Codec) string {
	return fmt.Sprintf("%v %d+%d", c.Matrix(), c.DataShards(), c.ParityShards())
}

// A verdict is what a decoder made of a stripe.
type verdict int

const (
	mended  verdict = iota // no error, and the stripe is as it was written
	refused                // ErrUncorrectable, and the stripe is as it was found
	wrong                  // anything else
)

func (v verdict) String() string { return [...]string{"mended", "refused", "wrong"}[v] }

func (t trial) judge(shards [][]byte, err error) verdict {
	switch {
	case err == nil && slices.EqualFunc(shards, t.stripe.Want, bytes.Equal):
		return mended
	case errors.Is(err, shard.ErrUncorrectable) && slices.EqualFunc(shards, t.stripe.Found, bytes.Equal):
		return refused
	}
	return wrong
}

// An attempt is one call of a decoder.
type attempt struct {
	verdict verdict
	report  shard.Report
	err     error
	shards  [][]byte // as the decoder left them, until the next attempt of the same decoders
}

func (a attempt) String() string {
	if a.err != nil {
		return fmt.Sprintf("%v: %v", a.verdict, a.err)
	}
	return fmt.Sprintf("%v: %+v", a.verdict, a.report)
}

// decoders call Correct and Repair on copies of a trial's stripe, and keep the memory for those.
type decoders struct{ buffers [][]byte }

func (d *decoders) correct(t trial) attempt {
	shards := d.copyOf(t.stripe.Found)
	report, err := t.reader.Correct(shards)
	return attempt{verdict: t.judge(shards, err), report: report, err: err, shards: shards}
}

func (d *decoders) repair(t trial) attempt {
	shards := d.copyOf(t.stripe.Found)
	report, err := t.reader.Repair(shards, shard.Hints{})
	return attempt{verdict: t.judge(shards, err), report: report, err: err, shards: shards}
}

func (d *decoders) copyOf(found [][]byte) [][]byte {
	for len(d.buffers) < len(found) {
		d.buffers = append(d.buffers, nil)
	}
	shards := make([][]byte, len(found))
	for i, b := range found {
		if b != nil {
			d.buffers[i] = append(d.buffers[i][:0], b...)
			shards[i] = d.buffers[i]
		}
	}
	return shards
}

// classify returns the class of a trial, given what Repair made of it. A wrong repair may itself
// show that the stripe is like another with blanked sectors.
func (t trial) classify(repair attempt) faults.Apart {
	unexplained := repair.verdict == wrong && repair.err == nil && t.stripe.Apart == faults.Counted
	if unexplained && t.stripe.IsBlanked(t.reader, repair.shards) {
		return faults.LikeBlanking
	}
	return t.stripe.Apart
}

// printTrial tells all about one trial.
func printTrial(t trial) {
	fmt.Println(t)
	fmt.Printf("within capacity: %v; class: %v\n", t.stripe.WithinCapacity, t.stripe.Apart)
	for _, i := range t.stripe.Wrong() {
		offsets := differences(t.stripe.Found[i], t.stripe.Want[i])
		fmt.Printf("shard %d: %d wrong bytes, from %d to %d\n", i, len(offsets), offsets[0], slices.Max(offsets))
	}
	fmt.Println("bytes that are neither 0x00 nor 0xff, in each sector as written:")
	for row := range t.rows() {
		for _, b := range t.stripe.Want {
			sector := b[row*faults.Sector:][:faults.Sector]
			blanks := bytes.Count(sector, []byte{0}) + bytes.Count(sector, []byte{0xff})
			fmt.Printf("%5d", faults.Sector-blanks)
		}
		fmt.Println()
	}
	var d decoders
	fmt.Println("Correct:", d.correct(t))
	fmt.Println("Repair:", d.repair(t))
}

func differences(a, b []byte) (offsets []int) {
	for at := range a {
		if a[at] != b[at] {
			offsets = append(offsets, at)
		}
	}
	return offsets
}
