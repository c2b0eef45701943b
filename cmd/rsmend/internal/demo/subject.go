package demo

import (
	"image/color"
	"math"
	"math/cmplx"
)

// A Subject is the data that a trial damages, and a way to show it.
type Subject struct {
	data    []byte
	palette color.Palette // a colour for every byte, from dark at 0 to light at 255
}

// Size returns the number of bytes in s.
func (s Subject) Size() int { return len(s.data) }

var (
	black = color.RGBA{A: 255}
	night = color.RGBA{R: 4, G: 8, B: 32, A: 255}
	navy  = color.RGBA{R: 16, G: 48, B: 112, A: 255}
	teal  = color.RGBA{R: 32, G: 160, B: 176, A: 255}
	amber = color.RGBA{R: 250, G: 190, B: 70, A: 255}
	white = color.RGBA{R: 255, G: 255, B: 255, A: 255}
)

// Bytes returns a subject that is shown in grey. A trial may write to the spare capacity of data.
func Bytes(data []byte) Subject { return Subject{data, gradient(black, white)} }

// Drawing returns a Julia set that fills a panel of the picture.
func Drawing() Subject {
	const reach = 1.15 // from the middle to an edge
	data := make([]byte, panelSide*panelSide)
	for i := range data {
		pixel := complex(float64(i%panelSide), float64(i/panelSide))
		data[i] = shade(pixel/panelSide*2*reach - complex(reach, reach))
	}
	return Subject{data, gradient(night, navy, teal, amber, white)}
}

// shade grows with the time that the orbit z ← z² + c takes to escape from a point.
func shade(z complex128) byte {
	const c = -0.4 + 0.6i
	const maxSteps = 85
	steps := 0
	for steps < maxSteps && cmplx.Abs(z) < 2 {
		z = z*z + c
		steps++
	}
	return byte(255 * math.Sqrt(float64(steps)/maxSteps))
}

// gradient returns 256 colours that pass evenly through the stops.
func gradient(stops ...color.RGBA) color.Palette {
	last := len(stops) - 1
	palette := make(color.Palette, 256)
	for i := range palette {
		at := i * last // in 255ths of the way from one stop to the next
		before := at / 255
		after := min(before+1, last)
		palette[i] = blend(stops[before], stops[after], at%255)
	}
	return palette
}

// blend returns the colour that is so many 255ths of the way from one to another.
func blend(from, to color.RGBA, part int) color.RGBA {
	mix := func(a, b uint8) uint8 { return uint8((int(a)*(255-part) + int(b)*part) / 255) }
	return color.RGBA{R: mix(from.R, to.R), G: mix(from.G, to.G), B: mix(from.B, to.B), A: 255}
}
