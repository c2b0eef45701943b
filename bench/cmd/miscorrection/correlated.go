package main

import (
	"bytes"
	"fmt"
	"log"
	"math/bits"

	"github.com/rsmend/rsmend/shard"
)

// printCorrelated tries damage that is the same in every column, to one shard more
// than half the parity.
func printCorrelated() {
	fmt.Println("\n| Stripe | Shards filled | Choices | Wrong: Vandermonde | Cauchy | Jerasure | Zfec |")
	fmt.Println("|---|--:|--:|--:|--:|--:|--:|")
	for _, shape := range [][2]int{{4, 2}, {10, 4}, {12, 8}} {
		data, parity, filled := shape[0], shape[1], shape[1]/2+1
		fmt.Printf("| %d+%d | %d | %.0f |", data, parity, filled, choose(data+parity, filled))
		for m := shard.Vandermonde; m <= shard.Zfec; m++ {
			codec, err := shard.New(data, parity, shard.WithMatrix(m))
			if err != nil {
				log.Fatal(err)
			}
			fmt.Printf(" %d |", wrongFills(codec, filled))
		}
		fmt.Println()
	}
}

// wrongFills fills every choice of so many shards of an all-zero stripe with 0xff, and
// counts the repairs that are wrong.
func wrongFills(codec *shard.Codec, filled int) (wrong int) {
	const size = 64
	shards := make([][]byte, codec.DataShards()+codec.ParityShards())
	for chosen := range uint(1) << len(shards) {
		if bits.OnesCount(chosen) != filled {
			continue
		}
		for i := range shards {
			shards[i] = bytes.Repeat([]byte{0xff * byte(chosen>>i&1)}, size)
		}
		if _, err := codec.Correct(shards); err == nil && bytes.Count(bytes.Join(shards, nil), []byte{0}) < size*len(shards) {
			wrong++
		}
	}
	return wrong
}
