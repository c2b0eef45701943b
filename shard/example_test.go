package shard_test

import (
	"bytes"
	"errors"
	"fmt"
	"hash/crc32"
	"log"
	"os"

	"github.com/rsmend/rsmend/shard"
)

func Example() {
	codec, err := shard.New(10, 4)
	if err != nil {
		log.Fatal(err)
	}
	text := []byte("Parity can tell which shard is lying, and what it should have said.\n")
	shards, err := codec.Split(text)
	if err != nil {
		log.Fatal(err)
	}
	if err := codec.Encode(shards); err != nil {
		log.Fatal(err)
	}

	copy(shards[3][2:], "???") // silently corrupt
	shards[8] = nil            // known to be missing

	report, err := codec.Repair(shards, shard.Hints{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("corrupt", report.Corrupt, "rebuilt", report.Rebuilt)
	if err := codec.Join(os.Stdout, shards, len(text)); err != nil {
		log.Fatal(err)
	}
	// Output:
	// corrupt [3] rebuilt [8]
	// Parity can tell which shard is lying, and what it should have said.
}

// Where most of a stripe is zeros, lost parity makes the data look like the damage.
func ExampleCodec_Repair() {
	codec, err := shard.New(4, 2)
	if err != nil {
		log.Fatal(err)
	}
	shards, err := codec.Split(append([]byte("the only copy"), make([]byte, 4000)...))
	if err != nil {
		log.Fatal(err)
	}
	sum := crc32.ChecksumIEEE(bytes.Join(shards[:4], nil)) // and the parity is never written

	_, err = codec.Repair(shards, shard.Hints{})
	if doubt, ok := errors.AsType[*shard.AmbiguousError](err); ok {
		fmt.Println(doubt.Explanations, "in", doubt.Extent)
	}
	report, err := codec.Repair(shards, shard.Hints{Check: func(shards [][]byte) bool {
		return crc32.ChecksumIEEE(bytes.Join(shards[:4], nil)) == sum
	}})
	fmt.Println(report.Corrupt, err)
	// Output:
	// [[0] [4 5]] in {0 13}
	// [4 5] <nil>
}

// Three bad shards are past half the distance of a 10+4 stripe, but a sector of
// them is a burst.
func ExampleCodec_Locate() {
	codec, err := shard.New(10, 4)
	if err != nil {
		log.Fatal(err)
	}
	shards, err := codec.Split(make([]byte, 10<<16)) // all zeros, and so is its parity
	if err != nil {
		log.Fatal(err)
	}
	for at := 8192; at < 12288; at++ {
		shards[1][at], shards[6][at], shards[12][at] = byte(at%251+1), byte(at%241+1), byte(at%239+1)
	}
	report, err := codec.Locate(shards)
	fmt.Println(report.Damage, report.BurstRepair, err)
	// Output: [{1 4096 [{8192 12288}]} {6 4096 [{8192 12288}]} {12 4096 [{8192 12288}]}] true <nil>
}
