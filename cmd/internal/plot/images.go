package plot

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"qpbf/cmd/internal/picture"
)

const (
	imageSide   = 128
	captionLine = 13
)

// imagePage has a captioned panel for each run. Where every problem has the same
// few runs, each problem gets a row.
func (f *Figure) imagePage() page {
	const mostColumns = 8
	problems := partition(f.runs, byProblem)
	runs, columns := slices.Concat(problems...), len(problems[0])
	ragged := slices.ContainsFunc(problems, func(own []Run) bool { return len(own) != columns })
	if ragged || columns == 1 || columns > mostColumns || len(runs) <= 5 {
		rows := (len(runs) + 5) / 6
		columns = (len(runs) + rows - 1) / rows
	}
	named := len(partition(runs, func(r Run) string { return r.name })) > 1
	letters := lettering(10, draw.XCenter, draw.YTop)
	captions := make([][]string, len(runs))
	var width, tallest vg.Length = imageSide, 0
	for k, r := range runs {
		captions[k] = r.caption(named)
		for _, line := range captions[k] {
			width = max(width, letters.Width(line))
		}
		tallest = max(tallest, pixelSide(r.image)*vg.Length(r.image.Rect.Dy()))
	}
	// Whole points keep the pixels' edges sharp.
	cell := vg.Point{X: 2*ceil(width/2) + margin, Y: ceil(tallest) + captionLine*vg.Length(len(captions[0])) + 4 + margin}
	rows := (len(runs) + columns - 1) / columns
	return page{vg.Length(columns)*cell.X - margin, vg.Length(rows)*cell.Y - margin, func(c draw.Canvas) {
		for k, r := range runs {
			top := vg.Point{X: c.Min.X + (vg.Length(k%columns)+0.5)*cell.X - margin/2, Y: c.Max.Y - vg.Length(k/columns)*cell.Y}
			drawPixels(c, r.image, top)
			for line, words := range captions[k] {
				c.FillText(letters, vg.Point{X: top.X, Y: top.Y - tallest - 4 - captionLine*vg.Length(line)}, words)
			}
		}
	}}
}

func ceil(l vg.Length) vg.Length { return vg.Length(math.Ceil(float64(l))) }

func (r Run) caption(named bool) []string {
	const longest = 44
	result := "energy " + minus(fmt.Sprintf("%.7g", r.energy))
	if r.seconds > 0 {
		result += ", " + roundedTo(r.seconds, int(math.Floor(math.Log10(r.seconds)))-1) + " s"
	}
	if named {
		return []string{printable(r.name, longest), printable(r.pipeline, longest), result}
	}
	return []string{printable(r.pipeline, longest), result}
}

func pixelSide(img *image.Gray) vg.Length {
	return imageSide / vg.Length(max(img.Rect.Dx(), img.Rect.Dy()))
}

// drawPixels hangs img from the middle of its top edge. Runs of ink are drawn as
// rectangles, since viewers would blur an embedded image.
func drawPixels(c draw.Canvas, img *image.Gray, top vg.Point) {
	width, height, side := img.Rect.Dx(), img.Rect.Dy(), pixelSide(img)
	corner := func(x, y int) vg.Point {
		return vg.Point{X: top.X + side*(vg.Length(x)-vg.Length(width)/2), Y: top.Y - side*vg.Length(y)}
	}
	var ink vg.Path
	labels := picture.Labeling(img)
	for y := range height {
		for x := 0; x < width; x++ {
			from := x
			for x < width && labels[y*width+x] == 1 {
				x++
			}
			if x > from {
				ink = append(ink, vg.Rectangle{Min: corner(from, y+1), Max: corner(x, y)}.Path()...)
			}
		}
	}
	c.SetColor(color.Black)
	c.Fill(ink)
	c.SetLineStyle(draw.LineStyle{Color: color.Gray{Y: 0xa0}, Width: 0.5})
	c.Stroke(vg.Rectangle{Min: corner(0, height), Max: corner(width, 0)}.Path())
}
