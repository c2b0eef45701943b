// Package header notices a header at the start of each shard.
//
// Many systems put one there. Headers are not a codeword, so they look like damage, and small ones look
// repairable: a scrub would overwrite them. What gives them away is that each holds its shard's number.
package header

import (
	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/scrub/internal/stored"
	"github.com/rsmend/rsmend/shard"
)

// Reach is how far into a shard its number is looked for. It is a judgement: the longest header in
// docs/scrub.md has 80 bytes. A system that puts the number later would show it wrong.
const Reach = 256

// A Header is the bytes of each shard that are known to belong to its header.
type Header struct {
	// Columns are all of the header if its format is known. Otherwise they are the one byte that holds
	// the shard's number, and the header may go on before and after that.
	Columns     stored.Interval
	KnownFormat bool
}

// Find looks for headers in the first bytes of every shard, of which missing ones have none.
func Find(start [][]byte, data int) (h Header, found bool) {
	zfec := newZfecFormat(data, len(start))
	if zfec.fits(start) {
		return Header{Columns: interval.Of(0, int64(zfec.size())), KnownFormat: true}, true
	}
	column, found := numberColumn(start, data)
	if !found {
		return Header{}, false
	}
	return Header{Columns: interval.At(int64(column), 1)}, true
}

// Harmless reports whether taking the header for data would do no harm. For that it must be a codeword
// as it stands. If shards are missing, it must also be only a guess, with parity left to bear out what is rebuilt.
func (h Header) Harmless(start [][]byte, codec *shard.Codec, granule int64) bool {
	r := h.Columns.Align(granule)
	columns := make([][]byte, len(start))
	for i, b := range start {
		if len(b) > 0 {
			columns[i] = b[r.Start:r.End]
		}
	}
	report, err := codec.Locate(columns)
	if err != nil || len(report.Corrupt) > 0 {
		return false
	}
	missing := len(report.Rebuilt)
	if missing == 0 {
		return true
	}
	return !h.KnownFormat && missing < codec.ParityShards()
}
