package bound

import (
	"math"

	"qpbf/core/internal/bound/cycles"
	"qpbf/core/internal/bound/semidefinite"
	"qpbf/core/internal/bound/tree"
	"qpbf/core/internal/model/signed"
)

// A relaxation is a row of the list: what the chooser knows about one way to bound.
type relaxation struct {
	name string
	// start is a relaxation that knows nothing yet of its model.
	start func() tree.Relaxation
	// applies reports whether it is worth a try, and fits into memory.
	applies func(m *profile, stopped func() bool) bool
	// firstWork is what its first try may cost, given the most that another has spent. That try also ends after a share of the root's time.
	firstWork   func(m *profile, spent int64) int64
	shareOfTime float64
	// knowsRows is set if it is made for the model's rows, so that a small gap promises a small tree in spite of them.
	knowsRows bool
	// forecast guesses what its root will cost, and what share it will leave of the gap that single edges
	// leave. An earlier relaxation that does better gets a head start of that much work. It may be nil.
	forecast func(m *profile) (work int64, gapLeft float64)
}

// relaxations are in the order of what a node costs. The first must take any model, since it is used where no other applies.
var relaxations = []relaxation{
	{
		name:        "cycle",
		start:       func() tree.Relaxation { return new(cycles.Relaxation) },
		applies:     func(m *profile, _ func() bool) bool { return m.degree < 48 || len(m.Rows) > 0 },
		firstWork:   func(m *profile, _ int64) int64 { return 1e7 + 2000*int64(len(m.Graph.Edges)) },
		shareOfTime: 0.5,
	},
	{
		name:        "semidefinite",
		start:       func() tree.Relaxation { return new(semidefinite.Relaxation) },
		applies:     func(m *profile, stopped func() bool) bool { return semidefinite.Fits(m.Model, stopped) },
		firstWork:   func(_ *profile, spent int64) int64 { return max(1e9, spent) },
		shareOfTime: 1,
		// This is how it does on random graphs, without cliques.
		forecast: func(m *profile) (int64, float64) {
			n := int64(m.Graph.N)
			return 3000 * n * min(n, 1<<20), 0.55 / math.Sqrt(m.degree)
		},
	},
}

// A profile is a part's model, with the measures by which the list judges it.
type profile struct {
	tree.Model
	degree float64
}

func profileOf(m tree.Model) *profile { return &profile{m, effectiveDegree(m.Graph)} }

// effectiveDegree is the mean number of edges at a node that matter, given their weights.
func effectiveDegree(g *signed.Graph) float64 {
	sums, squares := make([]float64, g.N), make([]float64, g.N)
	for _, e := range g.Edges {
		size := e.Weight.Abs().Float()
		for _, u := range [2]int32{e.U, e.V} {
			sums[u], squares[u] = sums[u]+size, squares[u]+float64(size*size)
		}
	}
	mean := 0.0
	for u, sum := range sums {
		mean += max(1, sum*sum/(squares[u]+1)) / float64(g.N)
	}
	return mean
}
