package guess_test

import (
	"bytes"
	"slices"
	"testing"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/cmd/rsmend/internal/guess"
	"github.com/rsmend/rsmend/internal/cyclic"
	"github.com/rsmend/rsmend/internal/rstest"
)

func sampleOf(input []byte) *guess.Sample {
	sample := new(guess.Sample)
	_, _ = sample.Write(input) // which cannot fail
	return sample
}

// frame returns one of a preset, at some depth.
func frame(t *testing.T, preset string, depth int) []byte {
	p, _ := rsmend.Lookup(preset)
	p.Interleave = depth
	code, err := rsmend.New(p)
	if err != nil {
		t.Fatal(err)
	}
	frame, err := code.AppendFrames(nil, rstest.NewRand(1).Bytes(code.DataSize()))
	if err != nil {
		t.Fatal(err)
	}
	return frame
}

func TestFits(t *testing.T) {
	given := cyclic.Presets["dvb"]
	for _, c := range []struct {
		name  string
		input []byte
		want  []guess.Fit
	}{
		{name: "another depth", input: frame(t, "dvb", 3), want: []guess.Fit{{Depth: 3}}},
		{name: "another code", input: frame(t, "ccsds", 2), want: []guess.Fit{{Preset: "ccsds", Depth: 2}}},
		{name: "random bytes", input: rstest.NewRand(2).Bytes(600)},
	} {
		got := sampleOf(c.input).Fits(given)
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: the fits are %+v, want %+v", c.name, got, c.want)
		}
	}
}

func TestCapture(t *testing.T) {
	for _, want := range []guess.Capture{{FrameSize: 510, Depth: 2}, {FrameSize: 100}} {
		unit := append([]byte("\x1a\xcf\xfc\x1d"), make([]byte, want.FrameSize)...)
		got, ok := sampleOf(bytes.Repeat(unit, 3)).Capture()
		if !ok || got != want {
			t.Errorf("Capture = %+v, %v; want %+v, true", got, ok, want)
		}
	}
	if got, ok := sampleOf(make([]byte, 100)).Capture(); ok {
		t.Errorf("zeros are the capture %+v, want none", got)
	}
}
