package examine

import (
	"bytes"
	"slices"

	"github.com/rsmend/rsmend/scrub/internal/stored"
	"github.com/rsmend/rsmend/shard"
)

// A policy says which codeword to take.
type policy int

const (
	unlessInDoubt   policy = iota // shard.Codec.Repair
	nearestCodeword               // shard.Codec.Correct
)

// extentGap is the fewest right bytes that part two extents. It is not a choice: shard.Damage has the same.
const extentGap = 64

// A decoder makes one call to the codec, on some columns of a chunk.
//
// To the codec a suspect is missing, and so all of it is damaged. But only the bytes that are really wrong
// are to be reported and written. So a suspect is rebuilt in a spare buffer, and compared with what it holds.
type decoder struct {
	stripe *stored.Stripe
	codec  *shard.Codec
	strict bool
	spares [][]byte // for each shard, a buffer of length 0; only the suspects' have any capacity
}

// decode repairs r in the chunk. With an error, which is the codec's, the chunk is as it was.
func (d *decoder) decode(c *stored.Chunk, r stored.Interval, policy policy) (Finding, error) {
	columns := d.stripe.Columns(c, r)
	suspects := d.setSuspectsAside(columns)
	report, err := d.callCodec(columns, policy)
	if err != nil {
		return Finding{}, err
	}

	finding := Finding{
		Range:     r,
		Unchecked: len(report.Rebuilt) == d.stripe.Layout.Parity,
		Burst:     report.BurstRepair,
	}
	for _, damage := range report.Damage {
		if slices.Contains(suspects, damage.Shard) {
			held := c.Of(damage.Shard, r)
			rebuilt := columns[damage.Shard]
			damage.Bytes, damage.Extents = differences(held, rebuilt)
			copy(held, rebuilt)
		}
		if damage.Bytes == 0 {
			finding.Unchecked = false // a suspect agrees with the others, and that is a check
			continue
		}
		finding.Damage = append(finding.Damage, damage)
	}
	if finding.Unchecked && d.strict {
		finding.Refused = true
		finding.Damage = nil
	}
	return finding, nil
}

func (d *decoder) callCodec(columns [][]byte, policy policy) (shard.Report, error) {
	if policy == nearestCodeword {
		return d.codec.Correct(columns)
	}
	return d.codec.Repair(columns, shard.Hints{})
}

// setSuspectsAside puts an empty spare buffer in the place of each suspect that is not missing anyway,
// and returns those suspects.
func (d *decoder) setSuspectsAside(columns [][]byte) (suspects []int) {
	for _, i := range d.stripe.Layout.Suspects {
		if len(columns[i]) == 0 {
			continue
		}
		if d.spares == nil {
			d.spares = make([][]byte, len(columns))
		}
		d.spares[i] = slices.Grow(d.spares[i], len(columns[i]))
		columns[i] = d.spares[i]
		suspects = append(suspects, i)
	}
	return suspects
}

// differences counts the bytes in which two slices of one length differ, and covers
// them with extents, as a shard.Damage does.
func differences(a, b []byte) (count int, extents []shard.Extent) {
	for start := 0; start < len(a); start += extentGap {
		end := min(start+extentGap, len(a))
		if bytes.Equal(a[start:end], b[start:end]) {
			continue // most of a suspect is right, and this is much quicker than a byte at a time
		}
		for i := start; i < end; i++ {
			if a[i] != b[i] {
				count++
				extents = addOffset(extents, i)
			}
		}
	}
	return count, extents
}

// addOffset makes ascending extents cover an offset that lies past them all.
func addOffset(extents []shard.Extent, offset int) []shard.Extent {
	last := len(extents) - 1
	if last >= 0 && offset-extents[last].End < extentGap {
		extents[last].End = offset + 1
		return extents
	}
	return append(extents, shard.Extent{Start: offset, End: offset + 1})
}
