package fftstripe_test

import (
	"testing"

	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/shard/internal/fftstripe"
	"github.com/rsmend/rsmend/shard/internal/stripe"
	"github.com/rsmend/rsmend/shard/internal/stripetest"
)

const data, parity, size = 5, 3, 128

func TestRebuild(t *testing.T) {
	for _, bits := range []int{8, 16} {
		code := fftstripe.NewCode(bits, data, parity, stripetest.Options(t))
		want := stripetest.Encoded(code, data+parity, size)
		dst := stripetest.Clone(want)
		clear(dst[2])
		if code.Verify(dst, size) {
			t.Errorf("%d bits: Verify gave true for a zeroed shard, want false", bits)
		}
		found := stripetest.Clone(want)
		found[2] = nil
		code.Rebuild(dst, found, size)
		stripetest.WantShards(t, dst, want)
	}
}

func TestJudgeAndMendBesideABadShard(t *testing.T) {
	code := fftstripe.NewCode(16, data, parity, stripetest.Options(t))
	want := stripetest.Encoded(code, data+parity, size)
	shards := stripetest.Clone(want)
	stripetest.Garble(shards, interval.Of(70, 80), 1, 4)
	all := interval.Of(0, size)

	// Three checks cannot locate two errors, but they can locate one beside an erasure.
	damage := code.Region(shards, all, nil).Judge(nil)
	if !damage.Failed || damage.FailedAt != 70 {
		t.Errorf("with no shard lost the damage is %+v, want a failure at 70", damage)
	}
	region := code.Region(shards, all, []int{4})
	damage = region.Judge(nil)
	if damage.Failed {
		t.Fatalf("with shard 4 lost the damage is %+v, want no failure", damage)
	}
	tally := stripe.NewTally(len(shards), size)
	region.Mend(shards, stripe.Write, &tally)
	stripetest.WantShards(t, shards, want)
	for _, shard := range []int{1, 4} {
		if got := tally.Bytes(shard); got != 10 {
			t.Errorf("shard %d had %d wrong bytes, want 10", shard, got)
		}
	}
}
