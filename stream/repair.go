package stream

import (
	"errors"
	"io"
)

// Repair reads protected streams from src, and writes to dst the very bytes that their
// Writers wrote: the same blocks, with the same parity. It stops with the error that a
// [Reader] would return, and what it has written is then incomplete.
func Repair(dst io.Writer, src io.Reader, opts ...Option) (Stats, error) {
	r, err := NewReader(src, opts...)
	switch {
	case err != nil:
		return Stats{}, err
	case dst == nil:
		return Stats{}, errors.New("stream: nil io.Writer")
	case r.onLoss != nil:
		return Stats{}, errors.New("stream: Repair cannot salvage, which would pass zeros off as data")
	}
	c, _, err := newCoder(opts)
	e := encoder{coder: c}
	defer e.release()
	for err == nil {
		if r.advance(); isEOF(r.err) {
			return r.stats, nil
		} else if err = r.err; err == nil {
			err = e.encode(r.data, r.previous.parity)
		}
		if err == nil {
			err = e.writeTo(dst, &r.previous)
		}
	}
	return r.stats, err
}
