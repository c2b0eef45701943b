// Package chart gives the manual's charts one look.
package chart

import (
	"bytes"
	"image/color"
	"os"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

// The palette of Okabe and Ito, which colour-blind readers can tell apart.
var palette = []color.RGBA{
	{0xd5, 0x5e, 0x00, 0xff}, {0xe6, 0x9f, 0x00, 0xff}, {0x00, 0x9e, 0x73, 0xff}, {0x00, 0x72, 0xb2, 0xff},
	{0x00, 0x00, 0x00, 0xff}, {0xcc, 0x79, 0xa7, 0xff}, {0x56, 0xb4, 0xe9, 0xff},
}

// A Chart is a plot of some curves.
type Chart struct {
	*plot.Plot
	curves int
}

// New returns an empty chart with a grid.
func New(title, x, y string) *Chart {
	plot.DefaultFont = font.Font{Typeface: "Liberation", Variant: "Sans"}
	p := plot.New()
	p.Title.Text = title
	p.X.Label.Text = x
	p.Y.Label.Text = y
	p.Legend.Top = true
	p.Legend.Padding = 3
	p.Legend.YOffs = -24

	grid := plotter.NewGrid()
	grid.Vertical.Color = color.Gray{Y: 0xe0}
	grid.Horizontal.Color = color.Gray{Y: 0xe0}
	p.Add(grid)
	return &Chart{Plot: p}
}

// LogY gives the vertical axis a logarithmic scale, between two values.
func (c *Chart) LogY(low, high float64, ticks plot.Ticker) {
	c.Y.Scale = plot.LogScale{}
	c.Y.Min, c.Y.Max = low, high
	c.Y.Tick.Marker = ticks
}

// Curve adds a line and its entry in the legend.
func (c *Chart) Curve(name string, points plotter.XYs, dashed bool) error {
	line, err := plotter.NewLine(points)
	if err != nil {
		return err
	}
	line.Color = palette[c.curves%len(palette)]
	line.Width = vg.Points(1.6)
	if dashed {
		line.Dashes = []vg.Length{5, 3}
	}
	c.curves++
	c.Add(line)
	c.Legend.Add(name, line)
	return nil
}

// Write saves charts side by side as a PNG image, which looks the same whatever fonts the
// reader has.
func Write(file string, charts ...*Chart) error {
	const margin = 10
	width := vg.Length(4.5+3*float64(len(charts))) * vg.Inch
	canvas := vgimg.NewWith(vgimg.UseWH(width, 4.2*vg.Inch), vgimg.UseDPI(128))
	panels := draw.Tiles{Rows: 1, Cols: len(charts)}
	for i, c := range charts {
		panel := panels.At(draw.New(canvas), i, 0)
		c.Draw(draw.Crop(panel, margin, -margin, margin, -margin))
	}
	var image bytes.Buffer
	if _, err := (vgimg.PngCanvas{Canvas: canvas}).WriteTo(&image); err != nil {
		return err
	}
	return os.WriteFile(file, image.Bytes(), 0o666)
}
