package scrub

import (
	"errors"
	"fmt"
	"syscall"

	"github.com/rsmend/rsmend/internal/disk"
	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/scrub/internal/examine"
	"github.com/rsmend/rsmend/scrub/internal/journal"
	"github.com/rsmend/rsmend/scrub/internal/shardfile"
	"github.com/rsmend/rsmend/scrub/internal/stored"
)

// repair writes what a survey has found in some chunks, and adds to the report what it has done.
func repair(scanner *scanner, dirty interval.List[int64], report *Report, recorder *recorder) error {
	r := &repairer{stripe: scanner.stripe, report: report, recorder: recorder}
	if err := r.openTargets(); err != nil {
		return err
	}
	r.recorder.disregardInaccessible(r.stripe.Shards)
	err := scanner.scan(r, dirty)
	if err == nil {
		err = r.finish()
	}
	return r.recorder.close(report, err)
}

// A repairer is the pass that writes. For each chunk, in this order, it
//
//  1. plans the patches that make the shards hold what the examiner made of the chunk;
//  2. saves them in the journal, which is synced;
//  3. writes them;
//  4. tells each file what it should now hold, to be read back later.
//
// So whenever it is killed, every byte that it has written is right, and is in the journal.
type repairer struct {
	stripe   *stored.Stripe
	report   *Report   // as the survey left it, until the repair adds what it wrote
	recorder *recorder // nil if no journal is kept
	targets  []*target // for each shard; nil if it is sound, or has an obstacle
}

// openTargets makes sure of every writer before any is used.
func (r *repairer) openTargets() error {
	r.targets = make([]*target, len(r.stripe.Shards))
	for i := range r.stripe.Shards {
		s := &r.stripe.Shards[i]
		if !r.report.damaged(i) || s.Obstacle != nil {
			continue
		}
		if s.Writer == nil {
			return fmt.Errorf("%s needs repair, and has no Writer", s.Name)
		}
		t := newTarget(i, s, r.report)
		err := t.open()
		switch {
		case err == nil:
			r.targets[i] = t
		case isFailingDisk(err): // which must not hold up the others
			s.Obstacle = shardfile.Cause(err)
			r.report.Shards[i].noteFaults(s)
		default:
			return err
		}
	}
	return nil
}

// isFailingDisk counts a read-only one, since that is what the system often makes of a disk that fails.
func isFailingDisk(err error) bool {
	return errors.Is(err, syscall.EROFS) || disk.Unreadable(err) || disk.Gone(err)
}

func (r *repairer) writes() bool { return true }

func (r *repairer) asRead(c *stored.Chunk) {
	if r.recorder == nil {
		return
	}
	for i, t := range r.targets {
		if t != nil {
			t.old = append(t.old[:0], c.Bytes[i]...)
		}
	}
}

func (r *repairer) examined(c *stored.Chunk, findings []examine.Finding) error {
	patches, err := r.plan(c, findings)
	if err != nil {
		return err
	}
	if err := r.write(patches); err != nil {
		return err
	}
	// Only now do the sectors hold all their patches.
	for _, p := range patches {
		if err := r.targets[p.edit.File].expect(c, p.sectors); err != nil {
			return err
		}
	}
	return nil
}

// plan returns the patches for a chunk. Damage that the survey did not see means that something else is
// writing to the stripe, or that a shard has been lost since, and the repair then stops.
func (r *repairer) plan(c *stored.Chunk, findings []examine.Finding) (patches []patch, err error) {
	for i := range findings {
		f := &findings[i]
		if f.Refused && !r.report.refused() {
			return nil, stored.ErrChangedDuringScrub
		}
		for _, damage := range f.Damage {
			if r.passesOver(damage.Shard) {
				continue
			}
			t, err := r.targetFor(damage.Shard)
			if err != nil {
				return nil, err
			}
			for _, extent := range damage.Extents {
				patches = t.appendPatches(patches, c, f.Range, f.InShard(extent))
			}
		}
	}
	return patches, nil
}

// passesOver reports whether a shard that the survey found damaged is being left out, because of an obstacle.
func (r *repairer) passesOver(shard int) bool {
	return r.targets[shard] == nil && r.stripe.Shards[shard].Obstacle != nil && r.report.damaged(shard)
}

// targetFor returns the target for a shard in which the repair finds damage, and which it does not pass over.
func (r *repairer) targetFor(shard int) (*target, error) {
	s := &r.stripe.Shards[shard]
	t := r.targets[shard]
	switch {
	case t != nil && s.Obstacle == nil:
		return t, nil
	case s.AccessErr != nil:
		return nil, s.AccessErr
	}
	return nil, stored.ErrChangedDuringScrub
}

func (r *repairer) write(patches []patch) error {
	if err := r.recorder.save(r.report.interval(), patches); err != nil {
		return err
	}
	for _, p := range patches {
		if err := r.targets[p.edit.File].write(p.edit); err != nil {
			return err
		}
		r.report.Shards[p.edit.File].Written += int64(len(p.edit.New))
	}
	return nil
}

// finish syncs the shards, and says in the report which are now right.
func (r *repairer) finish() error {
	if r.stripe.Size == 0 {
		if err := r.createEmptyShards(); err != nil {
			return err
		}
	}
	for i, t := range r.targets {
		if t == nil {
			continue
		}
		if err := t.sync(); err != nil {
			return err
		}
		r.report.Shards[i].Backup = t.backup()
		r.report.Shards[i].Repaired = t.complete() && !r.report.refused()
	}
	return nil
}

// createEmptyShards is for a stripe of empty shards. It has no chunks, but those that are missing must be made.
func (r *repairer) createEmptyShards() error {
	for i, t := range r.targets {
		if t == nil {
			continue
		}
		create := patch{edit: journal.Edit{Kind: journal.Append, File: i}}
		if err := r.write([]patch{create}); err != nil {
			return err
		}
	}
	return nil
}
