package scrub

import (
	"context"

	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/scrub/internal/examine"
	"github.com/rsmend/rsmend/scrub/internal/stored"
)

// A pass is the survey or the repair: something that is shown each chunk in turn.
type pass interface {
	// asRead is shown a chunk as the shards hold it.
	asRead(*stored.Chunk)

	// examined is shown the same chunk once it has been repaired in memory. An error ends the pass.
	examined(*stored.Chunk, []examine.Finding) error

	// writes is what Options.Progress is told of the pass.
	writes() bool
}

// A scanner takes passes over a stripe. It cuts chunks at the multiples of the chunk size, so a chunk that
// is read in a second pass is the same columns as in the first, and gives the same findings.
type scanner struct {
	ctx      context.Context
	stripe   *stored.Stripe
	examiner *examine.Examiner
	progress func(repairing bool, done, total int64) // may be nil
	chunk    stored.Chunk                            // the only one in memory
}

// scan shows a pass the chunks of some columns, in order.
func (s *scanner) scan(p pass, columns interval.List[int64]) error {
	shards := int64(len(s.stripe.Shards))
	var done, total int64 // bytes of all the shards
	for _, r := range columns {
		total += r.Len() * shards
	}
	for _, r := range columns {
		for chunk := range r.Split(s.stripe.ChunkSize) {
			if err := s.scanChunk(p, chunk); err != nil {
				return err
			}
			done += chunk.Len() * shards
			if s.progress != nil {
				s.progress(p.writes(), done, total)
			}
		}
	}
	return nil
}

func (s *scanner) scanChunk(p pass, r stored.Interval) error {
	if err := s.ctx.Err(); err != nil {
		return err
	}
	if err := s.stripe.Read(&s.chunk, r); err != nil {
		return err
	}
	p.asRead(&s.chunk)
	findings, err := s.examiner.Examine(&s.chunk)
	if err != nil {
		return err
	}
	return p.examined(&s.chunk, findings)
}
