package main

import (
	"fmt"
	"log"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/rsmend/rsmend/internal/faults"
	"github.com/rsmend/rsmend/shard"
)

var matrices = []shard.Matrix{
	shard.Vandermonde, shard.Cauchy, shard.Jerasure, shard.Zfec, shard.RAID6, shard.SnapRAID, shard.Leopard8, shard.Leopard16,
}

var raid6Shapes = [][2]int{{4, 2}, {6, 2}, {10, 2}}

// A source is a kind of data. It is nil if it is a file that was not made.
type source struct {
	name string
	faults.Source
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
			cells = append(cells, cell{m, s, kind, suited})
		}
	}
	return cells
}

func (p plan) cell(seed int) *cell {
	cells := p[seed%len(p)]
	return &cells[seed/len(p)%len(cells)]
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

// A trial is a damaged stripe, and how it was made.
type trial struct {
	faults.Case
	seed           int
	cell           *cell
	writer, reader *shard.Codec
}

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
	recipe := faults.Trial{Source: cell.source.Source, Kind: cell.kind, Writer: writer, Reader: code.reader, Grain: 1}
	if cell.matrix == shard.Leopard8 || cell.matrix == shard.Leopard16 {
		recipe.Grain = 64
	}
	return trial{recipe.Case(rng), seed, cell, writer, code.reader}
}

func pick[T any](rng *rand.Rand, from []T) T { return from[rng.IntN(len(from))] }

func (t trial) String() string {
	code := describe(t.reader)
	if t.writer != t.reader {
		code += " written as " + describe(t.writer)
	}
	rows := len(t.Want[0]) / faults.Sector
	return fmt.Sprintf("seed %d: %s, %v, %s, rows %d, lost %v, wrong %v",
		t.seed, t.cell.source.name, t.cell.kind, code, rows, t.Lost, t.Wrong())
}

func describe(c *shard.Codec) string {
	return fmt.Sprintf("%v %d+%d", c.Matrix(), c.DataShards(), c.ParityShards())
}

// A filter chooses cells by name. A nil set allows every name.
type filter struct{ matrices, sources, faults map[string]bool }

// newFilter takes lists of names, as the flags give them.
func newFilter(matrixList, sourceList, faultList string) (f filter, err error) {
	var sourceNames []string
	for _, s := range sources(nil) {
		sourceNames = append(sourceNames, s.name)
	}
	var matrixNames []string
	for _, m := range matrices {
		matrixNames = append(matrixNames, m.String())
	}
	var faultNames []string
	for kind := range faults.AllKinds {
		faultNames = append(faultNames, kind.String())
	}
	f.matrices, err = choices(matrixList, matrixNames)
	if err != nil {
		return f, err
	}
	f.sources, err = choices(sourceList, sourceNames)
	if err != nil {
		return f, err
	}
	f.faults, err = choices(faultList, faultNames)
	return f, err
}

// choices returns the names that begin with an item of a list, in any letter case.
func choices(list string, names []string) (map[string]bool, error) {
	if list == "" {
		return nil, nil
	}
	chosen := map[string]bool{}
	for item := range strings.SplitSeq(strings.ToLower(list), ",") {
		known := false
		for _, name := range names {
			if strings.HasPrefix(strings.ToLower(name), item) {
				chosen[name] = true
				known = true
			}
		}
		if !known {
			return nil, fmt.Errorf("unknown name %q; the names are %s", item, strings.Join(names, ", "))
		}
	}
	return chosen, nil
}

func (f filter) allows(c cell) bool {
	matrix := f.matrices == nil || f.matrices[c.matrix.String()]
	source := f.sources == nil || f.sources[c.source.name]
	fault := f.faults == nil || f.faults[c.kind.String()]
	return matrix && source && fault && c.source.Source != nil
}
