package par2

import (
	"context"
	"crypto/md5"
	"fmt"
	"hash"
	"io/fs"
	"path/filepath"
	"slices"

	"github.com/rsmend/rsmend/internal/parallel"
	"github.com/rsmend/rsmend/par2/internal/checksum"
	"github.com/rsmend/rsmend/par2/internal/format"
	"github.com/rsmend/rsmend/par2/internal/recovery"
)

// Protect makes a set whose index is at path, which ends in ".par2", with its volumes beside it.
// It covers the named files, and all the regular files under the named directories. They must
// lie within the set's directory.
func Protect(ctx context.Context, path string, names []string, p Plan, o Options) (*Report, error) {
	if err := p.check(path); err != nil {
		return nil, err
	}
	j, err := startJob(ctx, path, o)
	if err != nil {
		return nil, err
	}
	defer j.close()

	old, err := oldVolumes(j)
	if err != nil {
		return nil, err
	}
	if len(old) > 0 && !p.Replace {
		return nil, &fs.PathError{Op: "create", Path: j.dir.Shown(old[0]), Err: fs.ErrExist}
	}
	members, skipped, err := gather(j, names, old)
	if err != nil {
		return nil, err
	}
	set, err := p.layOut(j, members, filepath.Base(path))
	if err != nil {
		return nil, err
	}
	kept, err := create(j, set, members, old)
	if err != nil {
		return nil, err
	}

	report := newReport(path, set)
	report.Skipped = skipped
	report.Kept = kept
	report.Cached = j.dir.Cached()
	for _, v := range set.volumes {
		report.RecoverySlices += len(v.exponents)
	}
	return report, nil
}

// oldVolumes returns the names in the directory that are those of the set's volumes.
func oldVolumes(j *job) ([]string, error) {
	names, err := j.loader().siblings()
	return slices.DeleteFunc(names, func(name string) bool { return baseOf(name) != j.base }), err
}

// create writes the volumes, in place of the old ones. It returns the names under which any of
// those are kept.
func create(j *job, set *storedSet, members []member, old []string) (kept []string, err error) {
	checksums := set.description.MakeChecksums()
	set.description.Encode() // the packets now have their lengths, but not the files' sums
	if err := set.description.CheckSize(); err != nil {
		return nil, fmt.Errorf("the set would be too large: %w", err)
	}
	originals, err := findOriginals(j, old)
	if err != nil {
		return nil, err
	}

	w, err := newVolumeWriter(j, set.description, members, set.volumes)
	if err != nil {
		return nil, err
	}
	defer w.abandon()
	if err := readMembers(j, w, checksums); err != nil {
		return nil, err
	}
	set.description.Encode() // with the sums
	if err := w.finish(); err != nil {
		return nil, err
	}
	return originals.supersede(w.drafts)
}

// readMembers finds the MD5s of the files and the checksums of their slices, and writes the
// recovery packets. If all of those fit in memory, the files are read only once.
func readMembers(j *job, w *volumeWriter, checksums format.Checksums) error {
	files := fileHasher{members: w.members, sum: md5.New()}
	hasher := checksum.Hasher{
		SliceSize:  w.set.SliceSize,
		Slices:     w.slices,
		Meter:      j.meter,
		Serial:     j.workers == 1,
		OnRead:     files.add,
		OnChecksum: checksums.Put,
	}
	sums := w.newSums()
	if !sums.Whole() {
		j.meter.Start("protect", 2*w.set.Bytes())
		passes := [...]func() error{hasher.Run, func() error { return w.writeRecovery(sums) }}
		return parallel.For(len(passes), j.workers, func(i int) error { return passes[i]() })
	}

	j.meter.Start("protect", w.set.Bytes())
	hasher.OnBatch = sums.AddWhole
	hasher.BatchSlices = recovery.BatchSlices
	if err := hasher.Run(); err != nil {
		return err
	}
	return w.writeRange(sums, recovery.Range{End: w.set.SliceSize})
}

// A fileHasher takes the bytes of all the slices in order, and sets the MD5 of each file that they
// complete. The empty files come last in a set, and have theirs already.
type fileHasher struct {
	members []member  // those that are not complete
	sum     hash.Hash // of members[0], so far
	done    int64     // the bytes in sum
}

func (h *fileHasher) add(_ int, data []byte, badSectors bool) error {
	m := h.members[0]
	if badSectors {
		return fmt.Errorf("%s: %w", m.source.Shown(), errBadSectors)
	}
	_, _ = h.sum.Write(data) // a hash never fails
	h.done += int64(len(data))
	if h.done == m.description.Size {
		m.description.Sum = format.Digest(h.sum.Sum(nil))
		h.members = h.members[1:]
		h.sum.Reset()
		h.done = 0
	}
	return nil
}
