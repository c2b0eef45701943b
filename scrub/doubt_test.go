package scrub_test

import (
	"bytes"
	"flag"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rsmend/rsmend/internal/faults"
	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/scrub"
	"github.com/rsmend/rsmend/shard"
)

// paste adds to the options the flags that end a line of a report.
func (s *stripe) paste(t *testing.T, line string) {
	set := flag.NewFlagSet("scrub", flag.ContinueOnError)
	set.Int64Var(&s.options.Offset, "offset", 0, "")
	set.Int64Var(&s.options.Length, "length", 0, "")
	set.Func("suspect", "", func(text string) error {
		i, err := strconv.Atoi(text)
		s.options.Suspects = append(s.options.Suspects, i)
		return err
	})
	_, flags, _ := strings.Cut(line, ": ")
	check(t, set.Parse(strings.Fields(flags)))
}

func TestTheFlagsForTheTrueExplanation(t *testing.T) {
	const size = 3 * sector
	dense := slices.Repeat([]int{size}, 10)
	sparse := []int{sector + 100, 0, 0, 0, 0, 0, 0, 0, 0, 0}
	for _, k := range []struct {
		used   []int
		damage func(*stripe)
		line   string // how that of the truth starts
	}{
		{
			used:   sparse,
			damage: func(s *stripe) { s.garble(3, 2*sector+10, 2*sector+14) },
			line:   "  likelier, if shard 3 is wrong: ",
		},
		{
			used: sparse,
			damage: func(s *stripe) {
				for _, d := range s.disks[10:] {
					clear(d.Bytes)
				}
			},
			line: "  likelier, if shards 10, 11, 12, 13 are wrong, which leaves no parity to check with: ",
		},
		{
			used: dense,
			damage: func(s *stripe) { // an update that reached only one parity shard
				copy(s.want[3][sector+7:], "an update")
				check(t, s.codec.Encode(s.want))
				s.disks[3].Bytes, s.disks[10].Bytes = bytes.Clone(s.want[3]), bytes.Clone(s.want[10])
			},
			line: "  likelier, if shards 11, 12, 13 are wrong: ",
		},
		{
			used: dense,
			damage: func(s *stripe) { // the same bytes, but the update was never meant
				updated := faults.Clone(s.want)
				copy(updated[3][sector+7:], "an update")
				check(t, s.codec.Encode(updated))
				s.disks[3].Bytes, s.disks[10].Bytes = updated[3], updated[10]
			},
			line: "  if shards 3, 10 are wrong: ",
		},
		{
			used: dense,
			damage: func(s *stripe) {
				copy(s.disks[1].Bytes[sector:2*sector], s.want[2][sector:])
				copy(s.disks[2].Bytes[sector:2*sector], s.want[1][sector:])
			},
			line: "  if shards 1, 2 are wrong: ",
		},
	} {
		for _, m := range []shard.Matrix{shard.Cauchy, shard.Leopard16} {
			s := newStripe(t, m, 4, size, k.used...)
			k.damage(s)
			lines := s.expect(t, scrub.Uncorrectable, "\n"+k.line).Lines()
			truth := slices.IndexFunc(lines, func(line string) bool { return strings.HasPrefix(line, k.line) })
			s.paste(t, lines[truth])
			s.expect(t, scrub.Repaired, "")
		}
	}
}

func TestALostShardUsesUpTheLastCheck(t *testing.T) {
	s := newStripe(t, shard.Cauchy, 3, sector, sector, 0, 0, 0)
	s.disks[6].Bytes = nil
	clear(s.disks[4].Bytes)
	clear(s.disks[5].Bytes)
	s.expect(t, scrub.Uncorrectable, "if shards 4, 5 are wrong, which leaves no parity to check with")
}

func TestGarbageIsFollowedThroughEmptyChunks(t *testing.T) {
	const chunk = 1 << 20 // as much as scrub reads at once
	size := 4 * chunk
	if testing.Short() {
		size = 8 * sector // the ranges below still cut the run
	}
	for _, usedAt := range []int{0, size / 2, size - sector} {
		s := newStripe(t, shard.Cauchy, 2, size, 0, 0, 0)
		copy(s.want[0][usedAt:], rstest.NewRand(5).Bytes(sector))
		check(t, s.codec.Encode(s.want))
		s.store(s.want)
		s.garble(1, 100, size-100)
		s.expect(t, scrub.Repaired, "")

		s.garble(1, 100, size-100)
		s.options.Offset = int64(size / 4)
		s.options.Length = sector
		s.options.Repair = false
		s.expect(t, scrub.Repairable, "s1 (shard 1): corrupt")

		// Where the run is broken, the far side may be the only copy of something.
		gap := (usedAt + size/4) / 2 &^ (sector - 1)
		clear(s.disks[1].Bytes[max(gap, sector):][:100])
		s.expect(t, scrub.Uncorrectable, "only blank parity")
	}
}

func TestOnlyARunThatIsReadIsProved(t *testing.T) {
	const size = 8 * sector
	blankParity := func(s *stripe, from int) {
		for _, d := range s.disks[6:] {
			clear(d.Bytes[from:])
		}
	}
	s := newStripe(t, shard.Vandermonde, 3, size, size, 0, 0, 0, 0, 0)
	blankParity(s, 0)
	s.disks[0].Bad = []int{4}
	s.expect(t, scrub.Uncorrectable, "only blank parity")

	// A record lies in the row after the end of some garbage.
	s = newStripe(t, shard.Vandermonde, 3, size, 0, 2*sector, 0, 0, 0, 0)
	s.garble(0, 0, 3*sector+100)
	s.garble(0, 4*sector+1000, 6*sector)
	s.options.Offset = 3 * sector
	s.expect(t, scrub.Uncorrectable, "only blank parity")
}

func TestGarbageIsLikelierEvenInAnEmptyChunk(t *testing.T) {
	const chunk = 1 << 20
	s := newStripe(t, shard.Cauchy, 2, chunk+sector, 100, 0)
	s.garble(1, chunk+10, chunk+14)
	s.expect(t, scrub.Uncorrectable, "likelier, if shard 1 is wrong")
}

func TestOnlyTheRunIsTakenAsProved(t *testing.T) {
	s := newStripe(t, shard.Vandermonde, 3, 2*sector, 0, sector, 0, 0, 0, 0)
	copy(s.disks[0].Bytes, bytes.Repeat([]byte{0xff}, sector+1000))
	copy(s.disks[0].Bytes[sector+3000:], "the only copy of a record")
	s.options.Offset = sector
	s.expect(t, scrub.Uncorrectable, "ambiguous")
}
