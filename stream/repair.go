package stream

import (
	"errors"
	"io"

	"github.com/rsmend/rsmend/stream/internal/block"
)

// Repair reads protected streams from src, and writes to dst the very bytes that their
// Writers wrote: the same blocks, with the same parity. It stops with the error that a
// [Reader] would return, and what it has written is then incomplete.
func Repair(dst io.Writer, src io.Reader, opts ...Option) (Stats, error) {
	if src == nil {
		return Stats{}, errors.New("stream: nil io.Reader")
	}
	cfg, coder, err := newConfig(opts)
	switch {
	case err != nil:
		return Stats{}, err
	case dst == nil:
		return Stats{}, errors.New("stream: nil io.Writer")
	case cfg.salvaging():
		return Stats{}, errors.New("stream: Repair cannot salvage, which would pass zeros off as data")
	}
	c := newSequentialCursor(src, cfg, coder)
	defer c.release()
	encoder := coder.NewEncoder()
	defer encoder.Release()
	err = rewriteBlocks(dst, c, &encoder)
	return c.ledger.stats, err
}

// rewriteBlocks encodes the data of each block again, under the header that it had.
func rewriteBlocks(dst io.Writer, c *cursor, encoder *block.Encoder) error {
	for {
		next, err := c.readNext()
		if isEOF(err) {
			return nil
		}
		if err != nil {
			return err
		}
		if err := encoder.Encode(next.data, next.header.Parity); err != nil {
			return err
		}
		if err := encoder.Write(dst, &next.header); err != nil {
			return err
		}
	}
}
