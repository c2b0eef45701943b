package frame_test

import (
	"bytes"
	"fmt"
	"log"
	"testing"

	"github.com/rsmend/rsmend/internal/frame"
)

func Example() {
	shape := frame.Shape{Size: 3, Data: 2}
	_, frames, err := frame.Spread(nil, []uint16{1, 2, 3, 4, 5, 6}, shape)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(frames)

	data, err := frame.Collect(frames[:0], frames, shape)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(data)
	// Output:
	// [1 2 0 3 4 0 5 6 0]
	// [1 2 3 4 5 6]
}

func TestShapes(t *testing.T) {
	const data = "abcABCdefDEF"
	for frames, shape := range map[string]frame.Shape{
		"abcABC__defDEF__": {Size: 8, Data: 6},
		"__abcABC__defDEF": {Size: 8, Data: 6, DataAt: 2},
		"aAbBcC__dDeEfF__": {Size: 8, Data: 6, Words: 2},
	} {
		blank := bytes.Repeat([]byte("_"), len(frames)) // Spread leaves the parity as it finds it
		got, _, err := frame.Spread(blank[:0], []byte(data), shape)
		if err != nil {
			t.Fatal(err)
		}
		if string(got) != frames {
			t.Errorf("%+v: Spread gives %q, want %q", shape, got, frames)
		}
		got, err = frame.Collect(nil, []byte(frames), shape)
		if err != nil {
			t.Fatal(err)
		}
		if string(got) != data {
			t.Errorf("%+v: Collect gives %q, want %q", shape, got, data)
		}
	}
}

// The data may lie anywhere in the memory that the frames will take.
func TestSpreadOverItsOwnData(t *testing.T) {
	const data = "abcdef"
	shape := frame.Shape{Size: 3, Data: 2}
	for at := range 10 {
		memory := make([]byte, 16)
		copy(memory[at:], data)
		all, frames, err := frame.Spread(memory[:2], memory[at:][:len(data)], shape)
		if err != nil {
			t.Fatal(err)
		}
		if len(all) != 2+9 {
			t.Errorf("from offset %d: the result has %d bytes, want 11", at, len(all))
		}
		if got := string(frames[0:2]) + string(frames[3:5]) + string(frames[6:8]); got != data {
			t.Errorf("from offset %d: the frames hold %q, want %q", at, got, data)
		}
	}
}

func TestPartOfAFrameIsRefused(t *testing.T) {
	shape := frame.Shape{Size: 3, Data: 2}
	_, _, err := frame.Spread(nil, make([]byte, 5), shape)
	if want := "5 bytes of data are not a multiple of the 2 in a frame"; fmt.Sprint(err) != want {
		t.Errorf("Spread gives the error %v, want %q", err, want)
	}
	_, err = frame.Collect(nil, make([]uint16, 5), shape)
	if want := "5 symbols are not a whole number of 3-symbol frames"; fmt.Sprint(err) != want {
		t.Errorf("Collect gives the error %v, want %q", err, want)
	}
}
