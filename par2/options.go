package par2

import (
	"cmp"
	"context"
	"os"
	"path/filepath"

	"github.com/rsmend/rsmend/internal/option"
	"github.com/rsmend/rsmend/internal/settings"
	"github.com/rsmend/rsmend/internal/vec"
	"github.com/rsmend/rsmend/par2/internal/folder"
	"github.com/rsmend/rsmend/par2/internal/format"
	"github.com/rsmend/rsmend/par2/internal/progress"
	"github.com/rsmend/rsmend/par2/internal/recovery"
)

// Options say how to work. The zero value is valid.
type Options struct {
	Concurrency int // the most cores to use; 0 means all

	// Direct reads the disk, not the page cache, which can hold a good copy of a rotten file.
	// The report says if the system cannot do that.
	Direct bool

	// Progress, unless nil, is told how many bytes of some stage are done. Calls come from
	// any goroutine, one at a time.
	Progress func(stage string, done, total int64)

	_ struct{} // so that fields can be added
}

// A job is what one call has to work with. Its fields do not change.
type job struct {
	dir     *folder.Folder // the set's, within which everything is read and written
	base    string         // of the names of the volumes
	meter   *progress.Meter
	workers int // at least 1
	isa     vec.ISA
}

// startJob opens the directory of the set that has a volume at path.
func startJob(ctx context.Context, path string, o Options) (*job, error) {
	chosen := settings.Default()
	chosen.Workers = max(0, o.Concurrency) // Resolve would name another package's option
	if err := chosen.Resolve(); err != nil {
		return nil, err
	}
	if o.Concurrency < 0 {
		return nil, option.Errorf("%s must not be negative", option.Concurrency)
	}
	dir, name := filepath.Split(path)
	root, err := os.OpenRoot(cmp.Or(dir, "."))
	if err != nil {
		return nil, err
	}
	return &job{
		dir:     &folder.Folder{Root: root, Direct: o.Direct},
		base:    baseOf(name),
		meter:   progress.New(ctx, o.Progress),
		workers: chosen.Workers,
		isa:     vec.ISA(chosen.Backend),
	}, nil
}

func (j *job) close() { _ = j.dir.Root.Close() } // each file has been synced and closed already

func (j *job) newCode(set *format.Set) *recovery.Code {
	return recovery.NewCode(int(set.Slices()), j.isa, j.workers, j.meter)
}
