package grs_test

import (
	"fmt"
	"log"

	"github.com/rsmend/rsmend/gf256"
	"github.com/rsmend/rsmend/internal/grs"
)

// Any distinct locators and non-zero multipliers make a code. With four checks it repairs two errors.
func Example() {
	field, err := gf256.New(0x11d)
	if err != nil {
		log.Fatal(err)
	}
	spec := grs.Spec{
		Field:       field,
		Locators:    []byte{1, 2, 3, 4, 5, 6, 7, 8, 9},
		Multipliers: []byte{1, 1, 1, 1, 1, 1, 1, 1, 1},
		Checks:      4,
	}
	const depth, workers = 1, 1
	frames := grs.New(spec, grs.Options{MaxErrors: 2}).Frames(depth, workers)

	word := []byte("hello....")
	if err := frames.Encode(word); err != nil {
		log.Fatal(err)
	}
	word[0] = 'j'
	word[4] = 'y'
	fmt.Printf("%s\n", word[:5])

	stats, err := frames.DecodeFrame(word, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s %+v\n", word[:5], stats)
	// Output:
	// jelly
	// hello {Words:1 Repaired:1 Failed:0 Changed:2}
}
