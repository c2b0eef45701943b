package stream

import "bytes"

// An output is what a Reader has produced and not yet returned. It comes in the order of the fields.
type output struct {
	zeros int64  // stand for lost data; there may be far more than would fit in memory
	data  []byte // lies in the decoder's memory, so the next block must wait until it is gone
	err   error  // is returned for ever
}

// someZeros is never written to.
var someZeros [256 << 10]byte

func (o *output) empty() bool { return o.zeros == 0 && len(o.data) == 0 && o.err == nil }

// peek returns either the next bytes or the error. The output must not be empty.
func (o *output) peek() ([]byte, error) {
	switch {
	case o.zeros > 0:
		return someZeros[:min(o.zeros, int64(len(someZeros)))], nil
	case len(o.data) > 0:
		return o.data, nil
	}
	return nil, o.err
}

// consume removes the first n of the bytes that peek returned.
func (o *output) consume(n int) {
	if o.zeros > 0 {
		o.zeros -= int64(n)
	} else {
		o.data = o.data[n:]
	}
}

// copyData moves the data to memory of its own.
func (o *output) copyData() { o.data = bytes.Clone(o.data) }
