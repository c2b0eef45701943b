package decode_test

import (
	"fmt"
	"log"

	"github.com/rsmend/rsmend/decode"
	"github.com/rsmend/rsmend/gf256"
)

// Repair two errors in a word of RS(7,3) over GF(8), stage by stage.
func Example() {
	f, err := gf256.New(0xb)
	if err != nil {
		log.Fatal(err)
	}
	// The code's roots are α^1 … α^4, so X_i and v_i are both α^i.
	locators := []byte{1, 2, 4, 3, 6, 7, 5}
	word := []byte{4, 1, 2, 6, 4, 5, 1}
	syndromes := make([]byte, 4)
	for j := range syndromes {
		syndromes[j] = f.Eval(word, f.Exp(1+j))
	}

	locator, evaluator, err := decode.BerlekampMassey(f, syndromes, nil)
	if err != nil {
		log.Fatal(err)
	}
	positions, values, err := decode.Forney(f, locator, evaluator, locators)
	if err != nil {
		log.Fatal(err)
	}
	for i, position := range positions {
		word[position] ^= f.Div(values[i], locators[position])
	}
	fmt.Printf("%d %d %d %d %d\n", syndromes, locator, evaluator, positions, word)
	// Output: [2 4 5 0] [1 3 1] [2 2] [2 5] [4 1 6 6 4 3 1]
}

func ExampleSugiyama() {
	f, err := gf256.New(0xb)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(decode.Sugiyama(f, []byte{7, 0, 4, 1}, nil))
	// Output: [1 7 6] [7 3] <nil>
}

func ExampleShortestLFSR() {
	f, err := gf256.New(0x11d)
	if err != nil {
		log.Fatal(err)
	}
	// Every field contains GF(2), so a sequence of bits gets a register of bits.
	fmt.Println(decode.ShortestLFSR(f, []byte{1, 0, 0, 1, 0, 1, 1, 1, 0, 0}))
	// Output: [1 0 1 1] <nil>
}

func ExampleQuadraticRoots() {
	f, err := gf256.New(0xb)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(decode.QuadraticRoots(f, 1, 3, 1))
	fmt.Println(decode.QuadraticRoots(f, 1, 1, 1))
	// Output:
	// [4 7] <nil>
	// [] <nil>
}
