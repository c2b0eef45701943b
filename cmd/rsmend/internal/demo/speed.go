package demo

import (
	"bytes"
	"fmt"
	"time"

	"github.com/rsmend/rsmend"
)

// These are judgements. They would be wrong if two runs of the demo gave very different speeds.
const (
	timedWords = 2048                   // half a MiB, which stays in the cache
	minTimed   = 100 * time.Millisecond // enough to average over, and too little to notice
)

// Speed returns the bytes of data per second at which d decodes a trial's words, on one core. The
// trial may be from another backend, and it is an error if d does not get the same result.
func (d *Demo) Speed(t *Trial) (float64, error) {
	size := min(len(t.damaged), timedWords*N)
	work := make([]byte, size)
	var spent time.Duration
	words := 0
	for spent < minTimed {
		copy(work, t.damaged)
		begun := time.Now()
		stats, err := d.decode(work)
		spent += time.Since(begun)
		if err != nil {
			return 0, err
		}
		if !bytes.Equal(work, t.decoded[:size]) {
			return 0, fmt.Errorf("the %v backend gave a different result: %w", d.Backend(), rsmend.ErrUncorrectable)
		}
		words += stats.Words
	}
	return float64(words) * K / spent.Seconds(), nil
}
