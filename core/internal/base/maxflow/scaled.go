package maxflow

import (
	"math"

	"qpbf/core"
	"qpbf/core/internal/model/view"
)

// A Scaled is a function in integers. At every x,
// the function's exact value is within Error·Unit of
//
//	constant + Unit·(Σ Linear[u]·x[u] + Σ Capacity(w)·[x[u] ≠ x[v]])
//
// where w runs over the weights in the function's own rows. At each variable,
// the sizes of Linear and of all capacities add up to less than [Limit].
type Scaled struct {
	Graph  *view.Graph
	Linear []int64
	// Degrees counts each variable's pairs.
	Degrees []int32
	// Unit is a power of two.
	Unit float64
	// Error is 0 when nothing was rounded.
	Error int64

	toCapacity float64
}

// Scale converts g without copying its pairs. Multiplying the function by a
// power of two changes only Unit. It returns nil if it was stopped.
func Scale(g *view.Graph, stopped func() bool) *Scaled { return ScaleBelow(g, Limit, stopped) }

// ScaleBelow is [Scale] with a lower limit, which is a power of two. That leaves room for further linear terms.
func ScaleBelow(g *view.Graph, limit float64, stopped func() bool) *Scaled {
	profile := g.Profile(stopped)
	indicators, lost := g.Indicators(stopped)
	if stopped() {
		return nil
	}
	s := &Scaled{Graph: g, Linear: make([]int64, g.N()), Degrees: make([]int32, g.N()), Unit: aboveHeaviest(profile) / limit}
	s.toCapacity = g.Capacity(1) / s.Unit
	if lost > 0 {
		s.Error = int64(lost/s.Unit) + 1
	}
	for u, indicator := range indicators {
		s.Linear[u], s.Degrees[u] = s.round(indicator.High)+s.round(indicator.Low), profile.Nodes[u].Degree
	}
	s.countRoundedPairs(stopped)
	if stopped() {
		return nil
	}
	return s
}

// Capacity is the signed capacity of a pair that has weight w in the function's rows.
func (s *Scaled) Capacity(w float64) int64 { return int64(w * s.toCapacity) }

// aboveHeaviest is a power of two that no variable's terms add up to.
func aboveHeaviest(profile *view.Profile) float64 {
	var largest float64
	for _, node := range profile.Nodes {
		if size := math.Abs(node.Indicator) + node.Load; size > largest {
			largest = size
		}
	}
	// The factor covers the rounding of the sums. The floor on the exponent
	// keeps half a unit, and its inverse, within the normal floats.
	_, exponent := math.Frexp(largest * (1 + 1e-6))
	return math.Ldexp(1, max(exponent, -950))
}

// round cuts a weight towards zero, so that no sum of sizes grows.
func (s *Scaled) round(w float64) int64 {
	if w == 0 {
		return 0
	}
	units := int64(w / s.Unit)
	if float64(units)*s.Unit != w {
		s.Error++
	}
	return units
}

func (s *Scaled) countRoundedPairs(stopped func() bool) {
	if _, _, grain := s.Graph.PairSizes(); math.Abs(grain*s.toCapacity) >= 1 {
		return
	}
	for u := range s.Graph.Variables(stopped) {
		_, weights := s.Graph.Row(u)
		for _, w := range weights {
			if c := s.Capacity(w); c == 0 || float64(c) != w*s.toCapacity {
				s.Error++
			}
		}
	}
}

// Submodular resets g to the edges that are positive once the variables marked
// in flips are flipped, and leaves the terminals 0. If it is stopped, g is of no use.
func (s *Scaled) Submodular(g *Graph, flips core.Labeling, stopped func() bool) {
	degrees := make([]int32, len(s.Linear))
	for u := range s.Graph.Variables(stopped) {
		others, weights := s.Graph.Row(u)
		for k, v := range others {
			positive := 1 ^ int32(math.Float64bits(weights[k]*s.toCapacity)>>63) ^ int32(flips[u]^flips[v])
			degrees[u] += positive
			degrees[v] += positive
		}
	}
	if stopped() {
		return
	}
	g.Reset(degrees)
	for u := range s.Graph.Variables(stopped) {
		others, weights := s.Graph.Row(u)
		for k, v := range others {
			if c := s.Capacity(weights[k]) * (1 - 2*int64(flips[u]^flips[v])); c > 0 {
				g.AddEdge(int32(u), v, c)
			}
		}
	}
}
