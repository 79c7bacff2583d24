package convex

import (
	"math"

	"qpbf/core/internal/model/view"
	"qpbf/core/internal/presolve/structure"
)

const (
	// In a smooth function the likeness has smoothCosine, and a typical variable's heaviest pair is leastGrading times its mean one.
	smoothCosine, leastGrading = 0.75, 2
	// Recovered rows are mistaken, or soft, if they leave so much [unexplained].
	leastMistaken, leastSoft = 0.55, 0.05
)

// Smooth reports whether the weights fall off gradually from a variable's heaviest pairs, as under a blur. Conflicting pairs have about one weight.
func Smooth(g *view.Graph, stopped func() bool) bool {
	if !large(g) || sampleLikeness(g).cosine < smoothCosine {
		return false
	}
	profile := g.Profile(stopped)
	return profile != nil && leastGrading <= typical(g.N(), func(u int) float64 {
		node := &profile.Nodes[u]
		return node.Heaviest() * float64(node.Degree) / max(node.Load, math.SmallestNonzeroFloat64)
	})
}

// Mistaken reports whether recovered rows are only the heaviest pairs of a smooth function, whose equal weights pass for cliques.
func Mistaken(g *view.Graph, s *structure.Structure, stopped func() bool) bool {
	return len(s.Rows) > 0 && len(s.Gadgets) == 0 && Smooth(g, stopped) && unexplained(g, s, stopped) >= leastMistaken
}

// soft reports whether the structure is one row that is not far above the rest, as the mean of A's entries is in ‖Ax-b‖².
func soft(g *view.Graph, s *structure.Structure, stopped func() bool) bool {
	return len(s.Rows) == 1 && len(s.Gadgets)+len(s.Hinges) == 0 && unexplained(g, s, stopped) >= leastSoft
}

// unexplained is the heaviest pair that the objective has at a typical variable of the rows, over that in the whole function.
func unexplained(g *view.Graph, s *structure.Structure, stopped func() bool) float64 {
	profile := g.Profile(stopped)
	if profile == nil {
		return 0
	}
	var variables []int
	for _, row := range s.Rows {
		for _, t := range row.Terms {
			variables = append(variables, t.Variable)
		}
	}
	return typical(len(variables), func(k int) float64 {
		_, couplings := s.Objective.Row(int32(variables[k]))
		if len(couplings) == 0 {
			return 0
		}
		// A coupling is twice a capacity.
		return math.Abs(couplings[heaviest(couplings)]) / profile.Nodes[variables[k]].Heaviest() / 2
	})
}
