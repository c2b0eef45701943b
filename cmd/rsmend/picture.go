package main

import (
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"io"
	"math"
	"math/cmplx"

	"golang.org/x/image/font"
	"golang.org/x/image/font/basicfont"
	"golang.org/x/image/math/fixed"
)

// A panel shows the first panelSide² bytes of some data, one byte a pixel.
const panelSide = 288

// A subject is the data that the demo damages, and a way to show it.
type subject struct {
	name    string
	data    []byte
	palette color.Palette // a colour for every byte, from dark at 0 to light at 255
}

func fileSubject(name string, data []byte) subject {
	return subject{name, data, gradient(color.RGBA{0, 0, 0, 255}, color.RGBA{255, 255, 255, 255})}
}

// drawSubject draws a Julia set, in which a pixel's shade is the time that the
// orbit z ← z² + c takes to escape from it.
func drawSubject() subject {
	const c, reach, steps = -0.4 + 0.6i, 1.15, 85
	data := make([]byte, panelSide*panelSide)
	for i := range data {
		z := complex(float64(i%panelSide), float64(i/panelSide))/panelSide*2*reach - complex(reach, reach)
		n := 0
		for ; n < steps && cmplx.Abs(z) < 2; n++ {
			z = z*z + c
		}
		data[i] = byte(255 * math.Sqrt(float64(n)/steps))
	}
	return subject{"a drawing", data, gradient(
		color.RGBA{4, 8, 32, 255}, color.RGBA{16, 48, 112, 255}, color.RGBA{32, 160, 176, 255},
		color.RGBA{250, 190, 70, 255}, color.RGBA{255, 255, 255, 255})}
}

// gradient returns 256 colours that pass evenly through the stops.
func gradient(stops ...color.RGBA) color.Palette {
	palette := make(color.Palette, 256)
	for i := range palette {
		at := i * (len(stops) - 1)
		from, to, part := stops[at/255], stops[min(at/255+1, len(stops)-1)], at%255
		mix := func(a, b uint8) uint8 { return uint8((int(a)*(255-part) + int(b)*part) / 255) }
		palette[i] = color.RGBA{mix(from.R, to.R), mix(from.G, to.G), mix(from.B, to.B), 255}
	}
	return palette
}

// writeTriptych writes a PNG of the subject beside two other states of its data.
func (s subject) writeTriptych(w io.Writer, damaged, decoded []byte) error {
	const margin, caption = 8, 20
	panels := []struct {
		title string
		data  []byte
	}{{"original", s.data}, {"damaged", damaged}, {"repaired", decoded}}

	img := image.NewPaletted(image.Rect(0, 0, len(panels)*(panelSide+margin)+margin, margin+panelSide+caption), s.palette)
	draw.Draw(img, img.Rect, image.White, image.Point{}, draw.Src)
	for i, panel := range panels {
		left := margin + i*(panelSide+margin)
		for j, b := range panel.data[:min(len(panel.data), panelSide*panelSide)] {
			img.SetColorIndex(left+j%panelSide, margin+j/panelSide, b)
		}
		pen := font.Drawer{Dst: img, Src: image.Black, Face: basicfont.Face7x13}
		pen.Dot = fixed.P(left+(panelSide-pen.MeasureString(panel.title).Round())/2, margin+panelSide+caption-6)
		pen.DrawString(panel.title)
	}
	return (&png.Encoder{CompressionLevel: png.BestCompression}).Encode(w, img)
}
