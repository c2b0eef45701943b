package shardfile

import (
	"fmt"
	"io"
	"os"

	"github.com/zeebo/xxh3"

	"github.com/rsmend/rsmend/internal/disk"
	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/scrub/internal/stored"
)

const (
	// maxPending is how many intervals of a file may wait to be read back. It is a bound, which keeps
	// their list to 64 KiB. Each time that it is reached costs a sync.
	maxPending = 1 << 12

	// readBackSize is how much is read back at a time. It is the most that disk.Direct asks of the system at once.
	readBackSize = 1 << 20
)

// A readBack checks that a repair has reached the disk. A failing disk can take a write and a sync without
// complaint, and store nothing.
//
// The bytes themselves may be a whole disk's worth, so it keeps only where they are, and one hash of them all.
type readBack struct {
	pending  interval.List[int64] // written, and not yet read back
	expected *xxh3.Hasher         // of what pending should hold, in order
	cached   bool                 // some check could not bypass the page cache
}

func newReadBack() readBack { return readBack{expected: xxh3.New()} }

// expect takes what the file should hold from an offset on. Neither their start nor their end may be before
// those of the last call's bytes.
func (r *readBack) expect(b []byte, offset int64) {
	var overlap int64
	if len(r.pending) > 0 {
		last := r.pending[len(r.pending)-1]
		overlap = max(0, last.End-offset)
	}
	_, _ = r.expected.Write(b[overlap:]) // a hash never fails
	r.pending = r.pending.Append(interval.At(offset, int64(len(b))))
}

func (r *readBack) full() bool { return len(r.pending) == maxPending }

// check reads what is pending from a file that has been synced, past the page cache.
func (r *readBack) check(f *os.File) error {
	direct := disk.NewDirect(f)
	got := xxh3.New()
	buffer := disk.Aligned(readBackSize)
	for _, written := range r.pending {
		section := io.NewSectionReader(direct, written.Start, written.Len())
		if _, err := io.CopyBuffer(got, section, buffer); err != nil {
			return fmt.Errorf("the repair cannot be read back: %w", Cause(err))
		}
	}
	if got.Sum64() != r.expected.Sum64() {
		return fmt.Errorf("the repair reads back wrong within bytes %s, "+
			"so the disk is failing or something else is writing to it", stored.Describe(r.pending...))
	}
	r.cached = r.cached || direct.Cached()
	r.pending = r.pending[:0]
	r.expected.Reset()
	return nil
}
