package main

import (
	"testing"

	"github.com/rsmend/rsmend/stream"
)

func TestFullListStillCoversEveryLoss(t *testing.T) {
	const losses = maxListedLosses + 5
	var r decodeReport
	for i := range int64(losses) {
		r.addLoss(&stream.DamageError{Offset: 10 * i, Length: 2, InputOffset: 20 * i, InputLength: 3})
	}
	if len(r.Losses) != maxListedLosses {
		t.Fatalf("%d losses are listed, want %d", len(r.Losses), maxListedLosses)
	}
	const last = maxListedLosses - 1
	want := loss{Cause: "several", Offset: 10 * last, Length: 52, InputOffset: 20 * last, InputLength: 103}
	if r.Losses[last] != want {
		t.Errorf("the last is %+v, want %+v", r.Losses[last], want)
	}
	if r.LostBytes != 2*losses {
		t.Errorf("%d bytes are lost, want %d", r.LostBytes, 2*losses)
	}
}
