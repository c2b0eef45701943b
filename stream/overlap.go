package stream

import "github.com/rsmend/rsmend/internal/interval"

// An overlap counts the bytes of a stream that come twice. They have two explanations.
//
//   - A copy of one stream was resumed from too early a point.
//   - Two identical streams were joined, and bytes were deleted from some point of the first to
//     an earlier point of the second.
//
// The input is the very same, and in the second case a whole stream is lost. An overlap of R bytes
// in a stream of S stands against a deletion of S−R. So a short one is repaired and mentioned, and
// a long one is refused. Which it is can be said only at the stream's end.
type overlap struct {
	bytes    int64                    // in the latest stream, until that is judged
	where    interval.Interval[int64] // the input from the first of them to the last
	repaired int64                    // in all the streams that have been judged, and not refused
}

// add notes that some input holds extra bytes, beyond what the stream has there. It does nothing
// if extra is not positive.
func (o *overlap) add(extra int64, where interval.Interval[int64]) {
	if extra <= 0 {
		return
	}
	if o.bytes == 0 {
		o.where.Start = where.Start
	}
	o.where.End = where.End
	o.bytes += extra
}

// judge follows the end of a stream of so many stored bytes. If it refuses the overlap, that is a loss.
func (o *overlap) judge(stored int64, losses *ledger) error {
	extra := o.bytes
	if extra == 0 {
		return nil
	}
	o.bytes = 0
	if extra >= stored/overlapShare {
		return losses.loseUnknown(Overlapping, o.where)
	}
	o.repaired += extra
	return nil
}
