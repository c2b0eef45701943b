package examine_test

import (
	"bytes"
	"fmt"
	"slices"
	"testing"

	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/scrub/internal/examine"
	"github.com/rsmend/rsmend/scrub/internal/stored"
	"github.com/rsmend/rsmend/shard"
)

const (
	sector       = stored.Sector
	size         = 3 * sector
	data, parity = 3, 2
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// encode returns a stripe with so many random bytes in each data shard, and then zeros.
func encode(t *testing.T, used int) (*shard.Codec, [][]byte) {
	codec, err := shard.New(data, parity)
	check(t, err)
	shards := make([][]byte, data+parity)
	for i := range shards {
		shards[i] = make([]byte, size)
		copy(shards[i], rstest.NewRand(uint64(i)).Bytes(used))
	}
	check(t, codec.Encode(shards))
	return codec, shards
}

func garble(b []byte, seed uint64) { copy(b, rstest.NewRand(100+seed).Bytes(len(b))) }

// expect examines one chunk, and compares a line for each finding.
func expect(t *testing.T, codec *shard.Codec, shards [][]byte, chunk stored.Interval, want ...string) {
	t.Helper()
	var members []stored.Shard
	for _, b := range shards {
		members = append(members, stored.Shard{Reader: bytes.NewReader(b), Size: size})
	}
	stripe, err := stored.New(members, stored.Layout{Data: data, Parity: parity})
	check(t, err)
	var c stored.Chunk
	check(t, stripe.Read(&c, chunk))
	findings, err := examine.New(t.Context(), stripe, codec, examine.Options{}).Examine(&c)
	check(t, err)

	var got []string
	for _, f := range findings {
		got = append(got, stored.Describe(f.Range)+" "+describe(f))
	}
	if !slices.Equal(got, want) {
		t.Errorf("the findings are %q, want %q", got, want)
	}
}

func describe(f examine.Finding) string {
	switch {
	case f.Doubt != nil:
		return "in doubt"
	case f.Refused:
		return "refused"
	case f.Damage != nil:
		return fmt.Sprint("repaired in shard ", f.Damage[0].Shard)
	}
	return "clean"
}

func TestOnlyTheRowThatIsBeyondRepairIsRefused(t *testing.T) {
	codec, shards := encode(t, size)
	for i := range 3 {
		garble(shards[i][sector:2*sector], uint64(i))
	}
	shards[4][2*sector+5]++
	expect(t, codec, shards, stored.Interval{End: size},
		"0-4095 clean", "4096-8191 refused", "8192-12287 repaired in shard 4")
}

func TestGarbageAmongBlanksIsProvedByARowInUse(t *testing.T) {
	codec, shards := encode(t, sector)
	lastRow := stored.Interval{Start: 2 * sector, End: size}
	garble(shards[1][100:], 0)
	expect(t, codec, shards, lastRow, "8192-12287 repaired in shard 1")

	clear(shards[1][sector+100:][:100]) // which breaks the run
	expect(t, codec, shards, lastRow, "8192-12287 in doubt")
}
