package scrub

// Noticing a header at the start of each shard. It is not a codeword, so it looks like
// damage, and a small one looks repairable. What gives it away is the shard's number.

import (
	"fmt"
	"math/bits"

	"github.com/rsmend/rsmend/internal/words"
)

// headerReach is how far into a shard its number is looked for.
const headerReach = 256

func (s *scrubber) lookAtHeaders() (why obstacles, err error) {
	o := &s.options
	if o.Header > 0 {
		why.headless = fmt.Sprintf("a header cannot be rebuilt from parity; put the right %s in the file, and --repair will write the rest", words.Counted(o.Header, "byte"))
		return why, nil
	}
	if o.Force && s.task.Offset == 0 || s.stripe.size == 0 || s.task.Offset >= headerReach && s.report.headless(s.task.Offset) == nil {
		return why, nil
	}
	start, err := s.stripe.sample(Range{0, min(headerReach, s.stripe.size)})
	if err != nil {
		return why, err
	}
	header, size := Range{0, zfecHeader(start, o.Data)}, "SIZE"
	if header.Length > 0 {
		size = fmt.Sprint(header.Length)
	} else if column := numberColumn(start, o.Data); column >= 0 {
		header = Range{int64(column), 1}
	}

	const cannot = "a header cannot be rebuilt from parity, and the files seem to start with one; put the right header in the file, and use --header "
	if header.Length == 0 || s.harmless(start, header, size != "SIZE") {
		if _, err := s.codec.Locate(start); err != nil && s.task.Offset > 0 {
			why.headless = "its first bytes are beyond repair; if they are a header, that cannot be rebuilt from parity"
		}
		return why, nil
	}
	if why.headless = cannot + size; s.task.Offset < header.end() && !o.Force {
		s.report.Uncorrectable = []Range{between(0, header.end())}
		why.stop = "the files seem to start with a header that holds their number, which is not damage; nothing was written. " +
			"--header " + size + " leaves it out, and --force takes it for data"
	}
	return why, nil
}

// harmless reports whether taking a header for data would change nothing, or nothing
// that is not confirmed by parity.
func (s *scrubber) harmless(start [][]byte, header Range, certain bool) bool {
	columns, header := make([][]byte, len(start)), s.stripe.whole(header)
	for i, b := range start {
		if len(b) > 0 {
			columns[i] = b[header.Offset:header.end()]
		}
	}
	report, err := s.codec.Locate(columns)
	return err == nil && len(report.Corrupt) == 0 && (len(report.Rebuilt) == 0 || !certain && len(report.Rebuilt) < s.options.Parity)
}

// zfecHeader returns the length of the headers of zfec's share files, or 0 if these are
// not such files. From the high bit, one holds n−1, k−1, the padding and the share's number.
func zfecHeader(start [][]byte, k int) int64 {
	n := len(start)
	nBits, kBits := bits.Len(uint(n-1)), bits.Len(uint(k-1))
	used := 8 + nBits + kBits + nBits
	length, matches := max(2, (used+7)/8), 0
	for i, b := range start {
		if len(b) == 0 {
			continue
		}
		if len(b) < length {
			return 0
		}
		var field uint64
		for _, x := range b[:length] {
			field = field<<8 | uint64(x)
		}
		want := ((uint64(n-1)<<nBits|uint64(k-1))<<(kBits+nBits) | uint64(i)) << (8*length - used)
		if padding := (uint64(1)<<kBits - 1) << (8*length - used + nBits); field&^padding == want {
			matches++
		} else {
			matches-- // one header may be damaged
		}
	}
	if matches < 2 {
		return 0
	}
	return int64(length)
}

// numberColumn returns an offset at which every shard holds its own number, shifted
// and added to a constant, beside a byte that all share; or −1.
func numberColumn(start [][]byte, data int) int {
	var present []int
	for i, b := range start {
		if len(b) > 0 {
			present = append(present, i)
		}
	}
	// Data alone may well count up, as records do.
	if len(present) < 3 || present[len(present)-1] < data {
		return -1
	}
	first := start[present[0]]
	counts := func(column int, step byte) bool {
		for _, i := range present {
			if column < 0 || column >= len(first) || start[i][column] != first[column]+byte(i-present[0])*step {
				return false
			}
		}
		return true
	}
	for column := range first {
		for step := 1; step*(len(start)-1) < 256; step *= 2 {
			if counts(column, byte(step)) && (counts(column-1, 0) || counts(column+1, 0)) {
				return column
			}
		}
	}
	return -1
}
