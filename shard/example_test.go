package shard_test

import (
	"fmt"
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

	report, err := codec.Correct(shards)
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
