package scrub

// Reading a stripe in chunks: how long its shards should be, and what each lacks.

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"sync"

	"github.com/rsmend/rsmend/internal/disk"
	"github.com/rsmend/rsmend/scrub/internal/journal"
)

const (
	sector = disk.Sector

	// stripeMemory is the most that is read from all the shards together at a time, unless
	// that is less than a sector of each.
	stripeMemory = 16 << 20

	// maxBadRuns bounds the memory for a shard's runs of unreadable sectors.
	maxBadRuns = 1 << 16

	// maxReaders is how many shards are read at once past the cache. The system then reads
	// nothing ahead, so the disks would otherwise take turns.
	maxReaders = 16
)

type stripe struct {
	members   []member
	size      int64 // that every shard should have
	chunkSize int64
	granule   int64
	readers   int // goroutines
}

type member struct {
	Shard
	padded     bool    // past its end it stands for zeros
	unreadable []Range // all that have been met, in order; they are not tried again
}

func newStripe(shards []Shard, o *Options) (*stripe, error) {
	s := &stripe{readers: 1, granule: o.granule(), chunkSize: int64(max(sector, min(journal.MaxEdit, stripeMemory/(len(shards)+len(o.Suspects))/sector*sector)))}
	var sizes []int64
	for i, shard := range shards {
		if shard.Reader == nil {
			shard.Size = 0
		} else {
			sizes = append(sizes, shard.Size)
		}
		if _, direct := shard.Reader.(*disk.Direct); direct {
			s.readers = min(len(shards), maxReaders)
		}
		if shard.Size < 0 {
			return nil, fmt.Errorf("the size of shard %d is negative", i)
		}
		shard.Name = cmp.Or(shard.Name, fmt.Sprint("shard ", i))
		s.members = append(s.members, member{Shard: shard, padded: o.ZeroPad && i < o.Data && shard.lost == nil})
	}
	switch {
	case len(sizes) == 0:
		return nil, fmt.Errorf("none of the files exists, from %s to %s", s.members[0].Name, s.members[len(shards)-1].Name)
	case o.ZeroPad:
		s.size = s.paddedSize(o)
	default:
		s.size = shardSize(sizes, o.Data)
	}
	if s.size%s.granule != 0 {
		return nil, fmt.Errorf("the shards have %d bytes, and the %v matrix needs a multiple of %d", s.size, o.Matrix, s.granule)
	}
	return s, nil
}

// whole extends a range to whole granules.
func (s *stripe) whole(r Range) Range {
	return between(r.Offset&-s.granule, (r.end()+s.granule-1)&-s.granule)
}

// shardSize judges how long the shards should be: as long as most are, or longer
// if there are enough long ones to rebuild the rest from. Empty files have no
// vote, because a crash or a full disk leaves many of them at once.
func shardSize(sizes []int64, data int) int64 {
	slices.Sort(sizes)
	var commonest int64
	counts := make(map[int64]int)
	for _, size := range sizes {
		if counts[size]++; commonest == 0 || counts[size] >= counts[commonest] {
			commonest = size
		}
	}
	return max(commonest, sizes[max(0, len(sizes)-data)])
}

// paddedSize is shardSize where the data may be short. The longest data votes with the
// parity, and two long data files are no accident.
func (s *stripe) paddedSize(o *Options) int64 {
	data, votes := []int64{0, 0}, []int64{0}
	for i, m := range s.members {
		if m.padded {
			data = append(data, m.Size)
		} else if m.Size > o.Header && !slices.Contains(o.Suspects, i) {
			votes = append(votes, m.Size)
		}
	}
	slices.Sort(data)
	votes[0] = data[len(data)-1]
	return max(shardSize(votes, len(votes)), data[len(data)-2])
}

// badWithin returns the known runs of unreadable sectors that meet r.
func (m *member) badWithin(r Range) []Range {
	first, _ := slices.BinarySearchFunc(m.unreadable, r.Offset+1, func(bad Range, end int64) int { return cmp.Compare(bad.end(), end) })
	last := first
	for last < len(m.unreadable) && m.unreadable[last].Offset < r.end() {
		last++
	}
	return m.unreadable[first:last]
}

func (m *member) noteBad(offset int64, n int) {
	at, _ := slices.BinarySearchFunc(m.unreadable, offset, func(bad Range, start int64) int { return cmp.Compare(bad.Offset, start) })
	if at > 0 && m.unreadable[at-1].end() == offset {
		m.unreadable[at-1].Length += int64(n)
	} else {
		m.unreadable = slices.Insert(m.unreadable, at, Range{offset, int64(n)})
	}
}

// read fills b from an offset, with zeros for what is unreadable or past the end.
func (m *member) read(b []byte, offset int64) error {
	stored := between(offset, max(offset, min(offset+int64(len(b)), m.Size)))
	clear(b[stored.Length:])
	at := offset
	for _, bad := range append(slices.Clone(m.badWithin(stored)), Range{stored.end(), 0}) {
		bad = bad.within(stored)
		if err := m.readUntried(b[at-offset:bad.Offset-offset], at); err != nil {
			return err
		}
		clear(b[bad.Offset-offset:][:bad.Length])
		at = bad.end()
	}
	if len(m.unreadable) > maxBadRuns {
		return fmt.Errorf("%s is unreadable in more than %d places; take it for missing, or scrub a shorter range", m.Name, maxBadRuns)
	}
	return nil
}

// readUntried reads stored bytes of which none is known to be bad. Once the shard's device has
// gone, all are.
func (m *member) readUntried(b []byte, offset int64) error {
	done := 0
	if m.lost == nil {
		var err error
		done, err = disk.ReadAt(m.Reader, b, offset, m.noteBad)
		switch {
		case errors.Is(err, io.EOF):
			return errStripeChanged
		case !disk.Gone(err):
			return err
		}
		// It may come back with its bytes, which no journal would have.
		m.lost, m.obstacle = err, errNoAnswer
	}
	if done < len(b) {
		clear(b[done:])
		m.noteBad(offset+int64(done), len(b)-done)
	}
	return nil
}

var errNoAnswer = errors.New("its disk does not answer; put another in its place")

// outOfReach returns an error if a shard that may be perfectly sound stands in the way of a verdict:
// one that the user may not read, or with refused ranges, one that does not answer.
func (s *stripe) outOfReach(refused bool) error {
	for i := range s.members {
		err := s.members[i].lost
		if errors.Is(err, fs.ErrPermission) || refused && disk.Gone(err) {
			return err
		}
	}
	return nil
}

// lacks reports whether the shard has nothing to offer at an offset.
func (m *member) lacks(offset int64) bool {
	return offset >= m.Size && !m.padded || len(m.badWithin(Range{offset, 1})) > 0
}

// A chunk is the same bytes of every shard.
type chunk struct {
	Range
	bytes [][]byte
}

func (c *chunk) of(shard int, r Range) []byte {
	return c.bytes[shard][r.Offset-c.Offset : r.end()-c.Offset : r.end()-c.Offset]
}

// allocate takes the memory for all the shards in one piece. Each that has room for a whole sector
// starts on one.
func (c *chunk) allocate(shards, length int) {
	if length > sector {
		length = (length + sector - 1) / sector * sector
	}
	all := disk.Aligned(shards * length)
	c.bytes = make([][]byte, shards)
	for i := range c.bytes {
		c.bytes[i] = all[i*length:][:length:length]
	}
}

// read makes c hold a range, in the memory that it has if that is enough.
func (s *stripe) read(c *chunk, r Range) error {
	c.Range = r
	if c.bytes == nil || cap(c.bytes[0]) < int(r.Length) {
		c.allocate(len(s.members), int(r.Length))
	}
	for i := range c.bytes {
		c.bytes[i] = c.bytes[i][:r.Length]
	}
	failures := make([]error, s.readers)
	var reading sync.WaitGroup
	readShare := func(reader int) {
		for i := reader; i < len(s.members) && failures[reader] == nil; i += s.readers {
			failures[reader] = s.members[i].read(c.bytes[i], r.Offset)
		}
	}
	for reader := 1; reader < s.readers; reader++ {
		reading.Go(func() { readShare(reader) })
	}
	readShare(0)
	reading.Wait()
	return cmp.Or(failures...)
}

// parts divides a range that has been read wherever a shard ends or turns unreadable
// or readable.
func (s *stripe) parts(r Range) (parts []Range) {
	edges := []int64{r.end()}
	for i := range s.members {
		for _, edge := range append(slices.Clone(s.members[i].badWithin(r)), Range{s.members[i].Size, 0}) {
			edges = append(edges, s.whole(edge).Offset, s.whole(edge).end())
		}
	}
	slices.Sort(edges)
	at := r.Offset
	for _, edge := range edges {
		if edge > at && edge <= r.end() {
			parts, at = append(parts, between(at, edge)), edge
		}
	}
	return parts
}

// columns returns some of a chunk as a stripe. A shard that lacks any of it is empty,
// with room to rebuild it.
func (s *stripe) columns(c *chunk, r Range) [][]byte {
	shards := make([][]byte, len(s.members))
	for i := range s.members {
		m := &s.members[i]
		if shards[i] = c.of(i, r); m.lacks(r.end()-1) || len(m.badWithin(r)) > 0 {
			shards[i] = shards[i][:0]
		}
	}
	return shards
}

// sample reads a range into memory of its own, and returns its columns.
func (s *stripe) sample(r Range) ([][]byte, error) {
	var c chunk
	r = s.whole(r)
	if err := s.read(&c, r); err != nil {
		return nil, err
	}
	return s.columns(&c, r), nil
}
