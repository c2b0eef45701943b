package stripe_test

import (
	"fmt"
	"slices"
	"sync"
	"testing"

	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/internal/vec"
	"github.com/rsmend/rsmend/shard/internal/stripe"
	"github.com/rsmend/rsmend/shard/internal/stripetest"
)

func TestRebuild(t *testing.T) {
	const size = 100
	code := stripetest.Code(t, 4, 2)
	want := stripetest.Encoded(code, 6, size)
	shards := stripetest.Clone(want)
	clear(shards[1])
	clear(shards[5])
	if code.Verify(shards, size) {
		t.Error("Verify gave true for two zeroed shards, want false")
	}
	lost := stripe.SetOf(1, 5)
	code.Rebuild(shards, size, lost, lost)
	stripetest.WantShards(t, shards, want)
}

func TestJudgeAndMendBesideAMissingShard(t *testing.T) {
	const size = 300
	code := stripetest.Code(t, 4, 3)
	want := stripetest.Encoded(code, 7, size)
	want[0] = nil
	shards := stripetest.Clone(want)
	shards[2][210]++

	// The region counts from its own start, and the tally from the stripe's.
	region := code.Region(shards, size, interval.Of(200, size), stripe.SetOf(0))
	damage := region.Judge(stripe.Pass{})
	if damage.Failed || !damage.Dirty.Contains(10) {
		t.Fatalf("the damage is %+v, want column 10 dirty and none failed", damage)
	}
	tally := stripe.NewTally(len(shards), size)
	region.Mend(&damage, stripe.Write, &tally)
	stripetest.WantShards(t, shards, want)
	if got := tally.Extents(2, nil); !slices.Equal(got, interval.List[int]{interval.Of(210, 211)}) {
		t.Errorf("the extents are %v, want the one byte at 210", got)
	}
}

func TestJudgeStopsAtTheFirstFailure(t *testing.T) {
	const size = 300
	code := stripetest.Code(t, 4, 3)
	shards := stripetest.Encoded(code, 7, size)
	stripetest.Garble(shards, interval.Of(70, size), 1, 2) // three checks detect two errors, but locate one
	region := code.Region(shards, size, interval.Of(0, size), stripe.Set{})
	damage := region.Judge(stripe.Pass{})
	if !damage.Failed || damage.FailedAt != 70 {
		t.Errorf("the damage is %+v, want a failure at 70", damage)
	}
}

// A recorder is an Observer, and its own Watcher. It lets every row that it is offered pass.
type recorder struct {
	shownRows, offeredRows []int
	collected              int
}

func (r *recorder) NewWatcher() stripe.Watcher { return r }
func (r *recorder) Collect(stripe.Watcher)     { r.collected++ }
func (r *recorder) PartMultiple() int          { return stripe.Sector }
func (r *recorder) Wants(int) bool             { return true }

func (r *recorder) Add(_, at int, _ []vec.Row) {
	r.shownRows = slices.Compact(append(r.shownRows, at/stripe.Sector))
}

func (r *recorder) Extends(row stripe.Columns, _ []int) bool {
	r.offeredRows = append(r.offeredRows, row.Start/stripe.Sector)
	return true
}

func TestAWatcherCanPassOverTheMiddleOfARun(t *testing.T) {
	const size = 4 * stripe.Sector
	code := stripetest.Code(t, 2, 2)
	shards := stripetest.Encoded(code, 4, size)
	stripetest.Garble(shards, interval.Of(0, size), 1)
	region := code.Region(shards, size, interval.Of(0, size), stripe.Set{})
	var r recorder
	region.Judge(stripe.Pass{Observer: &r})
	if want := []int{0, 3}; !slices.Equal(r.shownRows, want) {
		t.Errorf("rows %v were shown, want %v", r.shownRows, want)
	}
	if want := []int{1, 2}; !slices.Equal(r.offeredRows, want) {
		t.Errorf("rows %v were offered, want %v", r.offeredRows, want)
	}
	if r.collected != 1 {
		t.Errorf("%d watchers were collected, want 1", r.collected)
	}
}

// A partLister is a Task.
type partLister struct {
	mu    sync.Mutex
	parts []stripe.Columns
}

func (l *partLister) Work(parts stripe.Parts) {
	for part := range parts.All {
		l.mu.Lock()
		l.parts = append(l.parts, part)
		l.mu.Unlock()
	}
}

func TestSharing(t *testing.T) {
	const shards = 16 // so a part has two sectors
	for goroutines, want := range map[int]string{
		1: "[{100 33000}]",
		2: "[{100 8192} {8192 16384} {16384 24576} {24576 32768} {32768 33000}]",
	} {
		var l partLister
		stripe.NewSharing(shards, goroutines).Run(&l, interval.Of(100, 33000))
		slices.SortFunc(l.parts, func(a, b stripe.Columns) int { return a.Start - b.Start })
		if got := fmt.Sprint(l.parts); got != want {
			t.Errorf("%d goroutines got the parts %s, want %s", goroutines, got, want)
		}
	}
}

func ExampleTally() {
	tally := stripe.NewTally(6, 1<<16) // so a cell has 256 bytes
	for _, at := range []int{600, 10, 200} {
		tally.Add(3, at, []uint64{1})
	}
	fmt.Println(tally.Bytes(3), tally.Extents(3, nil))
	// Output: 3 [{10 201} {600 601}]
}

func ExampleSet() {
	a, b := stripe.SetOf(255, 1, 64), stripe.SetOf(1, 2)
	fmt.Println(a.Union(b).List(), a.Intersect(b).List(), a.Len(), a.Has(2))
	// Output: [1 2 64 255] [1] 3 false
}
