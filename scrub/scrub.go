// Package scrub checks a stripe of stored shards against its own parity, and repairs
// it in place. It is what "rsmend scrub" runs.
//
// [Run] works on anything that has ReadAt and WriteAt. [Files] works on files and
// disks, and keeps a journal from which [Undo] takes a repair back.
//
// A scrub first surveys its whole range, in bounded memory, with
// [shard.Codec.Repair]. An unreadable sector counts as missing, as does the rest of a
// shard whose device stops answering. If asked to repair, it then writes only if nothing
// was beyond repair or in doubt. Where the wrong matrix or shards out of order explain
// that, it says so. It writes only right bytes, and lengthens a shard only
// from its end, so a scrub that is killed leaves the stripe no worse. Nothing else may
// write to the range meanwhile.
//
// An error names an option by its field, such as Options.Force. A [Report] is what the
// command prints, so its text names flags instead: --zero-pad for ZeroPad.
package scrub

import (
	"context"
	"io"

	"github.com/rsmend/rsmend/scrub/internal/mistake"
	"github.com/rsmend/rsmend/scrub/internal/stored"
)

// A Shard is one member of a stripe.
type Shard struct {
	Name   string      // for the report, and to notice names that are out of order
	Reader io.ReaderAt // nil if the shard is missing
	Size   int64

	// Writer is needed only if the shard is to be repaired. If it has a method
	// Sync() error, that is called after the last write.
	Writer io.WriterAt

	_ struct{} // so that fields can be added
}

// ErrMistake reports that the options or the order of the shards look wrong, so that
// a repair would overwrite good data. Options.Force overrides it.
var ErrMistake = mistake.Err

// Run scrubs a stripe, whose shards come in order, the data first. Damage is in the
// report, not the error: check its Status. If one shard is out of reach and the others
// have been scrubbed, there can be both an error and a report, whose Status is Failed.
func Run(ctx context.Context, shards []Shard, o Options) (*Report, error) {
	codec, err := o.resolve(len(shards))
	if err != nil {
		return nil, err
	}
	members := make([]stored.Shard, len(shards))
	for i, s := range shards {
		members[i] = stored.Shard{Name: s.Name, Reader: s.Reader, Writer: s.Writer, Size: s.Size}
	}
	t, err := newTask(members, codec, &o)
	if err != nil {
		return nil, err
	}
	return t.run(ctx, nil)
}
