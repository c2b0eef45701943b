package stored

import (
	"cmp"
	"slices"

	"github.com/rsmend/rsmend/internal/disk"
	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/internal/parallel"
)

// A Chunk is the same bytes of every shard, in memory. The zero value holds none.
type Chunk struct {
	Range Interval
	Bytes [][]byte // for each shard, Range.Len() of them, with zeros for what it lacks
}

// Of returns some bytes of one shard, which must lie in the chunk. They have no spare capacity.
func (c *Chunk) Of(shard int, r Interval) []byte {
	r = r.Shift(-c.Range.Start)
	return c.Bytes[shard][r.Start:r.End:r.End]
}

// resize makes room for r, in the memory that the chunk has if that is enough.
func (c *Chunk) resize(shards int, r Interval) {
	length := int(r.Len())
	if c.Bytes == nil || cap(c.Bytes[0]) < length {
		c.allocate(shards, length)
	}
	c.Range = r
	for i := range c.Bytes {
		c.Bytes[i] = c.Bytes[i][:length]
	}
}

// allocate takes the memory for all the shards in one piece. If each has room for a whole sector, each
// starts on one, so that disk.Direct can read straight into it.
func (c *Chunk) allocate(shards, length int) {
	if length > Sector {
		length = interval.Of(0, length).Align(Sector).End
	}
	all := disk.Aligned(shards * length)
	c.Bytes = make([][]byte, shards)
	for i := range c.Bytes {
		c.Bytes[i] = all[i*length:][:length:length]
	}
}

// Read makes c hold r. Bytes that cannot be read are no error: their shard lacks them from then on.
func (s *Stripe) Read(c *Chunk, r Interval) error {
	c.resize(len(s.Shards), r)
	task := &chunkRead{shards: s.Shards, chunk: c, errors: make([]error, s.readers)}
	parallel.Run(task, s.readers, s.readers)
	return cmp.Or(task.errors...)
}

// A chunkRead is the parallel.Task of filling a chunk. The shards are dealt into shares like cards:
// of 16 shares, the first has shards 0, 16, 32 and so on. Every share is read whatever befalls the
// others, so the error that is returned does not depend on timing.
type chunkRead struct {
	shards []Shard
	chunk  *Chunk
	errors []error // one for each share
}

func (t *chunkRead) Work(shares *parallel.Parts) {
	for share, ok := shares.Next(); ok; share, ok = shares.Next() {
		t.errors[share] = t.readShare(share)
	}
}

func (t *chunkRead) readShare(share int) error {
	for i := share; i < len(t.shards); i += len(t.errors) {
		if err := t.shards[i].read(t.chunk.Bytes[i], t.chunk.Range.Start); err != nil {
			return err
		}
	}
	return nil
}

// Regions divides an interval that has been read wherever a shard ends, or turns unreadable or readable.
// The cuts fall between granules, so a shard that lacks some of a granule is lost for all of it.
func (s *Stripe) Regions(r Interval) []Interval {
	cuts := []int64{r.End}
	cutAround := func(edge Interval) {
		edge = s.Align(edge)
		cuts = append(cuts, edge.Start, edge.End)
	}
	for i := range s.Shards {
		shard := &s.Shards[i]
		for _, bad := range shard.Unreadable(r) {
			cutAround(bad)
		}
		cutAround(interval.At(shard.Size, 0))
	}
	slices.Sort(cuts)

	var regions []Interval
	start := r.Start
	for _, cut := range cuts {
		if start < cut && cut <= r.End {
			regions = append(regions, interval.Of(start, cut))
			start = cut
		}
	}
	return regions
}

// Columns returns some of a chunk as a stripe for the codec, in the chunk's own memory. A shard that
// lacks any of it has length 0, and the capacity to be rebuilt in its place.
func (s *Stripe) Columns(c *Chunk, r Interval) [][]byte {
	columns := make([][]byte, len(s.Shards))
	for i := range s.Shards {
		columns[i] = c.Of(i, r)
		if s.Shards[i].lacksSome(r) {
			columns[i] = columns[i][:0]
		}
	}
	return columns
}

// Sample reads the granules that r touches into memory of their own, and returns their Columns.
func (s *Stripe) Sample(r Interval) ([][]byte, error) {
	var c Chunk
	if err := s.Read(&c, s.Align(r)); err != nil {
		return nil, err
	}
	return s.Columns(&c, c.Range), nil
}
