package list_test

import (
	"context"
	"fmt"
	"log"

	"github.com/rsmend/rsmend/decode/list"
	"github.com/rsmend/rsmend/gf256"
)

// Six bytes, sent as 100, survive 70 errors. Half the distance is 47.
func ExampleDecode() {
	f, err := gf256.New(0x11d)
	if err != nil {
		log.Fatal(err)
	}
	message := []byte("beacon")
	xs, ys := make([]byte, 100), make([]byte, 100)
	for i := range xs {
		xs[i] = byte(i)
		ys[i] = f.Eval(message, xs[i])
	}
	for i := range 70 {
		ys[i] ^= byte(1 + i*i%251)
	}

	messages, err := list.Decode(f, xs, ys, len(message), 70)
	fmt.Printf("%q %v\n", messages, err)
	_, err = list.Decode(f, xs, ys, len(message), 80)
	fmt.Println(err)
	// Output:
	// ["beacon"] <nil>
	// list: radius 80 is past the Johnson limit of 77; the largest affordable radius is 77
}

// Two messages were sent at once, and nothing says which symbol is whose.
func ExampleSudan() {
	f, err := gf256.New(0x11d)
	if err != nil {
		log.Fatal(err)
	}
	var xs, ys []byte
	for x := range byte(12) {
		xs = append(xs, x, x)
		ys = append(ys, f.Eval([]byte("red"), x), f.Eval([]byte("sky"), x))
	}
	messages, err := list.Sudan(context.Background(), f, xs, ys, 3, 12)
	fmt.Printf("%q %v\n", messages, err)
	// Output: ["red" "sky"] <nil>
}

func ExampleWelchBerlekamp() {
	f, err := gf256.New(0xb)
	if err != nil {
		log.Fatal(err)
	}
	// The line y = 5 + x, with errors at x = 0 and x = 4, and x = 2 erased.
	xs := []byte{0, 1, 3, 4, 5, 6}
	ys := []byte{2, 4, 6, 7, 0, 3}
	fmt.Println(list.WelchBerlekamp(f, xs, ys, 2))
	// Output: [5 1] <nil>
}

func ExampleMaxRadius() {
	const n, k = 255, 32
	fmt.Println(list.UniqueRadius(n, k), list.SudanRadius(n, k), list.MaxRadius(n, k), list.JohnsonRadius(n, k))
	// Output: 111 144 164 166
}
