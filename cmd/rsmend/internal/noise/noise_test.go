package noise_test

import (
	"bytes"
	"slices"
	"testing"

	"github.com/rsmend/rsmend/cmd/rsmend/internal/noise"
	"github.com/rsmend/rsmend/internal/interval"
)

var source = noise.Source{Seed: 1, SymbolBits: 8}

// damageZeros returns n zeros as damaged by d, in batches of the given size.
func damageZeros(d noise.Damager, n, batch int) []byte {
	b := make([]byte, n)
	for part := range slices.Chunk(b, batch) {
		d.Apply(part)
	}
	return b
}

func nonZero(b []byte) int { return len(b) - bytes.Count(b, []byte{0}) }

func TestScatterNoise(t *testing.T) {
	const size = 100_000
	for _, c := range []struct {
		rate     float64
		min, max int
	}{
		{rate: 1e-300, min: 0, max: 0},
		{rate: 0.01, min: 870, max: 1130},
		{rate: 0.5, min: 49_400, max: 50_600},
		{rate: 1, min: size, max: size},
	} {
		whole := damageZeros(source.Scattered(c.rate), size, size)
		if n := nonZero(whole); n < c.min || n > c.max {
			t.Errorf("rate %v changed %d bytes, want from %d to %d", c.rate, n, c.min, c.max)
		}
		if !bytes.Equal(whole, damageZeros(source.Scattered(c.rate), size, 7)) {
			t.Errorf("rate %v gives other damage in batches of 7 bytes, want the same", c.rate)
		}
	}
}

func TestBurstNoise(t *testing.T) {
	for _, batch := range []int{1, 64, 10_000} {
		for period := range slices.Chunk(damageZeros(source.BurstsEvery(100, 30), 10_000, batch), 100) {
			run := bytes.Trim(period, "\x00")
			if len(run) != 30 || nonZero(run) != 30 {
				t.Fatalf("in batches of %d, a period holds %v; want one run of 30 changes", batch, period)
			}
		}
		got := damageZeros(source.Burst(interval.Of[int64](50, 150)), 1000, batch)
		if n := nonZero(got[50:150]); n != 100 {
			t.Errorf("in batches of %d, %d bytes of the burst are changed, want 100", batch, n)
		}
		if n := nonZero(got); n != 100 {
			t.Errorf("in batches of %d, %d bytes are changed in all, want 100", batch, n)
		}
	}
}

func TestWordNoise(t *testing.T) {
	damager := noise.Source{Seed: 1, SymbolBits: 4}.InEveryWord(noise.Frame{WordSize: 15, Depth: 3}, 4)
	var errorsIn [100][3]int // by frame and codeword
	for i, b := range damageZeros(damager, 4500, 90) {
		if b > 15 {
			t.Fatalf("byte %d is %d, want an element of GF(16)", i, b)
		}
		if b != 0 {
			errorsIn[i/45][i%3]++
		}
	}
	for frame, got := range errorsIn {
		if got != [3]int{4, 4, 4} {
			t.Errorf("the words of frame %d have %v errors, want 4 each", frame, got)
		}
	}
}

func TestAChannelCountsEachByteOnce(t *testing.T) {
	channel := noise.Channel{Damagers: []noise.Damager{source.Scattered(0.5), source.BurstsEvery(10, 5)}}
	want := nonZero(damageZeros(&channel, 1000, 64))
	if channel.Changed != int64(want) {
		t.Errorf("it counts %d changed bytes, want %d", channel.Changed, want)
	}
}
