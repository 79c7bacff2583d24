package structure

import (
	"math"
	"slices"

	"qpbf/core/internal/model"
	"qpbf/core/internal/model/view"
)

const (
	// So many rows are looked at, each by its heaviestPairs and by a sample of sampledWeights.
	sampledRows, heaviestPairs, sampledWeights = 32, 6, 24
	// At most so many triangles are tried at a row, for a group and for a gadget.
	groupTriangles, gadgetTriangles = 24, 512
)

// suspect looks at a few rows for the marks that penalties leave.
func suspect(g *view.Graph, stopped func() bool) bool {
	profile := g.Profile(stopped)
	if profile == nil {
		return false
	}
	var marked, conflicts, seen int
	for k := range min(sampledRows, g.N()) {
		// A row has only the pairs with later variables, so early ones show more.
		u := k + (g.N()-min(sampledRows, g.N()))*k*k/(sampledRows*sampledRows)
		s := sampledRow{graph: g, nodes: profile.Nodes, u: int32(u)}
		s.others, s.weights = g.Row(u)
		s.top = heaviest(s.weights, heaviestPairs)
		if len(s.top) == 0 {
			continue
		}
		seen++
		if s.inSquare() || s.inGroup(s.top[0]) || s.inGroup(s.commonest()) || s.inGadget() {
			marked++
		}
		if s.inConflict() {
			conflicts++
		}
	}
	return marked >= 2 || 4*conflicts > seen
}

type sampledRow struct {
	graph   *view.Graph
	nodes   []view.Node
	u       int32
	others  []int32
	weights []float64
	// top has the places of the heaviest pairs.
	top []int
}

func (s sampledRow) coupling(k int) float64 { return s.graph.Coupling(s.weights[k]) }

// closing is the coupling of two neighbours, with the sign that a square would make positive.
func (s sampledRow) closing(j, k int) float64 {
	others, weights := s.graph.Row(int(s.others[min(j, k)]))
	at, found := slices.BinarySearch(others, s.others[max(j, k)])
	if !found {
		return 0
	}
	return s.graph.Coupling(weights[at]) * math.Copysign(1, s.weights[j]) * math.Copysign(1, s.weights[k])
}

// inSquare reports whether the couplings among the heaviest neighbours are products of one factor for each.
func (s sampledRow) inSquare() bool {
	var ratios []float64
	largest := math.Abs(s.coupling(s.top[0]))
	for i, j := range s.top {
		for _, k := range s.top[:i] {
			ratios = append(ratios, s.closing(j, k)/math.Abs(s.coupling(j))/math.Abs(s.coupling(k)/largest))
		}
	}
	if len(ratios) < 10 {
		return false
	}
	agreeing := 0
	for _, typical := range ratios {
		count := 0
		for _, ratio := range ratios {
			count += bit(typical > 0 && near(ratio, typical, 0.05))
		}
		agreeing = max(agreeing, count)
	}
	// Weights of one size agree by chance more often.
	varied := largest > 1.9*math.Abs(s.coupling(s.top[len(s.top)-1]))
	return agreeing >= 13 || varied && agreeing >= 6
}

// commonest is the place of a heavy weight that an eighth of the row has, or -1.
// Under a weak penalty, a group's pairs are not the heaviest.
func (s sampledRow) commonest() int {
	stride, least := 1+len(s.weights)/sampledWeights, math.Abs(s.weights[s.top[0]])/8
	best, most := -1, max(2, len(s.weights)/stride/8)
	for j := 0; j < len(s.weights); j += stride {
		size, count := math.Abs(s.weights[j]), 0
		for k := j; k < len(s.weights) && size >= least; k += stride {
			count += bit(math.Abs(s.weights[k]) == size)
		}
		if count > most {
			best, most = j, count
		}
	}
	return best
}

// inGroup reports whether pairs like the given one close triangles of their own weight, against a strong indicator edge.
func (s sampledRow) inGroup(first int) bool {
	if first < 0 {
		return false
	}
	size := math.Abs(s.coupling(first))
	if !s.repelled(first, size/8) {
		return false
	}
	var tried, closed int
	for k := 0; k < len(s.others) && tried < groupTriangles; k++ {
		if k != first && near(math.Abs(s.coupling(k)), size, 0.2) {
			tried++
			if near(s.closing(first, k), math.Abs(s.coupling(k)), 0.1) {
				closed++
			}
		}
	}
	return closed > 0 && 5*closed >= tried
}

// repelled reports whether a pair costs most when both ends go against their indicator edges, of at least the given size.
func (s sampledRow) repelled(k int, least float64) bool {
	own, other := s.nodes[s.u].Indicator, s.nodes[s.others[k]].Indicator
	return min(math.Abs(own), math.Abs(other)) >= least && model.Negative(own)^model.Negative(other) == model.Negative(s.coupling(k))
}

// inGadget reports whether the heaviest pair is one of the two that hold a product's variable.
func (s sampledRow) inGadget() bool {
	first := s.top[0]
	size := math.Abs(s.coupling(first))
	held := func(u int32) bool {
		node := &s.nodes[u]
		return near(2*node.Heaviest(), size, 0.2) && node.Load > 0.8*size && node.Load < 2*size && near(2*math.Abs(node.Indicator), size, 0.5)
	}
	ownHeld, otherHeld := held(s.u), held(s.others[first])
	for k := 0; k < min(len(s.others), gadgetTriangles) && (ownHeld || otherHeld); k++ {
		side := math.Abs(s.coupling(k))
		if k == first || side < size/4 {
			continue
		}
		closing := s.closing(first, k)
		if ownHeld && near(side, size, 0.2) && near(closing, size/2, 0.4) || otherHeld && near(closing, size, 0.2) && near(side, size/2, 0.4) {
			return true
		}
	}
	return false
}

// inConflict reports whether the heaviest pair forbids a combination, and towers over the lightest.
func (s sampledRow) inConflict() bool {
	first := s.top[0]
	size := math.Abs(s.weights[first])
	return s.repelled(first, math.Abs(s.coupling(first))/4) && math.Abs(s.nodes[s.u].Indicator) > 0.6*s.nodes[s.u].Load &&
		slices.ContainsFunc(s.weights, func(w float64) bool { return conflictGap*math.Abs(w) < size }) &&
		!slices.ContainsFunc(s.weights, func(w float64) bool { return conflictGap*math.Abs(w) > size && 2*math.Abs(w) < size })
}
