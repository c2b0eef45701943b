package shard

import (
	"crypto/subtle"
	"fmt"

	"github.com/rsmend/rsmend/internal/vec"
)

// direct reports whether a complete stripe is best handed straight to the matrix.
// That spares small stripes the cost of a job.
func (c *Codec) direct(size int) bool { return !c.whole.wide && c.goroutines(size) <= 1 }

// Encode overwrites the parity shards, which must be as long as the data shards
// and share no memory with another shard. It only reads the data, and does not allocate once warm.
func (c *Codec) Encode(shards [][]byte) error {
	size, err := c.complete(shards, c.data)
	if err == nil {
		err = checkApart(shards, size, c.isParity)
	}
	switch {
	case err != nil:
		return err
	case c.transforming(c.parity):
		c.encodeByFFT(shards, size)
	case c.direct(size):
		c.whole.check.matrix.Mul(shards[c.data:], shards, 0, size)
	case c.whole.wide:
		c.newJob((*job).encodeWide, shards, c.whole, 0, size).run()
	default:
		c.apply(c.whole.check, shards, size)
	}
	return nil
}

func (j *job) encodeWide(w *worker, from, to int) bool {
	w.view.code().EncodeColumns(w.scratch, w.shards, from, to)
	return true
}

// apply overwrites the outputs of t.
func (c *Codec) apply(t *transform, shards [][]byte, size int) {
	j := c.newJob((*job).multiply, shards, nil, 0, size)
	j.transform = t
	j.run()
}

func (j *job) multiply(w *worker, from, to int) bool {
	w.bind(j.transform)
	j.transform.matrix.Mul(w.outputs, w.inputs, from, to)
	return true
}

// Verify reports whether the parity of a stripe with no missing shards is right.
// It writes nothing, and does not allocate once warm.
func (c *Codec) Verify(shards [][]byte) (bool, error) {
	size, err := c.complete(shards, c.total())
	switch {
	case err != nil:
		return false, err
	case c.transforming(c.parity):
		return c.verifyByFFT(shards, size), nil
	case c.direct(size):
		return c.whole.check.matrix.Compare(shards[c.data:], shards, 0, size) == size, nil
	}
	return !c.newJob((*job).verify, shards, c.whole, 0, size).run().failed, nil
}

func (j *job) verify(w *worker, from, to int) bool {
	at := w.skipClean(from, to)
	if at < to {
		j.fail(at)
	}
	return at == to
}

// Update brings the parity in shards up to date with changes to a few data
// shards, without reading the others. newData has an entry for each data shard:
// its new contents, or nil if it has not changed. shards must hold the parity,
// and the old contents of those that have. Only the parity is written.
func (c *Codec) Update(shards, newData [][]byte) error {
	size, _, err := c.measure(shards)
	if err != nil {
		return err
	}
	if len(newData) != c.data {
		return fmt.Errorf("shard: newData has %d shards, but the stripe has %d of data", len(newData), c.data)
	}
	for i, s := range newData {
		if len(s) > 0 && len(s) != size && size > 0 {
			return fmt.Errorf("shard: %w: new shard %d has %d bytes, not %d", ErrShardSize, i, len(s), size)
		}
	}
	var lacking []int
	for i, s := range shards {
		if len(s) == 0 && (i >= c.data || len(newData[i]) > 0) {
			lacking = append(lacking, i)
		}
	}
	if lacking != nil {
		return fmt.Errorf("shard: %w: Update needs shards %v", ErrTooFewShards, lacking)
	}
	for _, list := range [...][][]byte{shards, newData} {
		if err := c.checkSymbols(list); err != nil {
			return err
		}
	}
	if err := c.checkUpdate(shards, newData, size); err != nil {
		return err
	}
	if c.long() {
		c.updateByFFT(shards, newData, size)
	} else {
		c.update(shards, newData, size)
	}
	return nil
}

// update adds the parity of old + new, a sector at a time.
func (c *Codec) update(shards, newData [][]byte, size int) {
	w := c.newWorker(shards, nil)
	defer w.release()
	change := vec.Bytes(w.rows(sector / vec.Lanes))
	w.inputs = append(w.inputs, change)
	for at := 0; at < size; at += sector {
		n := min(sector, size-at)
		w.outputs = w.pick(w.outputs, c.whole.check.outputs, at)
		for i, s := range newData {
			if len(s) > 0 {
				subtle.XORBytes(change, s[at:][:n], shards[i][at:])
				c.whole.check.matrix.MulAdd(w.outputs, w.outputs, w.inputs, i, 0, n)
			}
		}
	}
}
