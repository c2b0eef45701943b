package stream

// Bytes that come twice have two explanations. A copy of one stream was resumed from too early a
// point. Or two identical streams were joined, and bytes were deleted from that point of the first
// to the earlier one of the second. The input is the very same, and in the second case a whole
// stream is lost.
//
// An overlap of R bytes in a stream of S stands against a deletion of S−R. So a short one is
// repaired and mentioned, and a long one is refused.

// overlapShare says that an overlap of a quarter of its stream is refused. The deletion is then at
// most three times as long, and so a fault of the same order. TestAnOverlapHasTwoExplanations
// has both sides of it.
const overlapShare = 4

// An overlap is the input that one stream has repeated. A long one shows by a header that comes
// twice, and a short one by its echo.
type overlap struct {
	bytes    int64
	from, to int64 // the input that holds them
}

// echoes reports whether, between two positions, at least half of some inserted bytes are a copy of
// those before them. It passes over the few that no stream's quarter could be.
func (r *Reader) echoes(from, to, inserted int64) bool {
	from = max(from, r.in.floor)
	if inserted < leastBlock/overlapShare || to-from <= inserted {
		return false
	}
	b, run := r.in.bytes(from, int(to-from)), int64(0)
	r.spend(len(b))
	for i := int(inserted); i < len(b) && run < inserted/2; i++ {
		run++
		if b[i] != b[i-int(inserted)] {
			run = 0
		}
	}
	return run == inserted/2
}

// noteOverlap takes the bytes that lie between two positions, beyond what the stream has there.
func (r *Reader) noteOverlap(extra, from, to int64) {
	if extra <= 0 {
		return
	}
	if r.overlap.bytes == 0 {
		r.overlap.from = from
	}
	r.overlap.to = to
	r.overlap.bytes += extra
}

// judgeOverlap waits for the end of a stream, when its length is known.
func (r *Reader) judgeOverlap() error {
	o := r.overlap
	if r.open || o.bytes == 0 {
		return nil
	}
	r.overlap = overlap{}
	if o.bytes >= r.stored/overlapShare {
		return r.lose(Overlapping, 0, 0, o.from, o.to)
	}
	r.repeated += o.bytes
	return nil
}

// Repeated returns how many bytes of the streams that have ended came twice, and were passed over
// as the overlap of a copy that was resumed. If the input should have had two identical streams in
// a row, one of them is lost instead: see [Overlapping].
func (r *Reader) Repeated() int64 { return r.repeated }
