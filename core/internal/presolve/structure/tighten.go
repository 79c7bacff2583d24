package structure

import (
	"math"

	"qpbf/core/internal/model/view"
)

// Tightening pays at a variable whose heaviest pair is worthwhile times what it can gain.
const worthwhile = 1.25

// Tighten lowers the penalty on each conflicting pair to the least that keeps
// the minimum: the most that one of its ends can gain by leaving the label that
// its indicator edge prefers. Single flips then trade one end for the other at
// no cost, where they faced a wall.
//
// The penalties are left higher by a share, margin. With a small one, a descent on
// the result turns any labeling into one that is as good in g as it was without
// a margin. Where little would change, the result is g.
func Tighten(g *view.Graph, margin float64, stopped func() bool) *view.Graph {
	profile := g.Profile(stopped)
	if profile == nil {
		return g
	}
	nodes := profile.Nodes
	gain := func(u int) float64 { return max(0, nodes[u].Load-math.Abs(nodes[u].Indicator)) }
	walled, indicators := 0, make([]float64, g.N())
	for u := range nodes {
		walled += bit(nodes[u].Degree > 4 && 2*nodes[u].Heaviest() > worthwhile*gain(u) && 2*math.Abs(nodes[u].Indicator) > nodes[u].Load)
		indicators[u] = nodes[u].Indicator
	}
	if 2*walled < g.N() {
		return g
	}
	lowered := 0
	tight := g.Reweighted(indicators, func(u int, v int32, capacity float64) float64 {
		own, other := math.Copysign(1, nodes[u].Indicator), math.Copysign(1, nodes[v].Indicator)
		spare := -capacity*own*other - float64(min(gain(u), gain(int(v)))*(1+margin)/2) - float64(margin*margin*math.Abs(capacity))
		if spare <= 0 {
			return capacity
		}
		lowered++
		indicators[u] -= float64(own * spare)
		indicators[v] -= float64(other * spare)
		return capacity + float64(own*other*spare)
	}, stopped)
	if tight == nil || 2*lowered < g.M() {
		return g
	}
	return tight
}
