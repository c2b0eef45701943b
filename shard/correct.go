package shard

// A stripe is gone through twice, so that it is changed either wholly or not at all, in
// bounded memory: first to judge that every column can be repaired, and
// then to count and mend.

import (
	"iter"

	"github.com/rsmend/rsmend/internal/vec"
	"github.com/rsmend/rsmend/shard/internal/ambiguity"
)

// Correct replaces every column by the nearest codeword, in place, rebuilds the
// missing shards as [Codec.Reconstruct] does, and reports both. The package comment
// says how much damage it can bear. With as many shards missing as there is parity,
// nothing is left to check the others with, and they are trusted.
//
// The nearest codeword is the right one when shards fail independently and at
// random. Disks do not, so for stored data use [Codec.Repair].
//
// It is all or nothing: a stripe beyond repair comes back untouched, with an
// error that matches [ErrUncorrectable] and gives the offset. On an intact stripe
// it writes nothing, does not allocate once warm, and is as quick as Verify.
func (c *Codec) Correct(shards [][]byte) (Report, error) { return c.correct(shards, true) }

// Locate returns what [Codec.Correct] would, but only reads the stripe.
func (c *Codec) Locate(shards [][]byte) (Report, error) { return c.correct(shards, false) }

func (c *Codec) correct(shards [][]byte, write bool) (Report, error) {
	if c.long() {
		return c.correctLong(shards, write)
	}
	s, err := c.newStripe(shards)
	if err != nil {
		return Report{}, err
	}
	regions := [1]region{s.whole()}
	if err := s.judge(&regions[0], false); err != nil {
		return Report{}, err
	}
	if err := s.checkOrder(regions[0].dirty); err != nil {
		return Report{}, err
	}
	return s.mend(regions[:], write)
}

// A stripe is the shards of one call, which have been found fit to work on.
type stripe struct {
	codec   *Codec
	shards  [][]byte
	size    int
	missing set
	good    []int // the shards that the caller vouches for
}

func (c *Codec) newStripe(shards [][]byte) (stripe, error) {
	size, missing, err := c.measure(shards)
	if err == nil {
		err = c.recoverable(shards)
	}
	return stripe{codec: c, shards: shards, size: size, missing: missing}, err
}

// A region is a range of columns in which the same shards are known to be bad. It
// is worked on as a stripe of its own, so what is found in it counts from its Start.
type region struct {
	Extent
	stripeSize int
	erased     set  // present, but known to be bad
	keeps      bool // it may have a keeper

	dirty   Extent
	bursts  []burst
	weighed ambiguity.Findings
	keeper  *keeper // nil if there are bursts
}

// whole returns the region of a stripe without hints, which is judged once and mended once.
func (s *stripe) whole() region {
	return region{Extent: Extent{0, s.size}, stripeSize: s.size, keeps: true}
}

// columns returns some columns of a stripe. Its missing shards stay missing.
func (s *stripe) columns(e Extent) [][]byte {
	if e.length() == s.size {
		return s.shards
	}
	part := make([][]byte, len(s.shards))
	for i, shard := range s.shards {
		if len(shard) > 0 {
			part[i] = shard[e.Start:e.End]
		}
	}
	return part
}

// judge finds where a region is damaged, and returns an error if it is beyond
// repair. With weigh, it also finds the sectors that have rival explanations.
func (s *stripe) judge(r *region, weigh bool) error {
	c, shards, size, lost := s.codec, s.columns(r.Extent), r.length(), s.missing.plus(r.erased)
	if lost.size() == c.parity {
		return nil
	}
	from := 0
	if lost.empty() && c.direct(size) {
		if from = c.whole.check.matrix.Compare(shards[c.data:], shards, 0, size); from == size {
			return nil
		}
	}
	v := c.view(lost)
	// Weighing shares out longer parts, so more goroutines can tell that there is nothing to weigh.
	if weigh && c.goroutines(size) > 1 && !c.newJob((*job).verify, shards, v, 0, size).run().failed {
		return nil
	}
	scan := func(from int) findings {
		j := c.newJob((*job).judge, shards, v, from&^(vec.Lanes-1), size)
		j.region.bursts, j.region.keeper, j.weigh, j.good = r.bursts, r.keeper, weigh, s.good
		return j.run()
	}
	if r.keeps && c.goroutines(size) <= 1 {
		r.keeper = keepers.Get().(*keeper)
	}
	found := scan(from)
	if r.keeper != nil && (found.failed || len(r.keeper.pieces) == 0) {
		r.forget()
	}
	if found.dirty.empty() {
		return nil
	}
	if err := checkApart(s.shards, s.size, anyShard); err != nil {
		return err
	}
	if r.dirty = found.dirty; found.failed {
		var err error
		if r.bursts, err = c.findBursts(shards, v, found.failedAt, r.Extent); err != nil {
			return err
		}
		if r.dirty.End = size; weigh {
			found = scan(r.dirty.Start)
		}
	}
	r.weighed = found.weighed
	return nil
}

// disputes follows judge.
func (s *stripe) disputes(r *region) iter.Seq[ambiguity.Dispute] {
	w := worker{codec: s.codec, shards: s.columns(r.Extent), view: s.codec.view(s.missing.plus(r.erased))}
	return r.weighed.Disputes(w.stripe(s.good), r.Start)
}

// mend follows judge. Only with write does it count the errors in erased shards.
func (s *stripe) mend(regions []region, write bool) (Report, error) {
	c, written := s.codec, s.missing
	for i := range regions {
		written = written.plus(regions[i].erased)
	}
	if !written.empty() {
		if err := checkApart(s.shards, s.size, anyShard); err != nil {
			return Report{}, err
		}
	}
	var all *tally
	var burstRepair bool
	for i := range regions {
		r := &regions[i]
		lost := s.missing.plus(r.erased)
		if !r.dirty.empty() {
			j := c.newJob((*job).mend, s.columns(r.Extent), c.view(lost), r.dirty.Start, r.dirty.End)
			j.region, j.write = *r, write
			all, burstRepair = all.merge(j.run().tally), burstRepair || len(r.bursts) > 0
			r.forget()
		}
		if !r.erased.empty() && write {
			j := c.newJob((*job).mendErased, s.columns(r.Extent), nil, 0, r.length())
			j.region, j.write, j.transform = *r, true, c.rebuilding(lost, r.erased)
			all = all.merge(j.run().tally)
		}
	}
	if all == nil && s.missing.empty() {
		return Report{}, nil
	}
	if write && !s.missing.empty() {
		c.rebuild(s.shards, s.size, s.missing, s.missing)
	}
	report := newReport(all, len(s.shards), s.size, s.missing.has)
	report.BurstRepair = burstRepair
	return report, nil
}

// divide returns the regions between the starts and ends of some bad ranges.
func (s *stripe) divide(bad []Range) ([]region, error) {
	parts, err := s.codec.divide(s.shards, s.size, bad)
	regions := make([]region, len(parts))
	for k, p := range parts {
		regions[k] = region{Extent: p.Extent, stripeSize: s.size, erased: setOf(p.lost).minus(s.missing)}
	}
	return regions, err
}

// plan judges a stripe beside some hints.
func (s *stripe) plan(bad []Range, weigh bool) (plan, error) {
	regions, err := s.divide(bad)
	p := plan{dirty: !s.missing.empty()}
	for k := 0; k < len(regions) && err == nil; k++ {
		r := &regions[k]
		err = s.judge(r, weigh)
		p.dirty = p.dirty || !r.dirty.empty() || !r.erased.empty()
		if r.weighed.InDoubt() {
			p.disputes = append(p.disputes, s.disputes(r))
		}
	}
	p.mend = func() (Report, error) { return s.mend(regions, true) }
	return p, err
}
