package reduce

import (
	"math"

	"qpbf/core/internal/model"
)

// Dominant merges the ends of each edge that outweighs all the others at one of
// them, since every minimum satisfies it. Single flips could not move such a
// pair. It looks only at variables with too many edges to be eliminated, and
// costs nothing beyond the graph's profile where none has such an edge.
func (r *Reduction) Dominant(stopped func() bool) *Ties {
	g, ties := r.Graph, NewTies(r.N())
	profile := g.Profile(stopped)
	if profile == nil {
		return ties
	}
	// dominant has the size of each variable's dominant edge, if it has one.
	var dominant []float64
	for u, node := range profile.Nodes {
		// The factor covers the rounding of the profile's sums.
		if node.Degree < hubDegree || r.inRows(int32(u)) || 2*node.Heaviest() <= (node.Load+math.Abs(node.Indicator))*(1+1e-6)+2*r.Slack {
			continue
		}
		if dominant == nil {
			dominant = make([]float64, g.N())
		}
		dominant[u] = node.Heaviest()
	}
	if dominant == nil {
		return ties
	}
	for u := range g.Variables(stopped) {
		others, weights := g.Row(u)
		for k, v := range others {
			if c := g.Capacity(weights[k]); c != 0 && (math.Abs(c) == dominant[u] || math.Abs(c) == dominant[v]) {
				ties.Merge(model.LiteralOf(int32(u), 0), model.LiteralOf(v, model.Bit(c < 0)))
			}
		}
	}
	return ties
}
