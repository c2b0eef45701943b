package scrub

// Wording a refusal. The codec refuses what the wrong matrix or counts, or files in the wrong
// order, make of healthy shards, but cannot say which it was. So samples of what it refused are
// tried under the likely alternatives. One fits only if it leaves them clean, or nearly: to be
// less wrong than the given settings is not to be right.

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"math/bits"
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

	// A swap spoils two shards. With more than this many corrupt, undoing one leaves no sample nearly clean.
	maxCorrupt = 8

	// A sample is nearly clean if at most one in so many of its columns with data is wrong.
	nearly = 32

	hopeless = math.MaxInt
)

var matrices = []shard.Matrix{shard.Vandermonde, shard.Cauchy, shard.Jerasure, shard.Zfec, shard.RAID6, shard.SnapRAID, shard.Leopard8, shard.Leopard16}

// A mistakeFinder collects samples. A nil one looks for nothing.
type mistakeFinder struct {
	scrubber  *scrubber
	refused   []Range
	unchecked bool
}

// note returns an error as soon as a mistake explains the refusals better than damage does.
func (m *mistakeFinder) note(f finding) error {
	if m == nil {
		return nil
	}
	m.unchecked = m.unchecked || f.unchecked
	if !f.refused || f.unchecked || len(m.refused) == maxSamples {
		return nil
	}
	at, size := f.Offset, m.scrubber.sampleSize()
	if f.doubt != nil {
		at = f.doubt.Offset
	}
	m.refused = append(m.refused, Range{at - at%size, size}.within(f.Range))
	if len(m.refused) < maxSamples {
		return nil
	}
	return m.scrubber.findMistake(m.refused)
}

// sampleSize is a sector, or less where the samples would take more than 16 MiB.
func (s *scrubber) sampleSize() int64 {
	return max(s.stripe.granule, min(sector, int64(1<<20)>>bits.Len(uint(len(s.stripe.members)-1))))
}

func (m *mistakeFinder) finish() error {
	if len(m.refused) > 0 && len(m.refused) < maxSamples {
		if err := m.scrubber.findMistake(m.refused); err != nil {
			return err
		}
	}
	// The names are all the evidence where no parity is left to check with.
	names := m.scrubber.names()
	if byPath := sortedBy(names, padNumbers); m.unchecked && slices.IsSorted(names) && !slices.IsSorted(byPath) {
		return m.scrubber.explain(m.scrubber.options.Matrix, byPath)
	}
	return nil
}

func (s *scrubber) names() (names []string) {
	for _, m := range s.stripe.members {
		names = append(names, m.Name)
	}
	return names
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

// A sample is a sector of every shard, and its wrong bytes under the given settings.
type sample struct {
	shards [][]byte
	wrong  int
}

// A trial holds samples of the damage, and controls from all over the task, the first
// from its start.
type trial struct{ damaged, controls []sample }

func (s *scrubber) newTrial(damaged []Range, given *shard.Codec) (t trial, err error) {
	take := func(list *[]sample, r Range) {
		var shards [][]byte
		if err == nil {
			shards, err = s.stripe.sample(r)
			*list = append(*list, sample{shards, wrongBytes(given, shards)})
		}
	}
	for _, r := range damaged {
		take(&t.damaged, r)
	}
	for at := s.task.Offset; at < s.task.end(); at += max(sector, s.task.Length/maxSamples) {
		take(&t.controls, Range{at, s.sampleSize()}.within(s.task))
	}
	return t, err
}

func wrongBytes(c *shard.Codec, shards [][]byte) int {
	wrong, _ := locate(c, shards)
	return wrong
}

// locate counts a sample's wrong bytes. They are plain damage if they are in data alone,
// with parity to spare: another matrix would blame the parity.
func locate(c *shard.Codec, shards [][]byte) (wrong int, plain bool) {
	report, err := c.Locate(shards)
	if err != nil {
		return hopeless, false
	}
	for _, d := range report.Damage {
		if len(shards[d.Shard]) > 0 {
			wrong += d.Bytes
		}
	}
	n := len(report.Corrupt)
	return wrong, n > 0 && report.Corrupt[n-1] < c.DataShards() && 2*n+len(report.Rebuilt) < c.ParityShards()
}

func (s *sample) arranged(order []int) [][]byte {
	shards := make([][]byte, len(order))
	for to, from := range order {
		shards[to] = s.shards[from]
	}
	return shards
}

// fits reports whether another codec or order leaves most of the damage nearly clean,
// and spoils nothing. If it cannot make sense of the start, the files are not plain shards.
func (t *trial) fits(c *shard.Codec, order []int) bool {
	misfits := 0
	for _, s := range t.damaged {
		inUse := 0
		for _, b := range s.shards {
			inUse = max(inUse, len(b)-bytes.Count(b, []byte{0}))
		}
		// A wrong order looks like plain damage too.
		wrong, plain := locate(c, s.arranged(order))
		plain = plain && s.wrong == hopeless && slices.IsSorted(order)
		if wrong >= s.wrong || wrong > inUse/nearly && !plain {
			if misfits++; 2*misfits > len(t.damaged) {
				return false
			}
		}
	}
	return wrongBytes(c, t.controls[0].arranged(order)) != hopeless &&
		!slices.ContainsFunc(t.controls, func(s sample) bool { return wrongBytes(c, s.arranged(order)) > s.wrong })
}

func (s *scrubber) findMistake(damaged []Range) error {
	o, names := &s.options, s.names()
	codec, err := shard.New(o.Data, o.Parity, shard.WithMatrix(o.Matrix))
	if err != nil {
		return err
	}
	t, err := s.newTrial(damaged, codec)
	if err != nil {
		return err
	}
	if s.countsExchanged(&t) {
		return fmt.Errorf("the shards fit --data %d --parity %d, not the reverse; %w", o.Parity, o.Data, ErrMistake)
	}
	given := sortedBy(names, func(string) string { return "" })
	byName := sortedBy(names, func(path string) string { return padNumbers(filepath.Base(path)) })
	for _, matrix := range append([]shard.Matrix{o.Matrix}, matrices...) {
		other, err := shard.New(o.Data, o.Parity, shard.WithMatrix(matrix))
		if err != nil || other.Matrix() != matrix {
			continue // it has no such shape
		}
		for _, order := range slices.CompactFunc([][]int{given, sortedBy(names, padNumbers), byName}, slices.Equal) {
			if t.fits(other, order) {
				return s.explain(matrix, order)
			}
		}
	}

	// A swap damages both of its shards.
	first := t.damaged[0].shards
	report, err := codec.Locate(first)
	suspects := slices.Sorted(slices.Values(slices.Concat(report.Corrupt, report.Rebuilt)))
	if err != nil && len(given) <= maxSuspects {
		suspects = given
	} else if len(report.Corrupt) > maxCorrupt || len(suspects) > maxSuspects && o.Matrix == shard.Leopard16 {
		return nil // a swap is then the least of it
	}
	for n, i := range suspects {
		for _, j := range suspects[:min(n, maxSuspects)] {
			// Zeros that belong in one shard are also what damage leaves in another.
			if uniform(first[i]) || uniform(first[j]) {
				continue
			}
			swapped := slices.Clone(given)
			if swapped[i], swapped[j] = j, i; t.fits(codec, swapped) {
				return fmt.Errorf("the files are out of order: they fit better with %s and %s swapped; %w", names[j], names[i], ErrMistake)
			}
		}
	}
	return nil
}

func uniform(b []byte) bool { return len(b) > 0 && bytes.Equal(b[1:], b[:len(b)-1]) }

// countsExchanged looks for --data and --parity exchanged. Too much parity takes
// a column that is mostly zeros for a damaged column of zeros. Only a perfect fit
// counts, because a code with less parity fits real damage more easily too.
func (s *scrubber) countsExchanged(t *trial) bool {
	data, parity := s.options.Parity, s.options.Data
	exchanged, err := shard.New(data, parity, shard.WithMatrix(s.options.Matrix))
	return err == nil && data != parity && slices.ContainsFunc(t.damaged, func(s sample) bool {
		report, err := exchanged.Locate(s.shards)
		// Past either count's limit of missing shards, a few runs of zeros would fit.
		return err == nil && s.wrong > 0 && len(report.Corrupt) == 0 && len(report.Rebuilt) < parity && len(report.Rebuilt) <= data
	})
}

func (s *scrubber) explain(matrix shard.Matrix, order []int) error {
	var faults []string
	if matrix != s.options.Matrix {
		faults = append(faults, fmt.Sprintf("the shards fit --matrix %v, not %v", matrix, s.options.Matrix))
	}
	for to, from := range order {
		if names := s.names(); from != to {
			faults = append(faults, fmt.Sprintf("the files are out of order: %s belongs before %s, so list them by number", names[from], names[to]))
			break
		}
	}
	return fmt.Errorf("%s; %w", strings.Join(faults, ", and "), ErrMistake)
}

// findStranger returns an error if a file has both the wrong size and mostly
// wrong bytes. Damage seldom does both, and a slip in a file name does.
func (s *scrubber) findStranger() error {
	for i, r := range s.report.Shards {
		compared := Range{0, r.Size}.within(s.task).Length
		var wrong int64
		for _, corrupt := range r.Corrupt {
			wrong += max(0, corrupt.within(Range{0, r.Size}).Length)
		}
		if r.State != Whole && compared > 0 && min(wrong, r.CorruptBytes) > compared/2 && !slices.Contains(s.options.Suspects, i) {
			return fmt.Errorf("%s does not look like a shard of this stripe: its size and most of its bytes are wrong; %w", r.Path, ErrMistake)
		}
	}
	return nil
}
