// Radius draws the reach of each decoder against the rate, for codes of length
// 255. From the repository's root:
//
//	go run -C bench ./cmd/radius ../docs/radius.png
package main

import (
	"log"
	"os"

	"gonum.org/v1/plot/plotter"

	"github.com/rsmend/rsmend/bench/internal/chart"
	"github.com/rsmend/rsmend/decode/list"
)

const n = 255

var curves = []struct {
	name   string
	limit  bool
	radius func(n, k int) int
}{
	{"list.Decode, within its work limit", false, list.MaxRadius},
	{"Guruswami-Sudan, multiplicity 2", false, func(n, k int) int { return list.GuruswamiSudanRadius(n, k, 2) }},
	{"Sudan", false, list.SudanRadius},
	{"Half the distance", false, list.UniqueRadius},
	{"Johnson limit", true, list.JohnsonRadius},
}

func main() {
	log.SetFlags(0)
	if len(os.Args) != 2 {
		log.Fatal("usage: radius FILE.png")
	}
	c := chart.New("Errors within reach, n = 255", "rate k/n", "errors")
	for _, curve := range curves {
		var points plotter.XYs
		for k := 1; k <= n; k++ {
			points = append(points, plotter.XY{X: float64(k) / n, Y: float64(curve.radius(n, k))})
		}
		if err := c.Curve(curve.name, points, curve.limit); err != nil {
			log.Fatal(err)
		}
	}
	c.X.Min = 0
	if err := chart.Write(os.Args[1], c); err != nil {
		log.Fatal(err)
	}
}
