package rsmend_test

import (
	"errors"
	"fmt"
	"log"

	"github.com/rsmend/rsmend"
)

func Example() {
	code, err := rsmend.New(rsmend.Params{N: 20, K: 12}) // repairs 4 bytes in every 20
	if err != nil {
		log.Fatal(err)
	}
	frames, err := code.AppendFrames(nil, []byte("Hello, Reed and Solomon!"))
	if err != nil {
		log.Fatal(err)
	}
	copy(frames[2:], "????")

	stats, err := code.DecodeBatch(frames, nil, nil)
	if err != nil {
		log.Fatal(err)
	}
	text, err := code.AppendData(nil, frames)
	fmt.Printf("%s %+v %v\n", text, stats, err)
	// Output: Hello, Reed and Solomon! {Words:2 Repaired:1 Failed:0 Changed:4} <nil>
}

// A byte known to be suspect costs half as much as one that has to be found.
func ExampleCode_Decode_erasures() {
	code, err := rsmend.New(rsmend.Params{N: 12, K: 8})
	if err != nil {
		log.Fatal(err)
	}
	frame := []byte("erasures....")
	if err := code.Encode(frame); err != nil {
		log.Fatal(err)
	}
	copy(frame[1:], "????")

	_, err = code.Decode(frame, nil)
	fmt.Println(errors.Is(err, rsmend.ErrUncorrectable))
	changed, err := code.Decode(frame, []int{1, 2, 3, 4})
	fmt.Println(string(frame[:8]), changed, err)
	// Output:
	// true
	// erasures 4 <nil>
}

// Interleaving spreads a burst over the codewords of a frame.
func ExampleLookup() {
	p, _ := rsmend.Lookup("ccsds")
	p.Interleave = 4
	code, err := rsmend.New(p)
	if err != nil {
		log.Fatal(err)
	}
	frames := make([]byte, 2*code.FrameSize()) // all zeros is a codeword
	copy(frames[100:], "a burst of 30 bytes of rubbish")

	counts := make([]int, 8)
	positions, _, err := code.DecodePositions(frames, nil, counts, nil)
	fmt.Println(counts, positions[0], positions[len(positions)-1], err)
	// Output: [8 8 7 7 0 0 0 0] 100 129 <nil>
}
