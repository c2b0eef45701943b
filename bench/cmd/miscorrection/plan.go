package main

import (
	"log"
	"slices"

	"github.com/rsmend/rsmend/internal/enum"
	"github.com/rsmend/rsmend/internal/faults"
	"github.com/rsmend/rsmend/shard"
)

var matrices = enum.All(shard.ParseMatrix)

// raid6Shapes stand in for faults.Shapes, since RAID-6 has two parity shards.
var raid6Shapes = [][2]int{{4, 2}, {6, 2}, {10, 2}}

// A source is a kind of data.
type source struct {
	name string
	data faults.Source // nil if it is a file that was not made
}

// sources returns every kind of data, made or not, so that seeds keep their meaning.
func sources(files map[string]faults.Source) []source {
	var all []source
	for _, suite := range faults.Suites {
		all = append(all, source{suite.Name, suite})
	}
	all = append(all,
		source{"Decimal lines", faults.Decimal},
		source{"Binary records", faults.Binary},
		source{"Empty rows", faults.EmptyRows{}})
	for _, name := range fileNames {
		all = append(all, source{name, files[name]})
	}
	return all
}

// A code is a codec that reads stripes, and the others that may have written them.
type code struct {
	reader        *shard.Codec
	otherSplits   []*shard.Codec
	otherMatrices []*shard.Codec
}

func newCode(m shard.Matrix, data, parity int) code {
	reader, err := shard.New(data, parity, shard.WithMatrix(m))
	if err != nil {
		log.Fatal(err)
	}
	c := code{reader: reader}
	c.otherSplits = appendIfExists(c.otherSplits, m, data+1, parity-1)
	c.otherSplits = appendIfExists(c.otherSplits, m, data-1, parity+1)
	for _, other := range matrices {
		if other != m {
			c.otherMatrices = appendIfExists(c.otherMatrices, other, data, parity)
		}
	}
	return c
}

// appendIfExists appends a codec, unless the matrix has no such shape.
func appendIfExists(codecs []*shard.Codec, m shard.Matrix, data, parity int) []*shard.Codec {
	c, err := shard.New(data, parity, shard.WithMatrix(m))
	if err != nil {
		return codecs
	}
	return append(codecs, c)
}

// A cell is a matrix, a source and a kind of fault, with the shapes that suit them.
type cell struct {
	matrix shard.Matrix
	source source
	kind   faults.Kind
	codes  []code
}

// A plan gives each seed its trial. It has a list of cells for each matrix. Seeds go
// round the matrices, and those of one matrix go round its cells. All else is drawn
// from a generator that starts from the seed.
type plan [][]cell

func newPlan(files map[string]faults.Source) plan {
	var p plan
	for _, m := range matrices {
		p = append(p, cellsOf(m, sources(files)))
	}
	return p
}

func cellsOf(m shard.Matrix, sources []source) []cell {
	shapes := faults.Shapes
	if m == shard.RAID6 {
		shapes = raid6Shapes
	}
	var codes []code
	for _, shape := range shapes {
		codes = append(codes, newCode(m, shape[0], shape[1]))
	}
	var cells []cell
	for kind := range faults.AllKinds {
		unsuited := func(c code) bool { return !kind.Applies(c.reader.ParityShards()) }
		suited := slices.DeleteFunc(slices.Clone(codes), unsuited)
		if len(suited) == 0 {
			continue
		}
		for _, s := range sources {
			cells = append(cells, cell{matrix: m, source: s, kind: kind, codes: suited})
		}
	}
	return cells
}

func (p plan) cell(seed int) *cell {
	cells := p[seed%len(p)]
	round := seed / len(p)
	return &cells[round%len(cells)]
}

// seeds returns, for each matrix that has a chosen cell, so many seeds from first on.
func (p plan) seeds(first, each int, f filter) []int {
	var seeds []int
	for start := first; start < first+len(p); start++ {
		if !slices.ContainsFunc(p[start%len(p)], f.allows) {
			continue
		}
		goal := len(seeds) + each
		for seed := start; len(seeds) < goal; seed += len(p) {
			if f.allows(*p.cell(seed)) {
				seeds = append(seeds, seed)
			}
		}
	}
	slices.Sort(seeds)
	return seeds
}
