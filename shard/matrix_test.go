package shard_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/shard"
)

// coefficients has each matrix for five data shards and three of parity, or two if it has no more. A
// row is a parity shard: its first five bytes, where data shard i is zeros but for a 1 at offset i.
// Stripes are stored, so these never change. The module bench compares with the other libraries.
var coefficients = map[string][]string{
	"vandermonde": {"0707060601", "0908090801", "0f0e0e0f01"},
	"cauchy":      {"a747ba7a01", "7aba47a78e", "ba7aa747f4"},
	"jerasure":    {"0101010101", "019c7ba6f4", "01a652f5a7"},
	"zfec":        {"5474e7d81e", "02b1a18291", "2aff7e70da"},
	"raid6":       {"0101010101", "0102040810"},
	"snapraid":    {"0101010101", "0102040810", "01f5d2c49a"},
	"leopard8":    {"0d0e0b090e", "0e0d090b0b", "0b090d0e0d"},
	"leopard16":   {"0c0f0a080a", "0f0c080a0f", "0a080c0f08"},
}

// TestEveryMatrix finds the matrices by itself. A new one needs only its entry in coefficients.
func TestEveryMatrix(t *testing.T) {
	const data, size = 5, 64
	all := everyMatrix()
	if len(all) < len(coefficients) {
		t.Errorf("the matrices are %v, want the %d that have coefficients", all, len(coefficients))
	}
	for _, m := range all {
		t.Run(m.String(), func(t *testing.T) {
			parsed, err := shard.ParseMatrix(strings.ToUpper(m.String()))
			if parsed != m || err != nil {
				t.Errorf("ParseMatrix gave %d, %v; want %d, nil", parsed, err, m)
			}
			want := coefficients[m.String()]
			if want == nil {
				t.Fatal("coefficients has no entry; want one, from the library that defines the matrix")
			}
			c := newCodec(t, data, len(want), shard.WithMatrix(m))
			if got := coefficientsOf(t, c, size); !slices.Equal(got, want) {
				t.Errorf("the coefficients are %q, want %q", got, want)
			}
			sent := newStripe(t, c, rstest.NewRand(1), size, 256)
			checkEveryLoss(t, c, sent)
			for i := range sent {
				damaged := clone(sent)
				garble(rstest.NewRand(2), damaged, 0, size, i)
				mustRepair(t, c, sent, damaged)

				damaged = clone(sent)
				flip(rstest.NewRand(3), damaged, i, i)
				repairs(t, c, sent, damaged, shard.Hints{})
			}
		})
	}
}

func coefficientsOf(t *testing.T, c *shard.Codec, size int) (rows []string) {
	data := c.DataShards()
	shards := newStripe(t, c, rstest.NewRand(0), size, 1)
	for i := range data {
		shards[i][i] = 1
	}
	for _, parity := range encode(t, c, shards)[data:] {
		rows = append(rows, fmt.Sprintf("%x", parity[:data]))
	}
	return rows
}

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
