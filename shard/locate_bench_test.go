package shard_test

import (
	"fmt"
	"testing"

	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/shard"
)

// BenchmarkLocateLeopard16 should take about five times as long for four times the shards.
func BenchmarkLocateLeopard16(b *testing.B) {
	for _, half := range []int{512, 2048, 8192, 32768} {
		for _, bad := range []int{1, 4} {
			b.Run(fmt.Sprintf("shards=%d+%d/bad=%d/lost=0", half, half, bad), func(b *testing.B) {
				timeLocateLeopard16(b, half, bad, 0)
			})
		}
		b.Run(fmt.Sprintf("shards=%d+%d/bad=4/lost=%d", half, half, half/2), func(b *testing.B) {
			timeLocateLeopard16(b, half, 4, half/2)
		})
	}
}

// timeLocateLeopard16 has as many parity shards as data shards. The bad ones are all garbage.
func timeLocateLeopard16(b *testing.B, half, bad, lost int) {
	const size = 64
	codec, err := shard.New(half, half, shard.WithMatrix(shard.Leopard16))
	if err != nil {
		b.Fatal(err)
	}
	rng := rstest.NewRand(1)
	shards := make([][]byte, 2*half)
	for i := range shards {
		shards[i] = rng.Bytes(size)
	}
	if err := codec.Encode(shards); err != nil {
		b.Fatal(err)
	}
	order := rng.Perm(len(shards))
	for _, i := range order[:bad] {
		shards[i] = rng.Bytes(size)
	}
	for _, i := range order[bad:][:lost] {
		shards[i] = nil
	}
	locate := func() {
		report, err := codec.Locate(shards)
		if err != nil {
			b.Fatal(err)
		}
		if len(report.Corrupt) != bad {
			b.Fatalf("shards %v are blamed, want %v", report.Corrupt, order[:bad])
		}
	}
	locate() // the first call makes tables
	for b.Loop() {
		locate()
	}
}
