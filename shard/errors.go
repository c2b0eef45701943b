package shard

import (
	"errors"
	"fmt"
	"strings"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/shard/internal/ambiguity"
	"github.com/rsmend/rsmend/shard/internal/burst"
)

// Errors to test for with [errors.Is]. The errors returned add the details.
var (
	// ErrUncorrectable reports damage beyond repair. It is rsmend.ErrUncorrectable.
	ErrUncorrectable = rsmend.ErrUncorrectable
	// ErrAmbiguous reports damage that has more than one explanation. Such an error
	// is an [*AmbiguousError], and matches ErrUncorrectable too.
	ErrAmbiguous = errors.New("the damage has more than one explanation")
	// ErrTooFewShards reports that a shard that is needed is missing. If that
	// puts the stripe beyond repair, the error also matches ErrUncorrectable.
	ErrTooFewShards = errors.New("too few shards")
	// ErrShardSize reports shards of different lengths. For Encode and Verify,
	// which need every shard, that includes an empty one.
	ErrShardSize = errors.New("shard sizes do not match")
	// ErrShortData reports that Split or Join has too few bytes.
	ErrShortData = errors.New("not enough data")
)

var errFailsCheck = fmt.Errorf("shard: no explanation passes the caller's check: %w", ErrUncorrectable)

// An AmbiguousError is the first range of columns whose damage has more than one
// explanation. It matches [ErrAmbiguous] and [ErrUncorrectable].
type AmbiguousError struct {
	Extent Extent

	// Each explanation lists the shards that would be wrong within the extent. The first
	// is what [Codec.Correct] takes, unless a hint rules that out. There may be others.
	Explanations [][]int

	// Likeliest is the index of the explanation that the evidence favours. It is −1 if that favours
	// none, but misplaced bytes, or the wrong matrix, counts or order.
	Likeliest int

	Reason string // for people
}

func (e *AmbiguousError) Error() string {
	const mostShown = 3
	var shown []string
	for _, shards := range e.Explanations[:min(mostShown, len(e.Explanations))] {
		shown = append(shown, fmt.Sprint(shards))
	}
	if len(shown) < len(e.Explanations) || len(shown) < 2 {
		shown = append(shown, "others")
	}
	return fmt.Sprintf("shard: at offsets %d to %d, the wrong shards are either %s (%s): %v",
		e.Extent.Start, e.Extent.End-1, strings.Join(shown, " or "), e.Reason, ErrAmbiguous)
}

// Unwrap returns ErrAmbiguous and ErrUncorrectable.
func (e *AmbiguousError) Unwrap() []error { return []error{ErrAmbiguous, ErrUncorrectable} }

// doubtError refuses a stripe for a doubt.
func doubtError(d ambiguity.Doubt) error {
	if len(d.Explanations) == 0 {
		return fmt.Errorf("shard: at offset %d, no explanation was found that spares the good shards: %w",
			d.Columns.Start, ErrUncorrectable)
	}
	return &AmbiguousError{
		Extent:       Extent(d.Columns),
		Explanations: d.Explanations,
		Likeliest:    d.Likeliest,
		Reason:       d.Reason.String(),
	}
}

// columnError refuses a stripe for a column that is beyond repair.
func columnError(offset int, cause burst.Cause) error {
	return fmt.Errorf("shard: at offset %d, %v: %w", offset, cause, ErrUncorrectable)
}
