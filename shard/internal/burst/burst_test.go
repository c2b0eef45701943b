package burst

import (
	"reflect"
	"testing"

	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/shard/internal/stripe"
	"github.com/rsmend/rsmend/shard/internal/stripetest"
)

const size = 500

// find damages a 10+4 stripe, and looks for bursts from its first failure on.
func find(t *testing.T, damage ...stripe.Burst) ([]stripe.Burst, *Refusal) {
	t.Helper()
	code := stripetest.Code(t, 10, 4)
	shards := stripetest.Encoded(code, 14, size)
	for _, b := range damage {
		stripetest.Garble(shards, b.Columns, b.Shards.List()...)
	}
	region := code.Region(shards, size, interval.Of(0, size), stripe.Set{})
	judged := region.Judge(stripe.Pass{})
	if !judged.Failed {
		t.Fatalf("the damage is %+v, want a failure", judged)
	}
	return Find(region, judged.FailedAt)
}

func TestFindNamesTheShardsOfEachBurst(t *testing.T) {
	want := []stripe.Burst{
		{Columns: interval.Of(10, 200), Shards: stripe.SetOf(1, 6, 12)},
		{Columns: interval.Of(300, 320), Shards: stripe.SetOf(0, 2, 3)},
	}
	got, refusal := find(t, want...)
	if refusal != nil {
		t.Fatalf("got the refusal %+v, want none", *refusal)
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("the bursts are %v, want %v", got, want)
	}
}

func TestFindRefuses(t *testing.T) {
	for name, damage := range map[string]stripe.Burst{
		"as many shards as checks": {Columns: interval.Of(10, 200), Shards: stripe.SetOf(1, 6, 7, 12)},
		"too few columns to tell":  {Columns: interval.Of(10, 12), Shards: stripe.SetOf(1, 6, 12)},
	} {
		bursts, got := find(t, damage)
		want := Refusal{Column: 10, Cause: TooManyShards}
		if got == nil || *got != want {
			t.Errorf("%s: got %v and the refusal %+v, want the refusal %+v", name, bursts, got, want)
		}
	}
}

func TestVerdicts(t *testing.T) {
	for name, test := range map[string]struct {
		around neighbourhood
		want   verdict
	}{
		"amid the burst":        {neighbourhood{length: 1, supportBefore: 1, supportAfter: 1}, claimed},
		"touching the burst":    {neighbourhood{length: 9, supportBefore: 1, supportAdjoins: true}, claimed},
		"near other damage":     {neighbourhood{length: 1, foreign: 4}, disowned},
		"enclosed by other":     {neighbourhood{length: 1, supportAfter: 9, foreign: 16, foreignAdjoining: 2}, disowned},
		"with little around":    {neighbourhood{length: 1, foreign: 3}, isolated},
		"between the two kinds": {neighbourhood{length: 1, supportBefore: 32, foreign: 32}, undecided},
	} {
		if got := test.around.verdict(); got != test.want {
			t.Errorf("%s: the verdict is %d, want %d", name, got, test.want)
		}
	}
}
