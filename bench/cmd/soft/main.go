// Soft measures word errors against the ratio of signal to noise, for hard and soft decoding, and
// how often pure noise is accepted without a checksum. From the repository's root:
//
//	go run -C bench ./cmd/soft -chart ../docs/soft.png
package main

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"log"
	"math/bits"
	"runtime"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/bench/internal/chart"
	"github.com/rsmend/rsmend/internal/parallel"
	"github.com/rsmend/rsmend/internal/rstest"
)

var (
	words     = flag.Int("words", 2000, "words at each ratio")
	noise     = flag.Int("noise", 1_000_000, "words of pure noise for each code")
	chartFile = flag.String("chart", "", "draw the curves in this PNG `file`")
)

const trials = 10_000

func must[T any](v T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return v
}

// A link is a code and the channel that it is sent over.
type link struct {
	preset, title, axis string
	decibels            []float64 // the ratios to measure at

	// send adds noise to a word, and returns the reliability of each symbol.
	send func(rng rstest.Rand, word []byte, decibels float64) []byte
}

var links = []link{
	{
		preset:   "jt65",
		title:    "JT65's (63,12) over noncoherent 64-FSK",
		axis:     "signal to noise in 2,500 Hz, dB",
		decibels: []float64{-25.5, -25, -24.5, -24, -23.5, -23, -22.5, -22, -21.5},
		send:     rstest.Rand.FSK64,
	},
	{
		preset:   "ccsds",
		title:    "RS(255,223) over BPSK",
		axis:     "Eb/N0, dB",
		decibels: []float64{4.6, 4.8, 5, 5.2, 5.4, 5.6, 5.8, 6},
		send: func(rng rstest.Rand, word []byte, decibels float64) []byte {
			return rng.BPSK(word, decibels, 223.0/255)
		},
	},
}

// The ways to decode.
const (
	hard = iota
	soft
	softWithChecksum
)

var ways = [...]string{hard: "hard", soft: "soft, no checksum", softWithChecksum: "soft, with a checksum"}

// fieldSize returns how many values a symbol of the code has.
func fieldSize(c *rsmend.Code) int { return 1 << (bits.Len(uint(c.Params().Poly)) - 1) }

// A result is what the words of one ratio came to.
type result struct {
	lost  [len(ways)]float64 // the share that each way did not get right
	wrong int                // how many of those were reported as repaired
}

func (l *link) measure(decibels float64) (r result) {
	c := must(rsmend.NewPreset(l.preset))
	rng := rstest.NewRand(uint64(1000 + 10*decibels))
	for range *words {
		sent := must(c.AppendFrames(nil, rng.Symbols(c.DataSize(), fieldSize(c))))
		checksum := func(frame []byte) bool { return bytes.Equal(frame, sent) }
		received := bytes.Clone(sent)
		reliability := l.send(rng, received, decibels)
		for way := range ways {
			frame := bytes.Clone(received)
			var err error
			switch way {
			case hard:
				_, err = c.Decode(frame, nil)
			case soft:
				_, err = c.DecodeSoft(frame, reliability, rsmend.Search{Trials: trials})
			case softWithChecksum:
				_, err = c.DecodeSoft(frame, reliability, rsmend.Search{Trials: trials, Accept: checksum})
			}
			if bytes.Equal(frame, sent) {
				continue
			}
			r.lost[way] += 1 / float64(*words)
			if !errors.Is(err, rsmend.ErrUncorrectable) {
				r.wrong++
			}
		}
	}
	return r
}

// measureAll applies measure to each input, on every core.
func measureAll[In, Out any](inputs []In, measure func(In) Out) []Out {
	outputs := make([]Out, len(inputs))
	must(0, parallel.For(len(inputs), runtime.GOMAXPROCS(0), func(i int) error {
		outputs[i] = measure(inputs[i])
		return nil
	}))
	return outputs
}

// report prints the link's table, and returns its chart.
func (l *link) report() *chart.Chart {
	results := measureAll(l.decibels, l.measure)
	fmt.Printf("\n| %s, dB | %s | wrong words |\n|--:|--:|--:|--:|--:|\n", l.preset, strings.Join(ways[:], " | "))
	var curves [len(ways)]plotter.XYs
	for i, r := range results {
		decibels := l.decibels[i]
		fmt.Printf("| %g | %.4f | %.4f | %.4f | %d |\n", decibels, r.lost[hard], r.lost[soft], r.lost[softWithChecksum], r.wrong)
		for way, share := range r.lost {
			if share > 0 {
				curves[way] = append(curves[way], plotter.XY{X: decibels, Y: share})
			}
		}
	}
	c := chart.New(l.title, l.axis, "words lost")
	for way, name := range ways {
		must(0, c.Curve(name, curves[way], way == hard))
	}
	c.LogY(0.5/float64(*words), 1.2, plot.LogTicks{Prec: -1})
	c.Legend.Top = false
	c.Legend.Left = true
	c.Legend.YOffs = 0
	return c
}

// measureNoise returns a row that says how many words of pure noise a code takes for repairs.
func measureNoise(preset string) string {
	c := must(rsmend.NewPreset(preset))
	rng := rstest.NewRand(1)
	var takenHard, takenSoft int
	for range *noise {
		frame := rng.Symbols(c.FrameSize(), fieldSize(c))
		if _, err := c.DecodeSoft(frame, rng.Bytes(len(frame)), rsmend.Search{Trials: 64}); err == nil {
			takenSoft++
		}
		if _, err := c.Decode(frame, nil); err == nil {
			takenHard++
		}
	}
	return fmt.Sprintf("| `%s` | %d | %d |", preset, takenHard, takenSoft)
}

func reportNoise() {
	fmt.Printf("\n| Code | Hard decoding takes | Soft takes, of %d words of noise |\n|---|--:|--:|\n", *noise)
	for _, row := range measureAll([]string{"jt65", "p25-24-12", "dmr", "uat-short"}, measureNoise) {
		fmt.Println(row)
	}
}

func main() {
	log.SetFlags(0)
	flag.Parse()
	charts := []*chart.Chart{links[0].report(), links[1].report()}
	if *chartFile != "" {
		must(0, chart.Write(*chartFile, charts...))
	}
	reportNoise()
}
