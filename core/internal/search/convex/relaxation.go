package convex

import (
	"math"

	"qpbf/core"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/search"
	"qpbf/core/internal/search/annealing"
)

const (
	// Linear terms below this share of the pairs' weight may be only rounding.
	leastGuidance = 1e-6
	// A first run has stepsForStiffness times the root of the stiffness, up to mostStiffness.
	stepsForStiffness, mostStiffness = 25, 1000
	// The rounded labeling is annealed from this share of the family's temperature.
	finishingTemperature, stepsForEachSweep = 0.7, 2
	// Later runs grow with the root of the family's work, counted in growthPasses over the function.
	growthPasses = 10
)

var lengthJitter = annealing.Range{Low: 0.5, High: 1.5}

// guided reports whether linear terms pull at the spins. Without them, the minimum of a convex relaxation is the middle.
func guided(g *view.Graph, stopped func() bool) bool {
	profile := g.Profile(stopped)
	if profile == nil {
		return false
	}
	var indicators, loads float64
	for _, node := range profile.Nodes {
		indicators, loads = indicators+math.Abs(node.Indicator), loads+node.Load
	}
	return indicators > leastGuidance*loads
}

// relaxation rounds the end of a descent through the inside of the cube, and finishes it by cold annealing.
func (f *Family) relaxation() search.Move {
	return f.move("relaxation", func(t *task) search.Job { return search.Job{Run: t.relax} })
}

func (t *task) relax() {
	steps := stepsForStiffness * math.Sqrt(min(mostStiffness, t.spectrum.stiffness()))
	if t.done > 0 {
		passes := float64(t.done) / float64(t.Part.Graph.N()+t.Part.Graph.M())
		steps *= math.Sqrt(1+passes/growthPasses) * lengthJitter.Draw(t.Rand)
	} else {
		// A convex x'Qx is least at 0, in a valley so flat that a descent may not get there.
		t.Propose(make(core.Labeling, t.Part.Graph.N()))
	}
	w := newWalker(t.matrix, t.partners, descendRelaxation(t.matrix, t.spectrum, int(steps), &t.Effort), &t.Effort)
	w.descend()
	// A narrow valley may not survive even this warmth.
	x, bottom := w.labeling(), w.rise
	if w.cool(finishingTemperature*t.warmer*t.temperature, int(steps)/stepsForEachSweep); w.rise < bottom {
		x = w.labeling()
	}
	t.offer(x)
}
