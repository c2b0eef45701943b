// Package stored reads a stripe from where it is stored, a chunk at a time.
//
// A codec wants shards of one length, each either all there or missing. Stored shards are not
// like that: one is truncated, another has a bad sector, and a third stops answering halfway.
// A [Stripe] decides how long they should be, remembers what each one lacks, and cuts a
// [Chunk] into regions that a codec can take.
package stored

import (
	"errors"
	"fmt"
	"slices"

	"github.com/rsmend/rsmend/internal/disk"
	"github.com/rsmend/rsmend/internal/leopard"
	"github.com/rsmend/rsmend/shard"
)

// ErrChangedDuringScrub reports shards that are no longer as the scrub first found them.
var ErrChangedDuringScrub = errors.New("the shards changed while they were being scrubbed")

// A Layout is what the user says of a stripe. Its fields are those of scrub.Options.
type Layout struct {
	Data, Parity int
	Matrix       shard.Matrix // as the codec has it, which past 256 shards may not be as given
	Header       int64
	ZeroPad      bool
	Suspects     []int // ascending, and each only once
}

// Granule returns how many bytes of a shard the matrix cannot divide. It is a power of two.
func (l *Layout) Granule() int64 {
	if l.Matrix == shard.Leopard8 || l.Matrix == shard.Leopard16 {
		return leopard.Granule
	}
	return 1
}

// IsSuspect reports whether the user wants a shard rebuilt from the others.
func (l *Layout) IsSuspect(shard int) bool { return slices.Contains(l.Suspects, shard) }

// A Stripe is some stored shards that belong together.
type Stripe struct {
	Layout    Layout
	Shards    []Shard // the data and then the parity
	Size      int64   // that every shard should have; a multiple of the granule
	ChunkSize int64   // the most to read of each shard at a time; a multiple of Sector

	readers int // how many shards are read at once
}

// New returns the stripe of some shards, and takes over the slice. It reads nothing yet.
func New(shards []Shard, layout Layout) (*Stripe, error) {
	for i := range shards {
		s := &shards[i]
		if s.Name == "" {
			s.Name = fmt.Sprint("shard ", i)
		}
		if s.Unopened() {
			s.Size = 0
		}
		if s.Size < 0 {
			return nil, fmt.Errorf("the size of shard %d is negative", i)
		}
		s.padded = layout.ZeroPad && i < layout.Data && s.AccessErr == nil
	}
	if !slices.ContainsFunc(shards, func(s Shard) bool { return !s.Unopened() }) {
		return nil, fmt.Errorf("none of the files exists, from %s to %s", shards[0].Name, shards[len(shards)-1].Name)
	}
	size := rightSize(shards, &layout)
	if size%layout.Granule() != 0 {
		return nil, fmt.Errorf("the shards have %d bytes, and the %v matrix needs a multiple of %d",
			size, layout.Matrix, layout.Granule())
	}
	return &Stripe{
		Layout:    layout,
		Shards:    shards,
		Size:      size,
		ChunkSize: chunkSize(len(shards) + len(layout.Suspects)), // a suspect is rebuilt beside what it holds
		readers:   readersFor(shards),
	}, nil
}

// chunkSize shares chunkMemory among so many buffers.
func chunkSize(buffers int) int64 {
	sectors := max(1, chunkMemory/buffers/Sector)
	return int64(min(sectors*Sector, maxChunkSize))
}

// readersFor returns 1 for shards that are read through the page cache, since the system then reads ahead.
func readersFor(shards []Shard) int {
	for i := range shards {
		if _, direct := shards[i].Reader.(*disk.Direct); direct {
			return min(len(shards), maxReaders)
		}
	}
	return 1
}

// Align widens an interval to whole granules.
func (s *Stripe) Align(r Interval) Interval { return r.Align(s.Layout.Granule()) }
