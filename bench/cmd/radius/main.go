// Radius draws the reach of each decoder against the rate, for codes of length
// 255, as SVG on standard output. From the bench directory:
//
//	go run ./cmd/radius > ../docs/radius.svg
package main

import (
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/rsmend/rsmend/decode/list"
)

const (
	n = 255

	width, height            = 720, 460
	left, right, top, bottom = 64, width - 24, 44, height - 52
)

var curves = []struct {
	name, color, dashes string
	radius              func(n, k int) int
}{
	{"Johnson limit", "#222222", "5 4", list.JohnsonRadius},
	{"list.Decode, within its work limit", "#d55e00", "none", list.MaxRadius},
	{"Guruswami-Sudan, multiplicity 2", "#009e73", "none", func(n, k int) int { return list.GuruswamiSudanRadius(n, k, 2) }},
	{"Sudan", "#0072b2", "none", list.SudanRadius},
	{"Half the distance", "#888888", "none", list.UniqueRadius},
}

func x(rate float64) float64 { return left + rate*(right-left) }
func y(radius int) float64   { return bottom - float64(radius)/n*(bottom-top) }

func draw() string {
	var svg strings.Builder
	add := func(format string, args ...any) { fmt.Fprintf(&svg, format+"\n", args...) }
	add(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %d %d" font-family="sans-serif" font-size="14">`, width, height)
	add(`<rect width="%d" height="%d" fill="white"/>`, width, height)
	add(`<text x="%d" y="26" font-size="16">Errors within reach, n = %d</text>`, left, n)
	add(`<text x="%.1f" y="%d" text-anchor="middle">rate k/n</text>`, x(0.5), height-10)
	for tenths := range 11 {
		rate := float64(tenths) / 10
		add(`<path d="M%.1f %d V%d" stroke="#e6e6e6"/>`, x(rate), top, bottom)
		add(`<text x="%.1f" y="%d" text-anchor="middle">%g</text>`, x(rate), bottom+20, rate)
	}
	for radius := 0; radius <= n; radius += 50 {
		add(`<path d="M%d %.1f H%d" stroke="#e6e6e6"/>`, left, y(radius), right)
		add(`<text x="%d" y="%.1f" text-anchor="end">%d</text>`, left-8, y(radius)+5, radius)
	}
	for i, c := range curves {
		var points []string
		for k := 1; k <= n; k++ {
			points = append(points, fmt.Sprintf("%.1f,%.1f", x(float64(k)/n), y(c.radius(n, k))))
		}
		style := fmt.Sprintf(`fill="none" stroke="%s" stroke-width="1.6" stroke-dasharray="%s"`, c.color, c.dashes)
		add(`<polyline %s points="%s"/>`, style, strings.Join(points, " "))
		row := top + 28 + 22*i
		add(`<path %s d="M%.1f %d h32"/>`, style, x(0.52), row-5)
		add(`<text x="%.1f" y="%d">%s</text>`, x(0.52)+40, row, c.name)
	}
	add(`</svg>`)
	return svg.String()
}

func main() {
	if _, err := os.Stdout.WriteString(draw()); err != nil {
		log.Fatal(err)
	}
}
