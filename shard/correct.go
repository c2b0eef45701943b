package shard

import "github.com/rsmend/rsmend/shard/internal/stripe"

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
func (c *Codec) Correct(shards [][]byte) (Report, error) { return c.correct(shards, stripe.Write) }

// Locate returns what [Codec.Correct] would, but only reads the stripe.
func (c *Codec) Locate(shards [][]byte) (Report, error) { return c.correct(shards, stripe.CountOnly) }

func (c *Codec) correct(shards [][]byte, mode stripe.Mode) (Report, error) {
	s := subject{codec: c, shards: shards}
	if err := s.measure(); err != nil {
		return Report{}, err
	}
	regions := []region{s.whole()}
	defer release(regions)
	if err := s.judge(regions, takeNearest); err != nil {
		return Report{}, err
	}
	if !s.isDamaged(regions) {
		return Report{}, nil
	}
	if err := s.checkOrder(&regions[0]); err != nil {
		return Report{}, err
	}
	return s.mend(regions, mode)
}
