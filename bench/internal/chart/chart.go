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
	p, grid := plot.New(), plotter.NewGrid()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text, p.Legend.Top = title, x, y, true
	p.Legend.Padding, p.Legend.YOffs = 3, -24
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{Y: 0xe0}, color.Gray{Y: 0xe0}
	p.Add(grid)
	return &Chart{Plot: p}
}

// Curve adds a line and its entry in the legend.
func (c *Chart) Curve(name string, points plotter.XYs, dashed bool) error {
	line, err := plotter.NewLine(points)
	if err != nil {
		return err
	}
	line.Color, line.Width = palette[c.curves%len(palette)], vg.Points(1.6)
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
	canvas := vgimg.NewWith(vgimg.UseWH(vg.Length(4.5+3*float64(len(charts)))*vg.Inch, 4.2*vg.Inch), vgimg.UseDPI(128))
	for i, c := range charts {
		c.Draw(draw.Crop(draw.Tiles{Rows: 1, Cols: len(charts)}.At(draw.New(canvas), i, 0), margin, -margin, margin, -margin))
	}
	var image bytes.Buffer
	if _, err := (vgimg.PngCanvas{Canvas: canvas}).WriteTo(&image); err != nil {
		return err
	}
	return os.WriteFile(file, image.Bytes(), 0o666)
}
