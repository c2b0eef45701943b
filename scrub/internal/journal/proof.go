package journal

import (
	"github.com/zeebo/xxh3"

	"github.com/rsmend/rsmend/internal/interval"
)

// A proof shows that one file differs from what the repair found only by the journal's edits.
//
// It hashes the file as it would be without them: the bytes that it has now between the edits, and the
// old ones within. That must give the journal's digest. What it has within each edit is checked apart, and
// so is its size. The edits of a file ascend, so one reading is enough.
type proof struct {
	file     *currentFile // at least as long as it was
	contents *contentReader

	digest *xxh3.Hasher
	rest   Interval // what the file had of the scrubbed range, and digest has not yet taken
}

func newProof(f *currentFile, scrubbed Interval, contents *contentReader) *proof {
	had := scrubbed.Intersect(interval.Of(0, f.before.Size))
	return &proof{file: f, contents: contents, digest: xxh3.New(), rest: had}
}

// add takes the file's next edit.
func (p *proof) add(e savedEdit) error {
	if e.kind == Append {
		return p.checkAppend(e)
	}
	if err := p.digestUpTo(e.place.Start); err != nil {
		return err
	}
	p.rest.Start = e.place.End
	if e.kind == Unreadable {
		_, _ = p.digest.Write(p.contents.zeros(e.place.Len())) // as the repair read them
		return nil
	}
	_, _ = p.digest.Write(e.old) // a hash never fails
	return p.checkOverwrite(e)
}

// checkAppend requires all of the new bytes, or none.
func (p *proof) checkAppend(e savedEdit) error {
	now, err := p.contents.read(p.file, e.place)
	if err != nil {
		return err
	}
	if len(now) > 0 && xxh3.Hash(now) != e.hash {
		return p.file.changed()
	}
	return nil
}

// checkOverwrite requires each byte to be the old one or the new one.
func (p *proof) checkOverwrite(e savedEdit) error {
	now, err := p.contents.read(p.file, e.place)
	if err != nil {
		return err
	}
	for i, b := range now {
		if b != e.old[i] && b != e.new[i] {
			return p.file.changed()
		}
	}
	return nil
}

// digestUpTo takes in the file as it is now.
func (p *proof) digestUpTo(end int64) error {
	for p.rest.Start < end {
		length := min(MaxEdit, end-p.rest.Start)
		b, err := p.contents.read(p.file, interval.At(p.rest.Start, length))
		if err != nil {
			return err
		}
		_, _ = p.digest.Write(b)
		p.rest.Start += length
	}
	return nil
}

// finish is called after the last edit.
func (p *proof) finish() error {
	if err := p.digestUpTo(p.rest.End); err != nil {
		return err
	}
	if !p.sizeIsPossible() || p.digest.Sum64() != p.file.before.Digest {
		return p.file.changed()
	}
	return nil
}

func (p *proof) sizeIsPossible() bool {
	f := p.file
	if f.wasAbsent() {
		return f.size == Absent || f.size == f.longest // a new file gets its name only when it is complete
	}
	return f.size <= f.longest
}
