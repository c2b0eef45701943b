package demo_test

import (
	"testing"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/cmd/rsmend/internal/demo"
)

// The command's tests cover the speed and the picture, which take longer.
func TestRun(t *testing.T) {
	d, err := demo.New()
	if err != nil {
		t.Fatal(err)
	}
	for errors, want := range map[int]rsmend.Stats{
		16: {Words: 3, Repaired: 3, Changed: 48},
		17: {Words: 3, Failed: 3},
	} {
		trial, err := d.Run(demo.Bytes(make([]byte, 2*demo.K+1)), errors)
		if err != nil {
			t.Fatal(err)
		}
		if trial.Stats != want {
			t.Errorf("%d errors give %+v, want %+v", errors, trial.Stats, want)
		}
		wantIdentical := want.Failed == 0
		if trial.Identical != wantIdentical {
			t.Errorf("with %d errors Identical is %v, want %v", errors, trial.Identical, wantIdentical)
		}
	}
}
