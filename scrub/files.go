package scrub

import (
	"context"
	"fmt"

	"github.com/rsmend/rsmend/internal/disk"
	"github.com/rsmend/rsmend/scrub/internal/shardfile"
)

// Files is [Run] for the shards in some files or disks, of which any may be missing. One that
// cannot be opened counts as missing too. It reads the disks and not the page cache, unless
// Options.Cached is set or the report says that it could not.
//
// Before it overwrites a byte it saves and syncs the old one in a journal, which the report
// names. What it writes is synced, and read back from the disk. A missing file gets its name only
// then, and takes the owner and permissions of the most private one that exists. A disk or an
// image that is mounted is refused.
func Files(ctx context.Context, paths []string, o Options, j Journal) (*Report, error) {
	codec, err := o.resolve(len(paths))
	if err != nil {
		return nil, err
	}
	files, err := shardfile.Open(paths, shardfile.Options{Cached: o.Cached})
	if err != nil {
		return nil, err
	}
	defer files.Close()

	var claim disk.Claim
	defer claim.Release()
	var recorder *recorder
	if o.Repair {
		if err := claimDisks(&claim, files, &o); err != nil {
			return nil, err
		}
		recorder, err = recorderFor(files, j)
		if err != nil {
			return nil, err
		}
	}

	t, err := newTask(files.Shards(), codec, &o)
	if err != nil {
		return nil, err
	}
	report, err := t.run(ctx, recorder)
	if report != nil {
		report.Cached = files.Cached()
	}
	return report, err
}

// claimDisks fails if a disk or an image is in use. For a scrub of whole shards, it also keeps them from being
// mounted. For a range it lets go at once, since tasks on other ranges may want the disks too.
func claimDisks(claim *disk.Claim, files shardfile.Files, o *Options) error {
	isRange := o.Offset > 0 || o.Length > 0
	for _, f := range files {
		if !f.IsOpen() {
			continue
		}
		if err := claim.Add(f.Path, f.Info); err != nil {
			return err
		}
		if isRange {
			claim.Release()
		}
	}
	return nil
}

// recorderFor returns nil if no journal is to be kept.
func recorderFor(files shardfile.Files, j Journal) (*recorder, error) {
	if j.Off {
		return nil, nil
	}
	if j.Path != "" && files.WouldCreate(j.Path) {
		return nil, fmt.Errorf("%s is both a shard and the journal", j.Path)
	}
	return newRecorder(j.Path, files)
}
