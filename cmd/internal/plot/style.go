package plot

import (
	"image/color"
	"math"
	"strings"

	gonum "gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"qpbf/cmd/internal/cli"
)

// colours is Okabe and Ito's palette for colour-blind readers, less its yellow,
// which is faint on white.
var colours = []color.RGBA{
	{0x00, 0x72, 0xb2, 0xff}, {0xd5, 0x5e, 0x00, 0xff}, {0x00, 0x9e, 0x73, 0xff}, {0xcc, 0x79, 0xa7, 0xff},
	{0xe6, 0x9f, 0x00, 0xff}, {0x56, 0xb4, 0xe9, 0xff}, {0x00, 0x00, 0x00, 0xff},
}

var dashes = [][]vg.Length{nil, {6, 2}, {1.5, 1.5}, {6, 2, 1.5, 2}, {3, 2}, {10, 2}}

var markers = []draw.GlyphDrawer{
	draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, outline{corners: 4, turn: 0}, outline{corners: 3, turn: 0.5},
	outline{corners: 4, turn: 0.125}, outline{corners: 16}, outline{corners: 3},
}

// An outline is a hollow polygon, with a corner at the top before it is turned.
type outline struct {
	corners int
	turn    float64
}

func (o outline) DrawGlyph(c *draw.Canvas, s draw.GlyphStyle, at vg.Point) {
	var path vg.Path
	for k := range o.corners {
		sin, cos := math.Sincos(2 * math.Pi * (o.turn + float64(k)/float64(o.corners)))
		if corner := at.Add(vg.Point{X: vg.Length(sin), Y: vg.Length(cos)}.Scale(1.1 * s.Radius)); k == 0 {
			path.Move(corner)
		} else {
			path.Line(corner)
		}
	}
	path.Close()
	c.SetLineStyle(draw.LineStyle{Color: s.Color, Width: s.Radius / 2.7})
	c.Stroke(path)
}

// A style tells one pipeline from the others, in grey print too.
type style struct {
	line   draw.LineStyle
	marker draw.GlyphStyle
}

// styleOf repeats no two of colour, dash and marker together within maxPipelines.
func styleOf(place int) style {
	colour := colours[place%len(colours)]
	return style{
		draw.LineStyle{Color: colour, Width: 1.5, Dashes: dashes[place%len(dashes)]},
		draw.GlyphStyle{Color: colour, Radius: 3.2, Shape: markers[place%len(markers)]},
	}
}

// lettering is plain text, so that no name is read as markup.
func lettering(size vg.Length, x text.XAlignment, y text.YAlignment) text.Style {
	return text.Style{
		Color: color.Black, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
		XAlign: x, YAlign: y, Handler: text.Plain{Fonts: font.DefaultCache},
	}
}

// printable makes a name one line that XML allows, and cuts the middle out of a long one.
func printable(name string, longest int) string {
	letters := []rune(strings.NewReplacer("\ufffe", `\ufffe`, "\uffff", `\uffff`).Replace(cli.Printable(name)))
	if len(letters) <= longest {
		return string(letters)
	}
	return string(letters[:longest/2]) + "…" + string(letters[len(letters)-(longest-1)/2:])
}

func newPanel() *gonum.Plot {
	p := gonum.New()
	p.BackgroundColor = nil
	p.Title.TextStyle, p.Title.Padding = lettering(11, draw.XCenter, draw.YTop), 5
	for _, a := range []*gonum.Axis{&p.X, &p.Y} {
		a.Label.TextStyle.Font, a.Tick.Label.Font = sans(10), sans(9)
		a.Padding, a.Label.Padding, a.Tick.Length = 0, 4, 4
	}
	p.Add(gridLines{})
	return p
}

func sans(size vg.Length) font.Font { return lettering(size, 0, 0).Font }

// gridLines rules a panel at the labelled ticks.
type gridLines struct{}

func (gridLines) Plot(c draw.Canvas, p *gonum.Plot) {
	faint := draw.LineStyle{Color: color.Gray{Y: 0xe6}, Width: 0.5}
	x, y := p.Transforms(&c)
	for _, tick := range p.X.Tick.Marker.Ticks(p.X.Min, p.X.Max) {
		if !tick.IsMinor() {
			c.StrokeLine2(faint, x(tick.Value), c.Min.Y, x(tick.Value), c.Max.Y)
		}
	}
	for _, tick := range p.Y.Tick.Marker.Ticks(p.Y.Min, p.Y.Max) {
		if !tick.IsMinor() {
			c.StrokeLine2(faint, c.Min.X, y(tick.Value), c.Max.X, y(tick.Value))
		}
	}
}

// A legend names the pipelines. A name's place in it picks the style.
type legend struct {
	names []string
	lines bool
	note  string
}

const (
	legendRow   = 16
	sampleWidth = 34
	longestName = 64
)

func (l legend) size() vg.Point {
	widest := lettering(9, 0, 0).Width(l.note) - sampleWidth
	for _, name := range l.names {
		widest = max(widest, lettering(10, 0, 0).Width(printable(name, longestName)))
	}
	return vg.Point{X: 1.5*margin + sampleWidth + widest, Y: legendRow * vg.Length(len(l.names)+4)}
}

func (l legend) draw(c draw.Canvas) {
	left := c.Min.X + margin
	for place, name := range l.names {
		s, y := styleOf(place), c.Max.Y-legendRow*(vg.Length(place)+1.5)
		if l.lines {
			c.StrokeLine2(s.line, left, y, left+sampleWidth-6, y)
		}
		c.DrawGlyph(s.marker, vg.Point{X: left + sampleWidth - 4, Y: y})
		c.FillText(lettering(10, draw.XLeft, draw.YCenter), vg.Point{X: left + sampleWidth + margin/2, Y: y + 1}, printable(name, longestName))
	}
	c.FillText(lettering(9, draw.XLeft, draw.YTop), vg.Point{X: left, Y: c.Max.Y - legendRow*(vg.Length(len(l.names))+1.5)}, l.note)
}
