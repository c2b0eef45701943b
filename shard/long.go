package shard

// Finding and mending errors in stripes of 16-bit symbols. As in the others, every column is
// judged before any is changed.

import (
	"bytes"
	"cmp"
	"crypto/subtle"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"

	"github.com/rsmend/rsmend/internal/leopard"
	"github.com/rsmend/rsmend/internal/vec"
)

type longStripe struct {
	codec   *Codec
	shards  [][]byte
	size    int
	missing []int
	good    map[int]bool
	regions []longRegion
}

// A longRegion is some columns in which the same shards are missing or known to be bad.
type longRegion struct {
	Extent
	erased []int
}

func (c *Codec) newLongStripe(shards [][]byte, h Hints) (*longStripe, error) {
	size, _, err := c.measure(shards)
	if err != nil {
		return nil, err
	}
	s := &longStripe{codec: c, shards: shards, size: size, missing: empties(shards), good: map[int]bool{}}
	if err := cmp.Or(c.recoverable(shards), h.check(shards, size)); err != nil {
		return nil, err
	}
	for _, i := range h.Good {
		s.good[i] = true
	}
	return s, s.divide(h.Bad)
}

// divide sets the regions. A bad range takes in the rest of its granules.
func (s *longStripe) divide(bad []Range) error {
	bad = slices.Clone(bad)
	for i, r := range bad {
		if r.Start < r.End {
			bad[i].Start, bad[i].End = r.Start&-leopard.Granule, (r.End+leopard.Granule-1)&-leopard.Granule
		}
	}
	depth, at := map[int]int{}, 0
	for _, i := range s.missing {
		depth[i] = 1
	}
	for _, e := range edgesOf(bad, s.shards, s.size) {
		if e.at > at {
			if len(depth) > s.codec.parity {
				return tooManyLost(at, slices.Sorted(maps.Keys(depth)), s.codec.parity)
			}
			s.regions, at = append(s.regions, longRegion{Extent{at, e.at}, slices.Sorted(maps.Keys(depth))}), e.at
		}
		if depth[e.shard] += e.step; depth[e.shard] == 0 {
			delete(depth, e.shard)
		}
	}
	return nil
}

func (c *Codec) correctLong(shards [][]byte, write bool) (Report, error) {
	s, err := c.newLongStripe(shards, Hints{})
	if err != nil {
		return Report{}, err
	}
	if dirty, err := s.judge(false); err != nil || !dirty {
		return Report{}, err
	}
	return s.mend(shards, write), nil
}

func (c *Codec) repairLong(shards [][]byte, h Hints) (Report, error) {
	s, err := c.newLongStripe(shards, h)
	if err != nil {
		return Report{}, err
	}
	dirty, err := s.judge(true)
	switch {
	case h.Check != nil && (dirty || err != nil):
		return s.mendChecked(h.Check, err)
	case h.Check != nil && !h.Check(shards):
		return Report{}, errChecksum
	case err != nil || !dirty:
		return Report{}, err
	}
	return s.mend(shards, true), nil
}

// judge reports whether there is anything to mend, and returns an error if that cannot be done, or
// with weigh if it is in doubt.
func (s *longStripe) judge(weigh bool) (dirty bool, err error) {
	c, failedAt := s.codec, s.size
	var mu sync.Mutex
	var all longWeighed
	for _, r := range s.regions {
		plan := c.fft.Plan(r.erased)
		c.share(s.shards, r.Extent, func(w *leopard.Worker, part Extent) bool {
			g, take := longWeigher{stripe: s, erased: r.erased, part: part}, (func(int, int, []vec.Row))(nil)
			if weigh {
				take = g.observe
			}
			end, found := w.Find(plan, c.options.MaxErrors, part.Start, part.End, take)
			g.conclude()
			mu.Lock()
			defer mu.Unlock()
			if dirty, all = dirty || found, all.plus(g.result); end < part.End {
				failedAt = min(failedAt, end)
			}
			return end == part.End
		})
		if failedAt < s.size {
			return true, fmt.Errorf("shard: at offset %d, too many shards are corrupt: %w", failedAt, ErrUncorrectable)
		}
	}
	if dirty {
		err = checkApart(s.shards, s.size, anyShard)
	}
	return dirty, cmp.Or(err, all.standing(s.size))
}

// mend follows judge. With write it changes dst, which is the stripe or a copy.
func (s *longStripe) mend(dst [][]byte, write bool) Report {
	c, found := s.codec, slices.Clone(s.shards)
	for _, i := range s.missing {
		if write {
			dst[i] = slices.Grow(dst[i], s.size)[:s.size]
			clear(dst[i])
		}
	}
	var mu sync.Mutex
	all := newTally(len(dst), s.size)
	for _, r := range s.regions {
		plan := c.fft.Plan(r.erased)
		c.share(found, r.Extent, func(w *leopard.Worker, part Extent) bool {
			var masks [sector / vec.Lanes]uint64
			w.Find(plan, c.options.MaxErrors, part.Start, part.End, func(shard, at int, errors []vec.Row) {
				if write {
					subtle.XORBytes(dst[shard][at:], dst[shard][at:], vec.Bytes(errors))
				}
				if len(found[shard]) > 0 {
					c.unit.NonZero(masks[:], errors)
					mu.Lock()
					defer mu.Unlock()
					all.add(shard, at, masks[:len(errors)])
				}
			})
			return true
		})
	}
	return newReport(all, len(dst), s.size, func(i int) bool { return len(found[i]) == 0 })
}

// mendChecked lets the caller's check decide between the nearest codewords, even in doubt, and
// the data as it was found.
func (s *longStripe) mendChecked(check func([][]byte) bool, judged error) (Report, error) {
	if judged != nil && !errors.Is(judged, ErrUncorrectable) {
		return Report{}, judged
	} else if err := checkApart(s.shards, s.size, anyShard); err != nil {
		return Report{}, err
	}
	stories := []*longStripe{s}
	if judged != nil && !errors.Is(judged, ErrAmbiguous) {
		stories = nil
	}
	if c := s.codec; len(s.missing) == 0 || s.missing[0] >= c.data {
		asFound := *s
		asFound.regions = []longRegion{{Extent{0, s.size}, make([]int, c.parity)}}
		for y := range c.parity {
			asFound.regions[0].erased[y] = c.data + y
		}
		stories = append(stories, &asFound)
	}
	for _, story := range stories {
		o := outcome{shards: make([][]byte, len(s.shards))}
		for i, shard := range s.shards {
			o.shards[i] = bytes.Clone(shard)
		}
		o.report = story.mend(o.shards, true)
		if !slices.ContainsFunc(o.report.Corrupt, func(i int) bool { return s.good[i] }) && check(o.shards) {
			return o.adopt(s.shards, s.size), nil
		}
	}
	return Report{}, cmp.Or(judged, errChecksum)
}
