package shard_test

import (
	"bytes"
	"fmt"
	"slices"
	"testing"

	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/shard"
)

func TestTheLargestSnapRAIDStripes(t *testing.T) {
	const size = 3
	for _, test := range []struct {
		data, parity int
		bad          []int
	}{
		{251, 5, []int{250, 255}},
		{250, 6, []int{0, 249, 255}},
	} {
		t.Run(fmt.Sprintf("%d+%d", test.data, test.parity), func(t *testing.T) {
			codec, err := shard.New(test.data, test.parity, shard.WithMatrix(shard.SnapRAID))
			if err != nil {
				t.Fatal(err)
			}
			all := rstest.NewRand(1).Bytes((test.data + test.parity) * size)
			shards := slices.Collect(slices.Chunk(all, size))
			if err := codec.Encode(shards); err != nil {
				t.Fatal(err)
			}
			want := bytes.Clone(all)
			for _, i := range test.bad {
				shards[i][1] ^= 0x5a
			}
			report, err := codec.Correct(shards)
			if err != nil {
				t.Fatal(err)
			}
			if !slices.Equal(report.Corrupt, test.bad) {
				t.Errorf("shards %v are blamed, want %v", report.Corrupt, test.bad)
			}
			if !bytes.Equal(all, want) {
				t.Errorf("the stripe is\n%x, want\n%x", all, want)
			}
		})
	}
}

func TestSnapRAIDGivesItsLimits(t *testing.T) {
	const limits = "the snapraid matrix has at most 251 data, 6 parity and 256 in all, so 250 data with 6 parity"
	for _, shape := range [][2]int{{251, 6}, {252, 1}, {4, 7}, {300, 2}} {
		want := fmt.Sprintf("shard: %d data and %d parity shards: %s", shape[0], shape[1], limits)
		_, err := shard.New(shape[0], shape[1], shard.WithMatrix(shard.SnapRAID))
		if err == nil || err.Error() != want {
			t.Errorf("the error is %v, want %s", err, want)
		}
	}
}
