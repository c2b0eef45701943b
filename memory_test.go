package rsmend_test

import (
	"bytes"
	"fmt"
	"sync"
	"testing"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/kernels"
)

// One code for each way of moving words into lanes.
var layouts = []rsmend.Params{
	{N: 255, K: 223}, {N: 17, K: 13}, {N: 7, K: 3, Poly: 0xb}, {N: 40, K: 30, Interleave: 5}, {N: 40, K: 30, Interleave: 81},
}

func atCapacity(p rsmend.Params) func(int) (int, int) {
	return func(int) (int, int) { return (p.N-p.K)/2 - 1, 2 }
}

func TestGuardPagesAndReadOnlyFrames(t *testing.T) {
	rstest.EachBackend(t, func(t *testing.T, b kernels.Backend) {
		for _, p := range layouts {
			c, rng := newCode(t, p, rsmend.WithBackend(b)), rstest.NewRand(1)
			p = c.Params()
			for _, count := range []int{1, 63, 64, 192, 193} {
				sent := randomFrames(t, c, rng, 1+(count-1)/(1+p.Interleave/16*16))
				readOnly := rstest.ReadOnly(t, sent)
				what := fmt.Sprintf("%+v, %d bytes", p, len(sent))
				ok, _ := c.Verify(readOnly)
				rstest.Want(t, what+": Verify", ok, true)
				stats, err := c.DecodeBatch(readOnly, []int{0, len(sent) - 1}, nil)
				rstest.WantError(t, what, err, nil)
				rstest.Want(t, what+": changed by DecodeBatch", stats.Changed, 0)
				changed, _ := c.Decode(readOnly[:c.FrameSize()], nil)
				rstest.Want(t, what+": changed by Decode", changed, 0)

				pages := rstest.Guarded(t, len(sent))
				for _, frames := range [][]byte{pages[:len(sent)], pages[len(pages)-len(sent):]} {
					copy(frames, sent)
					erasures := damageFrames(p, rng, frames, atCapacity(p))
					_, err := c.DecodeBatch(frames, erasures, nil)
					rstest.WantError(t, what+": DecodeBatch", err, nil)
					rstest.WantError(t, what+": Encode", c.Encode(frames), nil)
					rstest.WantSlice(t, what, frames, sent)
				}
			}
		}
	})
}

func TestNoAllocation(t *testing.T) {
	for _, p := range layouts {
		for _, opt := range []rsmend.Option{{}, rsmend.WithConcurrency(2), rsmend.WithSugiyama()} {
			c, rng := newCode(t, p, opt), rstest.NewRand(2)
			frames := randomFrames(t, c, rng, rstest.Rounds(270_000)/c.FrameSize())
			received := bytes.Clone(frames)
			erasures := damageFrames(c.Params(), rng, received, func(word int) (int, int) { return word % (p.N - p.K), word % 2 })
			rng.Shuffle(len(erasures), func(i, j int) { erasures[i], erasures[j] = erasures[j], erasures[i] })
			counts, positions := make([]int, len(frames)/p.N), make([]int, len(frames))
			rstest.NoAllocs(t, "a round of calls", func() {
				copy(frames, received)
				_, _ = c.Decode(frames[:c.FrameSize()], []int{1})
				_, _ = c.DecodeBatch(frames, erasures, counts)
				copy(frames, received)
				_, _, _ = c.DecodePositions(frames, erasures, nil, positions[:0])
				_ = c.Encode(frames)
				if ok, _ := c.Verify(frames); !ok {
					t.Fatal("Verify is false after Encode, want true")
				}
			})
		}
	}
}

func TestConcurrency(t *testing.T) {
	for _, p := range layouts[:1+rstest.Rounds(4)] {
		c, rng := newCode(t, p, rsmend.WithConcurrency(3)), rstest.NewRand(3)
		p = c.Params()
		sent := randomFrames(t, c, rng, 400_000/c.FrameSize())
		received := bytes.Clone(sent)
		erasures := damageFrames(p, rng, received, func(word int) (int, int) {
			if word%1000 < 300 || word%11 == 0 {
				return atCapacity(p)(word)
			}
			return word % 997 / 996 * p.N, 0
		})
		v := judge(p, sent, received, erasures, p.N)
		var wg sync.WaitGroup
		for range 2 { // the Code is shared too
			wg.Go(func() { v.check(t, c, received, erasures) })
		}
		wg.Wait()
		sent[len(sent)-1] ^= 1
		if ok, err := c.Verify(sent); ok || err != nil {
			t.Errorf("%+v: Verify = %v, %v with the last byte wrong, want false and no error", p, ok, err)
		}
	}
}

func TestAppendInPlace(t *testing.T) {
	c := newCode(t, rsmend.Params{N: 10, K: 6, Interleave: 2})
	data := rstest.NewRand(4).Bytes(120)
	want, _ := c.AppendFrames(nil, data)
	for _, start := range []int{0, 3, 50, 300} {
		buffer := make([]byte, 600)
		frames, err := c.AppendFrames(buffer[:3], append(buffer[:start], data...)[start:])
		what := fmt.Sprint("data at ", start)
		rstest.WantError(t, what, err, nil)
		rstest.WantSlice(t, what+": frames", frames[3:], want)
		back, err := c.AppendData(buffer[start:start], frames[3:])
		rstest.WantError(t, what, err, nil)
		rstest.WantSlice(t, what, back, data)
	}
}
