package scrub

// Writing the repairs. A shard is lengthened only from its end, because a hole would
// turn known losses into errors, which cost twice the parity and which other programs
// cannot see.

import (
	"fmt"
	"io"

	"github.com/rsmend/rsmend/internal/journal"
)

// A target is a shard that is being repaired.
type target struct {
	writer  io.WriterAt
	size    int64
	touched bool
	short   bool // a write past its end was left out
}

func (s *scrubber) repair() (err error) {
	targets, err := s.openTargets()
	if err != nil {
		return err
	}
	defer func() { err = s.journal.close(s.report, err) }()

	err = s.pass(true, s.dirty, nil, func(c *chunk, found []finding) error {
		edits, err := s.plan(targets, c, found)
		if err != nil {
			return err
		}
		return s.write(targets, edits)
	})
	for i, t := range targets {
		if err == nil && t != nil && s.stripe.size == 0 {
			err = s.write(targets, []journal.Edit{{Kind: journal.Append, File: i}})
		}
	}
	for i, t := range targets {
		if err != nil || t == nil {
			continue
		}
		if syncer, ok := t.writer.(interface{ Sync() error }); ok && t.touched {
			err = syncer.Sync()
		}
		s.report.Shards[i].Repaired = (t.size >= s.task.end() || s.stripe.members[i].padded) && !t.short && s.report.Uncorrectable == nil
	}
	return err
}

// openTargets makes sure of every writer before any is used.
func (s *scrubber) openTargets() ([]*target, error) {
	targets := make([]*target, len(s.stripe.members))
	for i, m := range s.stripe.members {
		if !s.report.damaged(i) {
			continue
		}
		if m.Writer == nil {
			return nil, fmt.Errorf("%s needs repair, and has no Writer", m.Name)
		}
		if f, ok := m.Writer.(*fileWriter); ok {
			if err := f.open(); err != nil {
				return nil, err
			}
		}
		targets[i] = &target{writer: m.Writer, size: m.Size}
	}
	return targets, nil
}

// plan returns the writes that make the shards hold a chunk that has been examined.
func (s *scrubber) plan(targets []*target, c *chunk, found []finding) (edits []journal.Edit, err error) {
	for _, f := range found {
		if f.refused && s.report.Uncorrectable == nil {
			return nil, errStripeChanged
		}
		for _, d := range f.damage {
			m, t := &s.stripe.members[d.Shard], targets[d.Shard]
			if t == nil {
				return nil, errStripeChanged
			}
			kind := journal.Overwrite
			if m.lacks(f.Offset) {
				kind = journal.Unreadable
			}
			for _, e := range d.Extents {
				r := between(f.Offset+int64(e.Start), f.Offset+int64(e.End))
				// A hole in a padded shard is right, if all of it has been found to be zeros.
				if r.Offset > t.size && (!m.padded || t.size < s.task.Offset || s.report.Uncorrectable != nil) {
					t.short = true
					continue
				}
				if stored := between(r.Offset, m.Size); stored.Length > 0 && stored.Length < r.Length { // it ends within a granule
					edits = append(edits, journal.Edit{Kind: kind, File: d.Shard, Offset: r.Offset, New: c.of(d.Shard, stored)})
					r = between(m.Size, r.end())
				}
				if r.Offset >= m.Size {
					kind = journal.Append
				}
				edits = append(edits, journal.Edit{Kind: kind, File: d.Shard, Offset: r.Offset, New: c.of(d.Shard, r)})
				t.size = max(t.size, r.end())
			}
		}
	}
	return edits, nil
}

func (s *scrubber) write(targets []*target, edits []journal.Edit) error {
	if err := s.journal.save(s, edits); err != nil {
		return err
	}
	for _, e := range edits {
		t := targets[e.File]
		t.touched = true
		if _, err := t.writer.WriteAt(e.New, e.Offset); err != nil {
			return err
		}
		s.report.Shards[e.File].Written += int64(len(e.New))
	}
	return nil
}
