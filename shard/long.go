package shard

// Finding and mending errors in stripes of 16-bit symbols. As in the others, every column is
// judged before any is changed.

import (
	"crypto/subtle"
	"fmt"
	"slices"
	"sync"

	"github.com/rsmend/rsmend/internal/leopard"
	"github.com/rsmend/rsmend/internal/vec"
	"github.com/rsmend/rsmend/shard/internal/ambiguity"
)

type longStripe struct {
	codec  *Codec
	shards [][]byte
	size   int
	good   []int
	parts  []part
}

func (c *Codec) correctLong(shards [][]byte, write bool) (Report, error) {
	size, _, err := c.measure(shards)
	if err == nil {
		err = c.recoverable(shards)
	}
	if err != nil {
		return Report{}, err
	}
	s := longStripe{codec: c, shards: shards, size: size}
	p, err := s.plan(nil, false)
	if err != nil || !p.dirty {
		return Report{}, err
	}
	return s.mend(write), nil
}

// plan judges a stripe beside some hints.
func (s *longStripe) plan(bad []Range, weigh bool) (p plan, err error) {
	s.parts, err = s.codec.divide(s.shards, s.size, bad)
	for k := 0; k < len(s.parts) && err == nil; k++ {
		err = s.judge(&p, s.parts[k], weigh && len(s.parts[k].lost) < s.codec.parity)
	}
	if p.dirty && err == nil {
		err = checkApart(s.shards, s.size, anyShard)
	}
	p.mend = func() (Report, error) { return s.mend(true), nil }
	return p, err
}

// judge adds a part to a plan, or returns an error if it is beyond repair.
func (s *longStripe) judge(p *plan, r part, weigh bool) error {
	c, erasures, failedAt := s.codec, s.codec.fft.Plan(r.lost), r.End
	stripe := sync.OnceValue(func() ambiguity.Stripe { return s.describe(r, erasures) })
	var mu sync.Mutex
	var weighed ambiguity.Findings
	c.share(s.shards, r.Extent, func(w *leopard.Worker, e Extent) bool {
		var weigher *ambiguity.Weigher
		show := func(shard, at int, errors []vec.Row) {
			if _, lost := slices.BinarySearch(r.lost, shard); lost {
				return
			}
			if weigher == nil {
				weigher = ambiguity.NewWeigher(stripe())
			}
			weigher.Add(shard, at, errors)
		}
		if !weigh {
			show = nil
		}
		end, dirty := w.Find(erasures, c.options.MaxErrors, e.Start, e.End, show)
		var found ambiguity.Findings
		if weigher != nil {
			found = weigher.Finish()
		}
		mu.Lock()
		defer mu.Unlock()
		p.dirty = p.dirty || dirty
		weighed.Merge(found)
		if end < e.End {
			failedAt = min(failedAt, end)
		}
		return end == e.End
	})
	if failedAt < r.End {
		return fmt.Errorf("shard: at offset %d, too many shards are corrupt: %w", failedAt, ErrUncorrectable)
	}
	if weighed.InDoubt() {
		p.disputes = append(p.disputes, weighed.Disputes(stripe(), 0))
	}
	return nil
}

func (s *longStripe) describe(r part, erasures *leopard.Plan) ambiguity.Stripe {
	c := s.codec
	stripe := ambiguity.Stripe{Field: c.field, Shards: s.shards, Columns: ambiguity.Extent(r.Extent), Data: c.data, Good: s.good}
	for i := range s.shards {
		if _, lost := slices.BinarySearch(r.lost, i); !lost {
			stripe.Present = append(stripe.Present, i)
		}
	}
	stripe.Equations = sync.OnceValue(func() *ambiguity.Equations {
		locators, multipliers := c.fft.Equations(erasures)
		return &ambiguity.Equations{Locators: locators, Multipliers: multipliers}
	})
	return stripe
}

// mend follows judge.
func (s *longStripe) mend(write bool) Report {
	c, dst, found := s.codec, s.shards, slices.Clone(s.shards)
	for _, i := range empties(found) {
		if write {
			dst[i] = slices.Grow(dst[i], s.size)[:s.size]
			clear(dst[i])
		}
	}
	var mu sync.Mutex
	all := newTally(len(dst), s.size)
	for _, r := range s.parts {
		plan := c.fft.Plan(r.lost)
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
