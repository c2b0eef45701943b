package scrub

import (
	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/scrub/internal/journal"
	"github.com/rsmend/rsmend/scrub/internal/shardfile"
	"github.com/rsmend/rsmend/scrub/internal/stored"
)

// A target is a shard that is being repaired.
//
// It is lengthened only from its end. A hole would make it look whole, and so turn known losses into
// errors, which cost twice the parity and which other programs cannot see.
type target struct {
	number int
	shard  *stored.Shard     // as it was found
	file   *shardfile.Writer // the shard's Writer, if it comes from Files; or else nil

	scrubbed   stored.Interval
	allDecoded bool // none of that was refused

	size       int64  // once the patches that have been planned are written
	old        []byte // its part of the chunk in hand, as that was read; nil if no journal is kept
	written    bool   // to, at all
	incomplete bool   // some repair was left out, because it would have made a hole
}

// A patch is one write to a target.
type patch struct {
	edit journal.Edit

	// sectors are those that the edit touches, as far as they are known to be right and the shard reaches.
	// They are what is read back.
	sectors stored.Interval
}

func newTarget(number int, shard *stored.Shard, survey *Report) *target {
	file, _ := shard.Writer.(*shardfile.Writer)
	return &target{
		number:     number,
		shard:      shard,
		file:       file,
		scrubbed:   survey.interval(),
		allDecoded: !survey.refused(),
		size:       shard.Size,
	}
}

func (t *target) open() error {
	if t.file == nil {
		return nil
	}
	return t.file.Open()
}

// appendPatches plans the repair of some wrong bytes. They lie in the columns of one finding, which the
// chunk now has right. Calls must come at ascending offsets.
func (t *target) appendPatches(patches []patch, c *stored.Chunk, right, wrong stored.Interval) []patch {
	if wrong.Start > t.size && !t.mayLeaveHole() {
		t.incomplete = true
		return patches
	}
	// Both parts have bytes only if the shard ends within a granule, since a region stops at any other end.
	within := wrong.Intersect(interval.Of(0, t.shard.Size))
	beyond := wrong.Intersect(interval.Of(t.shard.Size, wrong.End))
	if !within.Empty() {
		kind := journal.Overwrite
		if t.shard.Lacks(right.Start) {
			kind = journal.Unreadable
		}
		patches = append(patches, t.newPatch(kind, c, right, within))
	}
	if !beyond.Empty() {
		patches = append(patches, t.newPatch(journal.Append, c, right, beyond))
	}
	return patches
}

// mayLeaveHole reports whether zeros are known to be right from the shard's end up to its next wrong byte.
// They are if it is padded, and all those columns have been decoded.
func (t *target) mayLeaveHole() bool {
	return t.shard.Padded() && t.size >= t.scrubbed.Start && t.allDecoded
}

// newPatch also counts the patch in the target's size.
func (t *target) newPatch(kind journal.Kind, c *stored.Chunk, right, wrong stored.Interval) patch {
	edit := journal.Edit{Kind: kind, File: t.number, Offset: wrong.Start, New: c.Of(t.number, wrong)}
	if kind == journal.Overwrite && t.old != nil {
		inChunk := wrong.Shift(-c.Range.Start)
		edit.Old = t.old[inChunk.Start:inChunk.End]
	}
	t.size = max(t.size, wrong.End)
	sectors := wrong.Align(stored.Sector).Intersect(right).Intersect(interval.Of(0, t.size))
	return patch{edit: edit, sectors: sectors}
}

func (t *target) write(edit journal.Edit) error {
	t.written = true
	_, err := t.shard.Writer.WriteAt(edit.New, edit.Offset)
	return err
}

// expect tells a file that it should now hold some of a chunk. Other writers are not read back.
func (t *target) expect(c *stored.Chunk, sectors stored.Interval) error {
	if t.file == nil {
		return nil
	}
	return t.file.Expect(c.Of(t.number, sectors), sectors.Start)
}

func (t *target) sync() error {
	syncer, ok := t.shard.Writer.(interface{ Sync() error })
	if !ok || !t.written {
		return nil
	}
	return syncer.Sync()
}

// backup returns what ShardReport.Backup should be, after sync.
func (t *target) backup() string {
	if t.file == nil {
		return ""
	}
	return t.file.Backup()
}

// complete reports whether every repair was written, and the shard now has all the columns that were scrubbed.
func (t *target) complete() bool {
	longEnough := t.size >= t.scrubbed.End || t.shard.Padded()
	return longEnough && !t.incomplete
}
