package grs_test

import (
	"testing"

	"github.com/rsmend/rsmend/internal/grs"
)

// columns are two whole tiles, and part of a third.
const columns = 150

// stripe returns n shards whose columns are random codewords.
func (s *subject) stripe(scratch *grs.Scratch) [][]byte {
	shards := make([][]byte, s.n)
	for i := range shards {
		shards[i] = s.rng.Symbols(columns, s.spec.Field.Size())
	}
	s.code.EncodeColumns(scratch, shards, 0, columns)
	return shards
}

func column(shards [][]byte, at int) (word []byte) {
	for _, shard := range shards {
		word = append(word, shard[at])
	}
	return word
}

func TestEncodeColumns(t *testing.T) {
	eachCode(t, func(t *testing.T, s *subject) {
		scratch := grs.GetScratch()
		defer scratch.Release()
		shards := s.stripe(scratch)
		for _, at := range []int{0, 64, columns - 1} {
			if word := column(shards, at); !s.oracle.IsCodeword(word) {
				t.Errorf("column %d is %x, want a codeword", at, word)
			}
		}
	})
}

// SkipClean finds the first dirty tile, and SolveColumns says what to add to each shard there.
func TestSolveColumns(t *testing.T) {
	eachCode(t, func(t *testing.T, s *subject) {
		const tile, lane = 64, 6
		scratch := grs.GetScratch()
		defer scratch.Release()
		shards := s.stripe(scratch)
		errors := map[int]byte{0: 1, 5: 9, s.n - 1: 4} // by shard
		for i, value := range errors {
			shards[i][tile+lane] ^= value
		}

		if at := s.code.SkipClean(scratch, shards, 0, columns); at != tile {
			t.Fatalf("SkipClean stops at %d, want %d", at, tile)
		}
		found := s.code.SolveColumns(scratch, shards, tile, columns)
		if found.Dirty != 1<<lane {
			t.Errorf("the dirty columns are %#x, want %#x", found.Dirty, 1<<lane)
		}
		if found.Failed != 0 {
			t.Fatalf("the columns %#x failed, want none", found.Failed)
		}
		for i := range shards {
			if got := found.Errors[i][lane]; got != errors[i] {
				t.Errorf("shard %d has the error %d, want %d", i, got, errors[i])
			}
		}
	})
}

// The closed form takes whole tiles up to the first that has a column with three errors.
func TestSolvePairColumns(t *testing.T) {
	eachBackend(t, short, func(t *testing.T, s *subject) {
		scratch := grs.GetScratch()
		defer scratch.Release()
		shards := s.stripe(scratch)
		want := shards[2][10]
		shards[2][10] ^= 7
		shards[9][10] ^= 8
		for i := range 3 {
			shards[i][100] ^= 1
		}

		end := s.code.SolvePairColumns(scratch, shards, 0, columns)
		if end != 64 {
			t.Fatalf("SolvePairColumns stops at %d, want 64", end)
		}
		wrong := s.code.PickErrors(scratch, shards[2], 2, end)
		if wrong[0] != 1<<10 {
			t.Errorf("shard 2 is wrong in the columns %#x, want %#x", wrong[0], 1<<10)
		}
		if got := shards[2][10]; got != want {
			t.Errorf("shard 2 is repaired to %d, want %d", got, want)
		}
	})
}
