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
	"sync"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/bench/internal/chart"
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

type link struct {
	preset, title, axis string
	symbols             int
	decibels            []float64
	send                func(rng rstest.Rand, word []byte, decibels float64) []byte
}

var links = []link{
	{"jt65", "JT65's (63,12) over noncoherent 64-FSK", "signal to noise in 2,500 Hz, dB", 64,
		[]float64{-25.5, -25, -24.5, -24, -23.5, -23, -22.5, -22, -21.5}, rstest.Rand.FSK64},
	{"ccsds", "RS(255,223) over BPSK", "Eb/N0, dB", 256, []float64{4.6, 4.8, 5, 5.2, 5.4, 5.6, 5.8, 6},
		func(rng rstest.Rand, word []byte, decibels float64) []byte {
			return rng.BPSK(word, decibels, 223.0/255)
		}},
}

var ways = [...]string{"hard", "soft, no checksum", "soft, with a checksum"}

// measure returns the share of words that each way does not get right, and how many came out wrong.
func (l *link) measure(decibels float64) (lost [len(ways)]float64, wrong int) {
	c, rng := must(rsmend.NewPreset(l.preset)), rstest.NewRand(uint64(1000+10*decibels))
	for range *words {
		sent := must(c.AppendFrames(nil, rng.Symbols(c.DataSize(), l.symbols)))
		received := bytes.Clone(sent)
		reliability := l.send(rng, received, decibels)
		for way := range ways {
			frame, search := bytes.Clone(received), rsmend.Search{Trials: trials}
			if way == 2 {
				search.Accept = func(frame []byte) bool { return bytes.Equal(frame, sent) }
			}
			var err error
			if way == 0 {
				_, err = c.Decode(frame, nil)
			} else {
				_, err = c.DecodeSoft(frame, reliability, search)
			}
			if !bytes.Equal(frame, sent) {
				if lost[way] += 1 / float64(*words); !errors.Is(err, rsmend.ErrUncorrectable) {
					wrong++
				}
			}
		}
	}
	return lost, wrong
}

func (l *link) report() *chart.Chart {
	lost, wrong := make([][len(ways)]float64, len(l.decibels)), make([]int, len(l.decibels))
	var all sync.WaitGroup
	for i, decibels := range l.decibels {
		all.Go(func() { lost[i], wrong[i] = l.measure(decibels) })
	}
	all.Wait()
	fmt.Printf("\n| %s, dB | %s | %s | %s | wrong words |\n|--:|--:|--:|--:|--:|\n", l.preset, ways[0], ways[1], ways[2])
	var curves [len(ways)]plotter.XYs
	for i, decibels := range l.decibels {
		fmt.Printf("| %g | %.4f | %.4f | %.4f | %d |\n", decibels, lost[i][0], lost[i][1], lost[i][2], wrong[i])
		for way, share := range lost[i] {
			if share > 0 {
				curves[way] = append(curves[way], plotter.XY{X: decibels, Y: share})
			}
		}
	}
	c := chart.New(l.title, l.axis, "words lost")
	for way, name := range ways {
		must(0, c.Curve(name, curves[way], way == 0))
	}
	c.Y.Scale, c.Y.Tick.Marker, c.Y.Min, c.Y.Max = plot.LogScale{}, plot.LogTicks{Prec: -1}, 0.5/float64(*words), 1.2
	c.Legend.Top, c.Legend.Left, c.Legend.YOffs = false, true, 0
	return c
}

func reportNoise() {
	fmt.Printf("\n| Code | Hard decoding takes | Soft takes, of %d words of noise |\n|---|--:|--:|\n", *noise)
	rows := []string{"jt65", "p25-24-12", "dmr", "uat-short"}
	var all sync.WaitGroup
	for i, name := range rows {
		all.Go(func() {
			c, rng, hard, soft := must(rsmend.NewPreset(name)), rstest.NewRand(1), 0, 0
			for range *noise {
				frame := rng.Symbols(c.FrameSize(), map[bool]int{false: 256, true: 64}[c.Params().Poly == 0x43])
				if _, err := c.DecodeSoft(frame, rng.Bytes(len(frame)), rsmend.Search{Trials: 64}); err == nil {
					soft++
				}
				if _, err := c.Decode(frame, nil); err == nil {
					hard++
				}
			}
			rows[i] = fmt.Sprintf("| `%s` | %d | %d |", name, hard, soft)
		})
	}
	all.Wait()
	for _, row := range rows {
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
