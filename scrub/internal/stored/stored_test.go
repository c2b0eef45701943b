package stored_test

import (
	"bytes"
	"slices"
	"syscall"
	"testing"

	"github.com/rsmend/rsmend/internal/faults"
	"github.com/rsmend/rsmend/scrub/internal/stored"
)

const sector = stored.Sector

// ones returns a disk that holds so many bytes of 1.
func ones(size int) *faults.Disk { return &faults.Disk{Bytes: bytes.Repeat([]byte{1}, size)} }

func newStripe(t *testing.T, layout stored.Layout, disks ...*faults.Disk) *stored.Stripe {
	t.Helper()
	var shards []stored.Shard
	for _, d := range disks {
		shards = append(shards, stored.Shard{Reader: d, Size: int64(len(d.Bytes))})
	}
	s, err := stored.New(shards, layout)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func readAll(t *testing.T, s *stored.Stripe) *stored.Chunk {
	t.Helper()
	var c stored.Chunk
	if err := s.Read(&c, stored.Interval{End: s.Size}); err != nil {
		t.Fatal(err)
	}
	return &c
}

func TestTheSizesVote(t *testing.T) {
	for name, test := range map[string]struct {
		sizes   []int // of 2 data shards and 3 of parity
		zeroPad bool
		want    int64
	}{
		"most win":                   {sizes: []int{10, 10, 10, 4, 60}, want: 10},
		"enough are longer":          {sizes: []int{10, 10, 10, 50, 60}, want: 50},
		"empty files have no vote":   {sizes: []int{0, 0, 0, 0, 10}, want: 10},
		"padded data may be short":   {sizes: []int{4, 4, 4, 10, 10}, zeroPad: true, want: 10},
		"two long data shards count": {sizes: []int{50, 60, 10, 10, 10}, zeroPad: true, want: 50},
	} {
		var disks []*faults.Disk
		for _, size := range test.sizes {
			disks = append(disks, ones(size))
		}
		s := newStripe(t, stored.Layout{Data: 2, Parity: 3, ZeroPad: test.zeroPad}, disks...)
		if s.Size != test.want {
			t.Errorf("%s: sizes %v give %d, want %d", name, test.sizes, s.Size, test.want)
		}
	}
}

func TestAChunkIsCutWhereAShardLacksBytes(t *testing.T) {
	rotten := ones(3 * sector)
	rotten.Bad = []int{1}
	s := newStripe(t, stored.Layout{Data: 1, Parity: 2}, ones(3*sector), rotten, ones(2*sector+10))
	c := readAll(t, s)

	want := []stored.Interval{
		{Start: 0, End: sector},
		{Start: sector, End: 2 * sector},
		{Start: 2 * sector, End: 2*sector + 10},
		{Start: 2*sector + 10, End: 3 * sector},
	}
	wantMissing := []int{-1, 1, -1, 2}
	regions := s.Regions(c.Range)
	if !slices.Equal(regions, want) {
		t.Fatalf("the regions are %v, want %v", regions, want)
	}
	for i, region := range regions {
		missing := slices.IndexFunc(s.Columns(c, region), func(b []byte) bool { return len(b) == 0 })
		if missing != wantMissing[i] {
			t.Errorf("in %v the missing shard is %d, want %d", region, missing, wantMissing[i])
		}
	}

	rotten.Failed = 0
	readAll(t, s)
	if rotten.Failed > 0 {
		t.Errorf("%d more reads failed, want the bad sector not to be tried again", rotten.Failed)
	}
}

func TestAShardIsLostFromWhereItStopsAnswering(t *testing.T) {
	unplugged := ones(3 * sector)
	unplugged.Bad = []int{1}
	unplugged.Err = syscall.ENXIO
	s := newStripe(t, stored.Layout{Data: 1, Parity: 1}, ones(3*sector), unplugged)
	c := readAll(t, s)

	want := []stored.Interval{{Start: sector, End: 3 * sector}}
	if got := s.Shards[1].Unreadable(c.Range); !slices.Equal(got, want) {
		t.Errorf("%v is unreadable, want %v", got, want)
	}
	if s.Shards[1].AccessErr == nil {
		t.Errorf("AccessErr is nil, want %v", unplugged.Err)
	}
}
