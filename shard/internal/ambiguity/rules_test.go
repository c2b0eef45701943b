package ambiguity

// A test for each rule, in the order of applyRules: a row that it refuses, and a like one that it lets pass.

import (
	"testing"

	"github.com/rsmend/rsmend/internal/interval"
)

func TestExchange(t *testing.T) {
	t.Run("refuses an exchange that is blamed on a third shard", func(t *testing.T) {
		s := fullStripe(t, 4, 2)
		s.shards[1], s.shards[2] = s.shards[2], s.shards[1]
		s.blame(row(0), 5)
		wantLikeliest(t, s.wantRefusedBy(doubtExchange, Exchanged), 1, 2)
	})
	t.Run("refuses a repair that only moves bytes", func(t *testing.T) {
		s := fullStripe(t, 4, 4)
		s.shards[1], s.shards[2] = s.shards[2], s.shards[1]
		s.blame(row(0), 1, 2)
		wantNoneLikeliest(t, s.wantRefusedBy(doubtExchange, Exchanged))
	})
	t.Run("passes garbage in the third shard", func(t *testing.T) {
		s := fullStripe(t, 4, 2)
		s.garble(row(0), 5)
		s.blame(row(0), 5)
		s.wantPassedBy(doubtExchange)
	})
}

// halfUpdated returns a 10+4 in which an update of some columns has reached only shards 3 and 10.
func halfUpdated(t *testing.T, rows int, columns columnRange) *testStripe {
	s := newStripe(t, 10, 4, rows)
	s.garble(s.columns(), shardsFrom(0, 10)...)
	s.encode()
	s.garble(columns, 3)
	s.rebuild([]int{10}, s.parity())
	s.blame(columns, 3, 10)
	return s
}

func TestDependentErrors(t *testing.T) {
	t.Run("refuses a half-written update", func(t *testing.T) {
		s := halfUpdated(t, 1, row(0))
		wantLikeliest(t, s.wantRefusedBy(doubtDependentErrors, Proportional), 11, 12, 13)
	})
	t.Run("passes garbage in the same two shards", func(t *testing.T) {
		s := fullStripe(t, 10, 4)
		s.garble(row(0), 3, 10)
		s.blame(row(0), 3, 10)
		s.wantPassedBy(doubtDependentErrors)
	})
}

func TestCombination(t *testing.T) {
	t.Run("refuses parity that is taken for data", func(t *testing.T) {
		s := newStripe(t, 11, 3, 1)
		s.garble(row(0), shardsFrom(0, 10)...)
		s.encode()
		for column := range Sector {
			s.shards[10][column] = s.shards[0][column] ^ s.unit.Field.Mul(7, s.shards[9][column])
		}
		s.blame(row(0), 10)
		wantNoneLikeliest(t, s.wantRefusedBy(new(rotEvidence).doubtCombination, Combination))
	})
	t.Run("passes garbage in the same shard", func(t *testing.T) {
		s := fullStripe(t, 11, 3)
		s.garble(row(0), 10)
		s.blame(row(0), 10)
		s.wantPassedBy(new(rotEvidence).doubtCombination)
	})
	t.Run("passes a copy of a shard that stays", func(t *testing.T) {
		s := fullStripe(t, 11, 3)
		copy(s.shards[10], s.shards[2])
		s.blame(row(0), 10)
		s.wantPassedBy(new(rotEvidence).doubtCombination)
	})
}

func TestForeignParity(t *testing.T) {
	t.Run("refuses parity that mixes the bytes of 16-bit symbols", func(t *testing.T) {
		s := fullStripe(t, 4, 2)
		for column := range Sector {
			s.shards[5][column] = s.shards[0][column] ^ s.shards[1][column^1]
		}
		s.blame(row(0), 5)
		wantNoneLikeliest(t, s.wantRefusedBy(new(foreignParityRule).doubt, ForeignParity))
	})
	t.Run("passes garbage in the same shard", func(t *testing.T) {
		s := fullStripe(t, 4, 2)
		s.garble(row(0), 5)
		s.blame(row(0), 5)
		s.wantPassedBy(new(foreignParityRule).doubt)
	})
}

func TestCoincidingErrors(t *testing.T) {
	oneColumn := interval.At(1000, 1)
	t.Run("refuses a rebuild from a shard with one wrong byte", func(t *testing.T) {
		s := fullStripe(t, 10, 4)
		s.garble(oneColumn, 10)
		s.rebuild([]int{1, 2}, []int{1, 2, 12, 13})
		s.blame(oneColumn, 12, 13)
		d := s.wantRefusedBy(doubtCoincidingErrors, Proportional)
		wantLikeliest(t, d, 1, 2, 10)
	})
	t.Run("passes one offset in two data shards", func(t *testing.T) {
		s := fullStripe(t, 10, 4)
		s.garble(oneColumn, 1, 2)
		s.blame(oneColumn, 1, 2)
		s.wantPassedBy(doubtCoincidingErrors)
	})
}

func TestOtherBlanks(t *testing.T) {
	t.Run("refuses two fills that cancel in the first parity", func(t *testing.T) {
		s := newStripe(t, 4, 2, 1)
		s.fill(row(0), 0xff, 2, 3)
		s.blame(row(0), 5)
		wantLikeliest(t, s.wantRefusedBy(new(otherBlanksRule).doubt, OtherBlanks), 2, 3)
	})
	t.Run("passes one fill among constant sectors", func(t *testing.T) {
		s := newStripe(t, 4, 2, 1)
		for i, value := range []byte("RAID") {
			s.fill(row(0), value, i)
		}
		s.encode()
		s.fill(row(0), 0xff, 2)
		s.blame(row(0), 2)
		s.wantPassedBy(new(otherBlanksRule).doubt)
	})
}

func TestErrorsAmidDamage(t *testing.T) {
	oneColumn := interval.At(2000, 1)
	t.Run("refuses an error that trusts a shard amid its garbage", func(t *testing.T) {
		s := fullStripe(t, 4, 2)
		s.garble(interval.Of(0, oneColumn.Start), 0)
		s.garble(interval.Of(oneColumn.End, Sector), 0)
		s.garble(oneColumn, 2)
		s.blame(row(0), 0)
		s.blame(oneColumn, 2)
		d := s.wantRefusedBy(doubtErrorsAmidDamage, AmidDamage)
		if d.Columns != oneColumn {
			t.Errorf("the doubt is about %v, want %v", d.Columns, oneColumn)
		}
	})
	t.Run("passes the same error after the garbage has ended", func(t *testing.T) {
		s := fullStripe(t, 4, 2)
		s.garble(interval.Of(0, oneColumn.Start), 0)
		s.garble(oneColumn, 2)
		s.blame(row(0), 0)
		s.blame(oneColumn, 2)
		s.wantPassedBy(doubtErrorsAmidDamage)
	})
}

func TestDependentData(t *testing.T) {
	t.Run("refuses a rebuild from garbage in an empty row", func(t *testing.T) {
		s := newStripe(t, 10, 4, 1)
		s.garble(row(0), 10)
		s.rebuild([]int{1, 2}, []int{1, 2, 12, 13})
		s.blame(row(0), 12, 13)
		s.wantRefusedBy(new(dependentDataRule).doubt, DependentData)
	})
	t.Run("passes the same blanks beside independent data", func(t *testing.T) {
		s := newStripe(t, 10, 4, 1)
		s.garble(row(0), 1, 2)
		s.encode()
		s.fill(row(0), 0, 12, 13)
		s.blame(row(0), 12, 13)
		s.wantPassedBy(new(dependentDataRule).doubt)
	})
}

func TestBlankParity(t *testing.T) {
	t.Run("refuses to erase the only sector in use", func(t *testing.T) {
		s := newStripe(t, 6, 3, 1)
		s.garble(row(0), 0)
		s.blame(row(0), 0)
		wantLikeliest(t, s.wantRefusedBy(doubtBlankParity, BlankParity), 6, 7, 8)
	})
	t.Run("passes the same sector where the parity is in use", func(t *testing.T) {
		s := newStripe(t, 6, 3, 1)
		s.garble(row(0), 1)
		s.encode()
		s.garble(row(0), 0)
		s.blame(row(0), 0)
		s.wantPassedBy(doubtBlankParity)
	})
	t.Run("passes flipped bits in an empty row", func(t *testing.T) {
		s := newStripe(t, 6, 3, 1)
		s.shards[0][9] = 0x04
		s.shards[0][900] = 0x80
		s.blame(row(0), 0)
		s.wantPassedBy(doubtBlankParity)
	})
}

func TestBlamedGoodShard(t *testing.T) {
	changed := func(t *testing.T, good int) *testStripe {
		s := fullStripe(t, 4, 2)
		s.good = []int{good}
		s.garble(row(0), 3)
		s.blame(row(0), 3)
		return s
	}
	t.Run("refuses to change a good shard", func(t *testing.T) {
		wantLikeliest(t, changed(t, 3).wantRefusedBy(doubtBlamedGoodShard, BlamesGood), 4, 5)
	})
	t.Run("passes if another is the good one", func(t *testing.T) {
		changed(t, 0).wantPassedBy(doubtBlamedGoodShard)
	})
}
