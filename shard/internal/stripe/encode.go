package stripe

// The operations that trust every shard that is present.

import (
	"crypto/subtle"
	"sync/atomic"

	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/internal/vec"
)

// isDirect reports whether a stripe with no shard lost is best handed straight to the matrix.
// That needs no Task and no Worker, which on tiny shards would be much of the cost.
func (c *Code) isDirect(size int) bool { return !c.whole.byFFT && !c.sharing.IsParallel(size) }

// Encode overwrites the parity of a stripe with no shard missing.
func (c *Code) Encode(shards [][]byte, size int) {
	switch {
	case c.isDirect(size):
		c.whole.check.matrix.Mul(shards[c.data:], shards, 0, size)
	case c.whole.byFFT:
		task := encodeTasks.get()
		task.region = c.wholeRegion(shards, size)
		c.sharing.Run(task, interval.Of(0, size))
		encodeTasks.put(task)
	default:
		c.apply(c.whole.check, shards, size)
	}
}

// An encodeTask computes the parity by the engine's FFT.
type encodeTask struct{ region Region }

var encodeTasks pool[encodeTask]

func (t *encodeTask) Work(parts Parts) {
	w := t.region.NewWorker()
	defer w.Release()
	for part := range parts.All {
		w.view.engine().EncodeColumns(w.scratch, w.shards, part.Start, part.End)
	}
}

// Rebuild overwrites the wanted shards, which are among the lost, from shards that are not.
// The caller has given each wanted shard its length.
func (c *Code) Rebuild(shards [][]byte, size int, lost, wanted Set) {
	c.apply(c.rebuilding(lost, wanted), shards, size)
}

// apply overwrites the outputs of a transform.
func (c *Code) apply(t *transform, shards [][]byte, size int) {
	task := applyTasks.get()
	task.code = c
	task.shards = shards
	task.transform = t
	c.sharing.Run(task, interval.Of(0, size))
	applyTasks.put(task)
}

type applyTask struct {
	code      *Code
	shards    [][]byte
	transform *transform
}

var applyTasks pool[applyTask]

func (t *applyTask) Work(parts Parts) {
	w := t.code.newWorker(t.shards)
	defer w.Release()
	w.bind(t.transform, 0)
	for part := range parts.All {
		t.transform.matrix.Mul(w.outputs, w.inputs, part.Start, part.End)
	}
}

// Verify reports whether the parity of a stripe with no shard missing is right.
func (c *Code) Verify(shards [][]byte, size int) bool {
	if c.isDirect(size) {
		return c.whole.check.matrix.Compare(shards[c.data:], shards, 0, size) == size
	}
	region := c.wholeRegion(shards, size)
	return region.Verify()
}

// Verify reports whether the shards that are present agree with a codeword in every column.
func (r *Region) Verify() bool {
	task := verifyTasks.get()
	task.region = *r
	r.code.sharing.Run(task, interval.Of(0, r.size))
	clean := !task.dirty.Load()
	verifyTasks.put(task)
	return clean
}

type verifyTask struct {
	region Region
	dirty  atomic.Bool
}

var verifyTasks pool[verifyTask]

func (t *verifyTask) Work(parts Parts) {
	w := t.region.NewWorker()
	defer w.Release()
	for part := range parts.All {
		if w.SkipClean(part.Start, part.End) < part.End {
			t.dirty.Store(true)
			break
		}
	}
}

// Update brings the parity up to date with the data shards of newData that are not empty.
// The code is linear, so it adds the parity of old + new. It reads no other data shard.
func (c *Code) Update(shards, newData [][]byte, size int) {
	w := c.newWorker(shards)
	defer w.Release()
	encoding := c.whole.check
	change := vec.Bytes(w.rows(SectorTiles))
	w.inputs = append(w.inputs, change)
	for at := 0; at < size; at += Sector {
		length := min(Sector, size-at)
		w.outputs = w.pick(w.outputs, encoding.outputs, at)
		for i, changed := range newData {
			if len(changed) > 0 {
				subtle.XORBytes(change, changed[at:][:length], shards[i][at:])
				encoding.matrix.MulAdd(w.outputs, w.outputs, w.inputs, i, 0, length)
			}
		}
	}
}
