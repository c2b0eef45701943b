package scrub

// Writing the repairs. A shard is lengthened only from its end, because a hole would
// turn known losses into errors, which cost twice the parity and which other programs
// cannot see.

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"syscall"

	"github.com/rsmend/rsmend/internal/disk"
	"github.com/rsmend/rsmend/scrub/internal/journal"
)

// A target is a shard that is being repaired.
type target struct {
	writer  io.WriterAt
	file    *fileWriter // the writer, if it is one of those
	size    int64
	found   []byte // its part of the chunk in hand, as that was read; for the journal
	touched bool
	short   bool // a write past its end was left out
}

// A patch is an edit, and the sectors that it touches, as far as they are known to be right.
type patch struct {
	journal.Edit
	sectors Range
}

func (s *scrubber) repair() (err error) {
	targets, err := s.openTargets()
	if err != nil {
		return err
	}
	defer func() { err = s.journal.close(s.report, err) }()
	for i, m := range s.stripe.members {
		if m.lost != nil {
			s.journal.disregard(i)
		}
	}

	remember := func(c *chunk) {
		for i, t := range targets {
			if t != nil && s.journal != nil {
				t.found = append(t.found[:0], c.bytes[i]...)
			}
		}
	}
	err = s.pass(true, s.dirty, remember, func(c *chunk, found []finding) error {
		patches, err := s.plan(targets, c, found)
		if err != nil {
			return err
		}
		return s.write(targets, c, patches)
	})
	for i, t := range targets {
		if err == nil && t != nil && s.stripe.size == 0 {
			err = s.write(targets, nil, []patch{{Edit: journal.Edit{Kind: journal.Append, File: i}}})
		}
	}
	for i, t := range targets {
		if err != nil || t == nil {
			continue
		}
		if syncer, ok := t.writer.(interface{ Sync() error }); ok && t.touched {
			err = syncer.Sync()
		}
		if t.file != nil {
			s.report.Shards[i].Backup = t.file.kept.Path
		}
		s.report.Shards[i].Repaired = (t.size >= s.task.end() || s.stripe.members[i].padded) && !t.short && s.report.Uncorrectable == nil
	}
	return err
}

// openTargets makes sure of every writer before any is used.
func (s *scrubber) openTargets() ([]*target, error) {
	targets := make([]*target, len(s.stripe.members))
	for i := range s.stripe.members {
		m := &s.stripe.members[i]
		if !s.report.damaged(i) || m.obstacle != nil {
			continue
		}
		if m.Writer == nil {
			return nil, fmt.Errorf("%s needs repair, and has no Writer", m.Name)
		}
		var err error
		file, isFile := m.Writer.(*fileWriter)
		if isFile {
			err = file.open()
		}
		switch {
		case err == nil:
			targets[i] = &target{writer: m.Writer, file: file, size: m.Size}
		case errors.Is(err, syscall.EROFS) || disk.Unreadable(err) || disk.Gone(err):
			// A failing disk is often made read-only, and must not hold up the others.
			m.obstacle = cause(err)
			s.report.Shards[i].noteReach(m)
		default:
			return nil, err
		}
	}
	return targets, nil
}

// plan returns the writes that make the shards hold a chunk that has been examined.
func (s *scrubber) plan(targets []*target, c *chunk, found []finding) (patches []patch, err error) {
	for _, f := range found {
		if f.refused && s.report.Uncorrectable == nil {
			return nil, errStripeChanged
		}
		for _, d := range f.damage {
			m, t := &s.stripe.members[d.Shard], targets[d.Shard]
			switch {
			case m.obstacle != nil && t == nil && s.report.damaged(d.Shard):
				continue
			case m.obstacle != nil || t == nil:
				return nil, cmp.Or(m.lost, errStripeChanged)
			}
			add := func(kind journal.Kind, r Range) {
				edit := journal.Edit{Kind: kind, File: d.Shard, Offset: r.Offset, New: c.of(d.Shard, r)}
				if kind == journal.Overwrite && s.journal != nil {
					edit.Old = t.found[r.Offset-c.Offset:][:r.Length]
				}
				t.size = max(t.size, r.end())
				patches = append(patches, patch{edit, r.sectors().within(f.Range).within(Range{0, t.size})})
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
					add(kind, stored)
					r = between(m.Size, r.end())
				}
				if r.Offset >= m.Size {
					kind = journal.Append
				}
				add(kind, r)
			}
		}
	}
	return patches, nil
}

func (s *scrubber) write(targets []*target, c *chunk, patches []patch) error {
	if err := s.journal.save(s.task, patches); err != nil {
		return err
	}
	for _, p := range patches {
		t := targets[p.File]
		t.touched = true
		if _, err := t.writer.WriteAt(p.New, p.Offset); err != nil {
			return err
		}
		s.report.Shards[p.File].Written += int64(len(p.New))
	}
	// Only now do the sectors hold all their patches.
	for _, p := range patches {
		file := targets[p.File].file
		if file == nil || p.sectors.Length == 0 {
			continue
		}
		if err := file.expect(c.of(p.File, p.sectors), p.sectors.Offset); err != nil {
			return err
		}
	}
	return nil
}
