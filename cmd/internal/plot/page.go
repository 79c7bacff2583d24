package plot

import (
	"bytes"
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

const (
	margin      = 12
	dotsPerInch = 144
)

// A page is a figure's content, laid out for its size in points.
type page struct {
	width, height vg.Length
	draw          func(draw.Canvas)
}

func (p page) render(title string, png bool) ([]byte, error) {
	heading := lettering(13, draw.XCenter, draw.YTop)
	var headroom vg.Length
	if title = printable(title, 160); title != "" {
		headroom = 24
	}
	width, height := max(p.width, heading.Width(title))+2*margin, p.height+headroom+2*margin
	var file vg.CanvasWriterTo = vgsvg.New(width, height)
	if png {
		file = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(dotsPerInch))}
	}
	c := draw.New(file)
	c.SetColor(color.White)
	c.Fill(c.Path())
	c.FillText(heading, vg.Point{X: width / 2, Y: height - margin}, title)
	side := (width - p.width) / 2
	p.draw(draw.Crop(c, side, -side, margin, -margin-headroom))

	var out bytes.Buffer
	if _, err := file.WriteTo(&out); err != nil || png {
		return out.Bytes(), err
	}
	// Few systems have the font that the text was measured in, but these have its widths.
	const named = `style="font-family:Liberation Sans`
	return bytes.ReplaceAll(out.Bytes(), []byte(named), []byte(named+",Arial,Helvetica,sans-serif")), nil
}
