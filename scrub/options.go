package scrub

import (
	"fmt"
	"slices"

	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/internal/option"
	"github.com/rsmend/rsmend/internal/words"
	"github.com/rsmend/rsmend/scrub/internal/stored"
	"github.com/rsmend/rsmend/shard"
)

// Options describe a stripe and say what to do with it. Only Data and Parity are needed.
type Options struct {
	Data, Parity int // how many shards of each
	Matrix       shard.Matrix

	// Header is how many bytes at the start of each shard are not part of the stripe.
	// They are never read as data, written or rebuilt. Offsets still count them.
	Header int64

	// ZeroPad says that data shards may be short or absent, and stand for zeros past their ends.
	ZeroPad bool

	// Offset and Length choose the same bytes of every shard. A Length of 0 means all
	// the rest. Separate ranges can be scrubbed at once.
	Offset, Length int64

	// Suspects are shards to rebuild from the others. Naming the wrong shards of one
	// explanation settles a [Doubt].
	Suspects []int

	Repair  bool // write the repairs
	Salvage bool // even if some ranges are refused
	Strict  bool // refuse ranges that have no parity left to check them with
	Force   bool // look for no mistakes, and take the nearest codeword even in doubt

	// Cached lets [Files] read through the page cache. That is quicker for files that are in it,
	// but says nothing of what the disk holds.
	Cached bool

	MaxErrors   *int // as shard.WithMaxErrors; nil means no cap
	Concurrency int  // the most cores to use; 0 means all

	// Progress, unless nil, is called on the caller's goroutine with the bytes that
	// have been read and are to be read: first for the survey, and then for the repair.
	Progress func(repairing bool, done, total int64)

	_ struct{} // so that fields can be added
}

// resolve checks the options for a stripe of so many shards, and returns their codec. It leaves
// Matrix as the codec has it, and Suspects ascending and distinct, in a slice of their own.
func (o *Options) resolve(shards int) (*shard.Codec, error) {
	codecOptions := []shard.Option{shard.WithMatrix(o.Matrix), shard.WithConcurrency(o.Concurrency)}
	if o.MaxErrors != nil {
		codecOptions = append(codecOptions, shard.WithMaxErrors(*o.MaxErrors))
	}
	codec, err := shard.New(o.Data, o.Parity, codecOptions...)
	if err != nil {
		return nil, err
	}
	o.Matrix = codec.Matrix()
	o.Suspects = union(o.Suspects, nil)
	if err := o.check(shards); err != nil {
		return nil, err
	}
	return codec, nil
}

func (o *Options) check(shards int) error {
	want := o.Data + o.Parity
	noSuchShard := func(i int) bool { return i < 0 || i >= want }
	layout := o.layout()
	granule := layout.Granule()
	switch {
	case shards != want:
		return fmt.Errorf("%d+%d shards need %d file names, not %d; name the missing files too, as with file.{0..%d}",
			o.Data, o.Parity, want, shards, want-1)
	case o.Header < 0 || o.Offset < 0 || o.Length < 0:
		return option.Errorf("%s, %s and %s must not be negative", option.Header, option.Offset, option.Length)
	case o.Header%granule != 0 || o.Offset%granule != 0 || o.Length%granule != 0:
		return option.Errorf("with the %v matrix, %s, %s and %s must be multiples of %d",
			o.Matrix, option.Header, option.Offset, option.Length, granule)
	case slices.ContainsFunc(o.Suspects, noSuchShard):
		return option.Errorf("%s takes a shard's number, from 0 to %d", option.Suspects, want-1)
	case len(o.Suspects) > o.Parity:
		return fmt.Errorf("%d suspects are more than %d parity shards can rebuild", len(o.Suspects), o.Parity)
	}
	return nil
}

func (o *Options) layout() stored.Layout {
	return stored.Layout{
		Data:     o.Data,
		Parity:   o.Parity,
		Matrix:   o.Matrix,
		Header:   o.Header,
		ZeroPad:  o.ZeroPad,
		Suspects: o.Suspects,
	}
}

// columns returns what the options choose of shards of some size. That leaves out the header, and may be empty.
func (o *Options) columns(size int64) (stored.Interval, error) {
	if o.Offset > size {
		return stored.Interval{}, pastTheEnd(option.Offset, o.Offset, size)
	}
	if o.Header > size {
		return stored.Interval{}, pastTheEnd(option.Header, o.Header, size)
	}
	end := size
	if o.Length > 0 && o.Length < size-o.Offset { // Offset+Length might overflow
		end = o.Offset + o.Length
	}
	return interval.Of(max(o.Offset, o.Header), max(end, o.Header)), nil
}

func pastTheEnd(name option.Name, value, size int64) error {
	return option.Errorf("%s %d is past the end of the shards, which have %s", name, value, words.Counted(size, "byte"))
}

// union returns the shards of two lists in a new one, ascending and each only once.
func union(a, b []int) []int {
	shards := slices.Concat(a, b)
	slices.Sort(shards)
	return slices.Compact(shards)
}
