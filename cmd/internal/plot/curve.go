package plot

import (
	"slices"

	gonum "gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

func addCurves(p *gonum.Plot, runs []Run, key legend) {
	for _, own := range partition(runs, byPipeline) {
		p.Add(curve{meanCurve(own), styleOf(slices.Index(key.names, own[0].pipeline))})
	}
	p.X.Label.Text = "time (s)"
	timeAxis(&p.X)
}

// meanCurve is the runs' mean energy at each tick at which it changes. It starts
// once every run has an energy, since a mean over only the quick ones could rise.
// It ends with the slowest run; the others keep their final energies until then.
func meanCurve(runs []Run) plotter.XYs {
	first, last := 0, 0
	for _, r := range runs {
		first, last = max(first, r.steps[0].tick), max(last, r.steps[len(r.steps)-1].tick, tickAt(r.seconds))
	}
	sums := make([]float64, last+1)
	for _, r := range runs {
		now := r.steps
		for tick := first; tick <= last; tick++ {
			for len(now) > 1 && now[1].tick <= tick {
				now = now[1:]
			}
			sums[tick] += now[0].energy
		}
	}
	var points plotter.XYs
	for tick := first; tick <= last; tick++ {
		if tick == first || tick == last || sums[tick] != sums[tick-1] {
			points = append(points, plotter.XY{X: secondsAt(tick), Y: sums[tick] / float64(len(runs))})
		}
	}
	return points
}

// A curve is drawn in steps, with a marker at its end and a hairline from there
// on, so that final energies can be compared.
type curve struct {
	plotter.XYs
	style
}

func (v curve) DataRange() (xmin, xmax, ymin, ymax float64) { return plotter.XYRange(v) }

func (v curve) Plot(c draw.Canvas, p *gonum.Plot) {
	x, y := p.Transforms(&c)
	path := []vg.Point{{X: x(v.XYs[0].X), Y: y(v.XYs[0].Y)}}
	for _, point := range v.XYs[1:] {
		path = append(path, vg.Point{X: x(point.X), Y: path[len(path)-1].Y}, vg.Point{X: x(point.X), Y: y(point.Y)})
	}
	end := path[len(path)-1]
	c.StrokeLine2(draw.LineStyle{Color: v.line.Color, Width: 0.4}, end.X, end.Y, c.Max.X, end.Y)
	c.StrokeLines(v.line, path)
	c.DrawGlyph(v.marker, end)
}
