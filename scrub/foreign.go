package scrub

// Noticing parity from a matrix that is not known here. Many matrices share their first
// rows, so the rest of such parity looks like whole corrupt shards. But damage seldom
// spoils a shard exactly wherever there is data.

import (
	"fmt"
	"slices"

	"github.com/rsmend/rsmend/shard"
)

const (
	// strayColumns is how many may be wrong by rot, beside those of a matrix.
	strayColumns = 16
	// The answer is looked for in this many damaged chunks, and so many across the stripe.
	damagedChunks, spreadChunks = 4, 64
)

// An agreement counts the columns with data in which a parity shard is right and wrong.
type agreement struct{ right, wrong int }

func (a agreement) allWrong() bool { return a.wrong > 0 && a.right <= a.wrong/8 }

// A record keeps apart the columns in which only the first data shard is in use,
// because many matrices share their first column too.
type record struct {
	shard         int
	first, others agreement
	found         []byte // the chunk in hand, as it was read
}

func (r *record) foreign() bool {
	pure := func(a agreement) bool { return a.allWrong() || a.wrong < strayColumns }
	return pure(r.first) && pure(r.others) && (r.first.allWrong() || r.others.allWrong())
}

// lookForForeignParity returns why not to repair, if there is such parity. It looks
// outside the task too, since that may lie within one bad range. No matrix resembles Leopard16.
func (s *scrubber) lookForForeignParity() (string, error) {
	var records []*record
	for i := s.options.Data; i < len(s.report.Shards) && s.options.Matrix != shard.Leopard16; i++ {
		if s.report.Shards[i].CorruptBytes > 0 && !slices.Contains(s.options.Suspects, i) {
			records = append(records, &record{shard: i})
		}
	}
	e := examiner{scrubber: s}
	chunks, damaged := s.chunksToSample(records)
	for n := 0; n < len(chunks) && len(records) > 0; n++ {
		found, err := e.load(chunks[n], func(c *chunk) {
			for _, r := range records {
				r.found = append(r.found[:0], c.bytes[r.shard]...)
			}
		})
		if err != nil {
			return "", err
		}
		for _, r := range records {
			s.compare(r, &e.chunk, found)
		}
		if n+1 >= damaged {
			records = slices.DeleteFunc(records, func(r *record) bool { return !r.foreign() })
		}
	}
	if len(records) == 0 {
		return "", nil
	}
	d := Doubt{Range: s.task, Explanations: [][]int{nil}, Reason: "parity that is wrong wherever there is data may be right under a matrix that is not known here"}
	for _, r := range records {
		d.Explanations[0] = append(d.Explanations[0], r.shard)
	}
	s.report.Ambiguous, s.report.Uncorrectable = []Doubt{d}, []Range{s.task}
	return fmt.Sprintf("nothing was written. If --matrix %v is sure, %s rewrites that parity, as does --force",
		s.options.Matrix, suspectFlags(d.Explanations[0])), nil
}

// chunksToSample returns a few damaged chunks of the task, and then some of the whole stripe.
func (s *scrubber) chunksToSample(records []*record) (chunks []Range, damaged int) {
	size, whole := s.stripe.chunkSize, s.task
	add := func(offset int64) {
		if r := (Range{offset - offset%size, size}).within(whole); r.Length > 0 && !slices.Contains(chunks, r) {
			chunks = append(chunks, r)
		}
	}
	for _, r := range records {
		corrupt := s.report.Shards[r.shard].Corrupt
		for k := range damagedChunks {
			add(corrupt[k*len(corrupt)/damagedChunks].Offset)
		}
	}
	damaged, whole = len(chunks), between(s.options.Header, s.stripe.size)
	for k := range int64(spreadChunks) {
		add(k * max(size, s.stripe.size/spreadChunks))
	}
	add(s.stripe.size - 1)
	return chunks, damaged
}

// compare adds a chunk that has been examined to a record.
func (s *scrubber) compare(r *record, c *chunk, found []finding) {
	var others [sector]byte
	for _, f := range found {
		if f.refused || s.stripe.members[r.shard].lacks(f.Offset) {
			continue
		}
		for part := range f.split(sector) {
			was, is := r.found[part.Offset-c.Offset:][:part.Length], c.of(r.shard, part)
			clear(others[:])
			for i := 1; i < s.options.Data; i++ {
				for x, b := range c.of(i, part) {
					others[x] |= b
				}
			}
			for x, first := range c.of(0, part) {
				a := &r.others
				if others[x] == 0 {
					a = &r.first
				}
				switch {
				case first|others[x] == 0:
				case was[x] == is[x]:
					a.right++
				case was[x] != 0 && was[x] != 0xff: // or it is blanked, whatever the matrix
					a.wrong++
				}
			}
		}
	}
}
