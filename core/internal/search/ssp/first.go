package ssp

import (
	"math"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/maxflow"
	"qpbf/core/internal/model/view"
)

const (
	// MostRepulsion is the share of the pairs' weight that may be negative for a first cut to be a good start.
	MostRepulsion = 0.15
	// FirstWorkPerArc caps the flow of that cut, and FirstShare its part of a time limit.
	FirstWorkPerArc, FirstShare = 60, 0.6
)

// First is the step from a labeling of all zeros, with the mean of all orders' bounds, which simply leaves the negative
// edges out. Where those are light, no move gets as far as soon. It is nil where they are not, or if the flow was given up.
func First(g *view.Graph, threads int, b *budget.Budget) core.Labeling {
	profile := g.Profile(b.Stopped)
	if profile == nil || profile.Supermodular == 0 {
		return nil
	}
	var repulsion, load float64
	for u := range g.Variables(b.Stopped) {
		_, weights := g.Row(u)
		for _, w := range weights {
			repulsion += math.Abs(w) * float64(math.Float64bits(g.Capacity(w))>>63)
		}
		load += profile.Nodes[u].Load / 2
	}
	if math.Abs(g.Capacity(repulsion)) > MostRepulsion*load {
		return nil
	}
	scaled := maxflow.Scale(g, b.Stopped)
	if scaled == nil {
		return nil
	}
	net := scaled.Network(make(core.Labeling, g.N()), b.Stopped)
	if net == nil {
		return nil
	}
	x, _ := net.Minimum(scaled.Linear, FirstWorkPerArc*2*int64(g.M()), threads, b.Stopped)
	return x
}
