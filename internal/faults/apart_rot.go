package faults

// The class LikeRot.

import (
	"bytes"

	"github.com/rsmend/rsmend/internal/interval"
)

// isLikeRot reports whether all the shards but one agree on a wrong codeword, and that one holds
// independent information. If only blank parity speaks against it, a decoder can see the doubt and
// refuse, so that does not qualify.
func (s *Stripe) isLikeRot(r Reader) bool {
	wrong := s.Wrong()
	if len(wrong) < s.checks() {
		return false // codewords differ in more shards than there are checks
	}
	// One wrong tile rules out most shards quickly.
	probe := allWithin(s.Found, firstWrongTile(s.Found[wrong[0]], s.Want[wrong[0]]))
	for i := range s.Found {
		if s.isLost(i) || !agree(r, without(probe, i)) {
			continue
		}
		others := without(s.Found, i)
		codeword, agreed := complete(r, others)
		if agreed {
			return looksRottenInEachRow(s.Found[i], codeword[i], others, r.DataShards())
		}
	}
	return false
}

// firstWrongTile returns the columns of the first that differs. There must be one.
func firstWrongTile(found, want []byte) columnRange {
	columns := interval.At(0, tile)
	for bytes.Equal(within(found, columns), within(want, columns)) {
		columns = columns.Shift(tile)
	}
	return columns
}

// looksRottenInEachRow reports whether a shard does so in every row where it is not what the
// others imply. One row that does not is enough for a decoder to refuse the stripe.
func looksRottenInEachRow(found, implied []byte, others [][]byte, dataShards int) bool {
	for row := range len(found) / Sector {
		a := sector(found, row)
		b := sector(implied, row)
		if bytes.Equal(a, b) {
			continue
		}
		neighbours := allWithin(others, rowColumns(row))
		parity := neighbours[dataShards:]
		if !inUseWhereDiffer(parity, a, b) || !independent(a, neighbours) {
			return false
		}
	}
	return true
}

// inUseWhereDiffer reports whether some shard is not blank over the columns in which
// a and b differ.
func inUseWhereDiffer(shards [][]byte, a, b []byte) bool {
	for _, shard := range shards {
		var along []byte
		for at, value := range shard {
			if a[at] != b[at] {
				along = append(along, value)
			}
		}
		if !blank(along) {
			return true
		}
	}
	return false
}
