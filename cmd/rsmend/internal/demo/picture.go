package demo

import (
	"image"
	"image/draw"
	"image/png"
	"io"

	"golang.org/x/image/font"
	"golang.org/x/image/font/basicfont"
	"golang.org/x/image/math/fixed"
)

// The layout of the picture, in pixels.
const (
	panelSide       = 288
	margin          = 8
	captionHeight   = 20
	captionBaseline = 14 // below the panel
)

// A panel shows the first panelSide² bytes of some data, one byte to a pixel.
type panel struct {
	caption string
	data    []byte
}

// WritePicture writes a PNG of the subject as it was, as it was damaged, and as it was decoded.
func (t *Trial) WritePicture(w io.Writer) error {
	damaged, err := t.code.AppendData(nil, t.damaged)
	if err != nil {
		return err
	}
	decoded, err := t.code.AppendData(nil, t.decoded)
	if err != nil {
		return err
	}
	size := t.subject.Size() // without the padding
	panels := []panel{{"original", t.subject.data}, {"damaged", damaged[:size]}, {"repaired", decoded[:size]}}

	width := margin + len(panels)*(panelSide+margin)
	height := margin + panelSide + captionHeight
	img := image.NewPaletted(image.Rect(0, 0, width, height), t.subject.palette)
	draw.Draw(img, img.Rect, image.White, image.Point{}, draw.Src)
	for i, p := range panels {
		p.draw(img, margin+i*(panelSide+margin))
	}
	encoder := png.Encoder{CompressionLevel: png.BestCompression}
	return encoder.Encode(w, img)
}

func (p panel) draw(img *image.Paletted, left int) {
	shown := p.data[:min(len(p.data), panelSide*panelSide)]
	for i, b := range shown {
		img.SetColorIndex(left+i%panelSide, margin+i/panelSide, b)
	}
	pen := font.Drawer{Dst: img, Src: image.Black, Face: basicfont.Face7x13}
	indent := (panelSide - pen.MeasureString(p.caption).Round()) / 2
	pen.Dot = fixed.P(left+indent, margin+panelSide+captionBaseline)
	pen.DrawString(p.caption)
}
