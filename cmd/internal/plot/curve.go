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

// meanCurve is the runs' mean energy at each tick at which it changes. It is
// always over all runs, since a mean over only the quick ones could rise. It
// starts once most have an energy, and counts the rest as a random guess, so that
// one late run cannot hide the early part. It ends with the slowest run.
func meanCurve(runs []Run) plotter.XYs {
	starts, last := make([]int, len(runs)), 0
	for k, r := range runs {
		starts[k], last = r.steps[0].tick, max(last, r.steps[len(r.steps)-1].tick, tickAt(r.seconds))
	}
	slices.Sort(starts)
	first, sums := starts[len(starts)/2], make([]float64, last+1)
	for _, r := range runs {
		now := slices.Concat([]step{{energy: max(r.chance, r.steps[0].energy)}}, r.steps)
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
