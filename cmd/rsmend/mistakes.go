package main

// The wrong matrix or counts, or files in the wrong order, look like corrupt
// shards, and a repair would then overwrite good ones. So before damage is
// believed, samples of it are tried under the likely alternatives.

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/rsmend/rsmend/shard"
)

const (
	// A mistake shows all over a stripe, so a few samples are enough.
	maxSamples = 8

	// Trying every pair takes too long among more files than this.
	maxSuspects = 32
)

type mistakeFinder struct {
	paths     []string
	matrix    shard.Matrix
	codecs    map[shard.Matrix]*shard.Codec
	exchanged *shard.Codec // with the counts of data and parity exchanged

	// The given order, and those that the numbers in the names suggest.
	given, byPath, byName []int

	hopelessSamples, repairableSamples int
}

func newMistakeFinder(paths []string, data int, matrix shard.Matrix) (*mistakeFinder, error) {
	m := &mistakeFinder{paths: paths, matrix: matrix, codecs: make(map[shard.Matrix]*shard.Codec)}
	for _, other := range matrices {
		codec, err := shard.New(data, len(paths)-data, shard.WithMatrix(other))
		if err != nil {
			return nil, err
		}
		m.codecs[other] = codec
	}
	var err error
	if m.exchanged, err = shard.New(len(paths)-data, data, shard.WithMatrix(matrix)); err != nil {
		return nil, err
	}
	m.given = sortedBy(paths, func(string) string { return "" })
	m.byPath = sortedBy(paths, padNumbers)
	m.byName = sortedBy(paths, func(path string) string { return padNumbers(filepath.Base(path)) })
	return m, nil
}

// sortedBy returns the indices of paths in the order of their keys.
func sortedBy(paths []string, key func(string) string) []int {
	order := make([]int, len(paths))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(key(paths[i]), key(paths[j])) })
	return order
}

var digits = regexp.MustCompile(`[0-9]+`)

// padNumbers makes "s2" sort before "s10".
func padNumbers(s string) string {
	return digits.ReplaceAllStringFunc(s, func(number string) string { return fmt.Sprintf("%020s", number) })
}

// consider returns an error if a mistake explains f better than damage does.
func (m *mistakeFinder) consider(f finding) error {
	at, samples := 0, &m.hopelessSamples
	switch {
	case f.hopeless:
	case len(f.Corrupt) > 0:
		i := slices.IndexFunc(f.Damage, func(d shard.Damage) bool { return d.Shard == f.Corrupt[0] })
		at, samples = f.Damage[i].Extents[0].Start/sector*sector, &m.repairableSamples
	case len(f.Rebuilt) == m.codecs[m.matrix].ParityShards():
		return m.considerNames()
	default:
		return nil
	}
	if *samples == maxSamples {
		return nil
	}
	*samples++

	sample := columns(f.shards, at, min(sector, int(f.Length)-at))
	if err := m.considerCounts(sample); err != nil {
		return err
	}
	given := m.given
	inSample, inAll := m.corrupt(sample, m.matrix, given), m.corrupt(f.shards, m.matrix, given)
	better := func(matrix shard.Matrix, order []int) bool {
		return m.corrupt(sample, matrix, order) < inSample && m.corrupt(f.shards, matrix, order) < inAll
	}
	others := slices.DeleteFunc(slices.Clone(matrices), func(other shard.Matrix) bool { return other == m.matrix })
	orders := slices.CompactFunc([][]int{given, m.byPath, m.byName}, slices.Equal)
	for _, matrix := range append([]shard.Matrix{m.matrix}, others...) {
		for _, order := range orders {
			if better(matrix, order) {
				return m.explain(matrix, order)
			}
		}
	}

	// A swap damages both of its shards.
	suspects := slices.Sorted(slices.Values(slices.Concat(f.Corrupt, f.Rebuilt)))
	if f.hopeless && len(given) <= maxSuspects {
		suspects = given
	}
	for n, i := range suspects {
		for _, j := range suspects[:min(n, maxSuspects)] {
			// Zeros that belong in one shard are also what damage leaves in another.
			if uniform(sample[i]) || uniform(sample[j]) {
				continue
			}
			swapped := slices.Clone(given)
			if swapped[i], swapped[j] = j, i; better(m.matrix, swapped) {
				return fmt.Errorf("the files are out of order: they fit better with %s and %s swapped", m.paths[j], m.paths[i])
			}
		}
	}
	return nil
}

// considerCounts looks for --data and --parity exchanged. Too much parity takes
// a column that is mostly zeros for a damaged column of zeros. Only a perfect fit
// counts, because a code with less parity fits real damage more easily too.
func (m *mistakeFinder) considerCounts(sample [][]byte) error {
	data, parity := m.exchanged.DataShards(), m.exchanged.ParityShards()
	report, err := m.exchanged.Locate(sample)
	// Past either count's limit of missing shards, a few runs of zeros would fit.
	if err == nil && len(report.Corrupt) == 0 && len(report.Rebuilt) < parity && len(report.Rebuilt) <= data {
		return fmt.Errorf("the shards fit --data %d --parity %d, not the reverse", data, parity)
	}
	return nil
}

// considerNames is all that can be done when no parity is left to check with.
func (m *mistakeFinder) considerNames() error {
	if slices.IsSorted(m.paths) && !slices.Equal(m.byPath, m.given) {
		return m.explain(m.matrix, m.byPath)
	}
	return nil
}

// corrupt returns how many shards are corrupt, if the stripe is taken with the
// given matrix and order. Beyond repair is more than any number.
func (m *mistakeFinder) corrupt(shards [][]byte, matrix shard.Matrix, order []int) int {
	arranged := make([][]byte, len(shards))
	for to, from := range order {
		arranged[to] = shards[from]
	}
	report, err := m.codecs[matrix].Locate(arranged)
	if err != nil {
		return math.MaxInt
	}
	return len(report.Corrupt)
}

func uniform(b []byte) bool { return len(b) > 0 && bytes.Equal(b[1:], b[:len(b)-1]) }

func (m *mistakeFinder) explain(matrix shard.Matrix, order []int) error {
	var faults []string
	if matrix != m.matrix {
		faults = append(faults, fmt.Sprintf("the shards fit --matrix %v, not %v", matrix, m.matrix))
	}
	for to, from := range order {
		if from != to {
			faults = append(faults, fmt.Sprintf("the files are out of order: %s belongs before %s, so list them by number", m.paths[from], m.paths[to]))
			break
		}
	}
	return errors.New(strings.Join(faults, ", and "))
}

// findStranger returns an error if a file has both the wrong size and mostly
// wrong bytes. Damage seldom does both, and a slip in a file name does.
func findStranger(r *scrubReport) error {
	for _, s := range r.Shards {
		compared := min(s.Size, r.end()) - r.Offset
		if s.File != whole && compared > 0 && s.CorruptBytes > compared/2 {
			return fmt.Errorf("%s does not look like a shard of this stripe: its size and most of its bytes are wrong", s.Path)
		}
	}
	return nil
}

// overridable completes the message about a likely mistake.
func overridable(mistake error) error {
	return fmt.Errorf("%w; nothing was written, and --force overrides this check", mistake)
}
