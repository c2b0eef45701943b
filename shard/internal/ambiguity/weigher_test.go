package ambiguity

// What reaches across sector rows: the evidence that settles a doubt, and the rows that go unweighed.

import (
	"testing"

	"github.com/rsmend/rsmend/internal/interval"
)

func TestARunIsProvedByAnyOfItsRows(t *testing.T) {
	// Only the middle row of three is in use.
	withGarbage := func(t *testing.T, columns columnRange) *testStripe {
		s := newStripe(t, 6, 3, 3)
		s.garble(row(1), 0, 1)
		s.encode()
		s.garble(columns, 3)
		s.blame(columns, 3)
		return s
	}
	t.Run("it reaches the row in use", func(t *testing.T) {
		withGarbage(t, interval.Of(Sector/2, 3*Sector)).wantRepaired()
	})
	t.Run("it stops short", func(t *testing.T) {
		withGarbage(t, interval.Of(Sector/2, Sector-100)).wantRefused(BlankParity)
	})
}

func TestFrequentRotSettlesCoincidingErrors(t *testing.T) {
	s := halfUpdated(t, 1, interval.At(1000, 1))
	s.wantRefused(Proportional)

	// Twelve isolated errors make 72 pairs, which is more than one for every 100 of the 4,096 columns.
	for k := range 12 {
		column := interval.At(2000+100*k, 1)
		s.garble(column, k%2)
		s.blame(column, k%2)
	}
	s.wantRepaired()
}

func TestAnotherRowShowsThatShardsWereBlanked(t *testing.T) {
	// In row 0 the two zeroed shards were copies of each other. In row 1 they were not.
	withZeros := func(t *testing.T, columns columnRange) *testStripe {
		s := newStripe(t, 10, 4, 2)
		s.garble(s.columns(), 1, 2)
		copy(s.shards[2][:Sector], s.shards[1])
		s.encode()
		s.fill(columns, 0, 1, 2)
		s.blame(columns, 1, 2)
		return s
	}
	withZeros(t, row(0)).wantRefused(DependentData)
	withZeros(t, row(0).Hull(row(1))).wantRepaired()
}

func TestNeighbouringDoubtsAreJoined(t *testing.T) {
	columns := interval.Of(100, 2*Sector+100)
	d := halfUpdated(t, 3, columns).wantRefused(Proportional)
	if d.Columns != columns {
		t.Errorf("the doubt is about %v, want %v", d.Columns, columns)
	}
}

func TestNoiseIsNotWanted(t *testing.T) {
	for _, test := range []struct {
		wrongShards int
		want        bool
	}{
		{wrongShards: 5, want: true},
		{wrongShards: 6, want: false}, // two more than the checks
	} {
		s := fullStripe(t, 10, 4)
		for i := range test.wrongShards {
			column := interval.At(10*i, 1)
			s.garble(column, i)
			s.blame(column, i)
		}
		w := NewWeigher(s.describe())
		s.show(w, row(0))
		got := w.Wants(64)
		w.Finish()
		if got != test.want {
			t.Errorf("with a wrong byte in each of %d shards Wants is %v, want %v", test.wrongShards, got, test.want)
		}
	}
}

func TestExtendsTakesOnlyAProvedRun(t *testing.T) {
	s := newStripe(t, 4, 2, 2)
	s.garble(row(0), 0, 1, 2, 3)
	s.encode()
	s.garble(s.columns(), 3)
	s.blame(s.columns(), 3)
	w := NewWeigher(s.describe())
	defer w.Finish()
	s.show(w, row(0))
	if w.Extends(row(1), []int{2}) {
		t.Error("Extends took a row in which shard 2 is wrong, want only shard 3, which has the run")
	}
	if !w.Extends(row(1), []int{3}) {
		t.Error("Extends declined a row that continues the proved run of shard 3, want it taken")
	}
}
