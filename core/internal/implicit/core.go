package implicit

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/base/lists"
	"qpbf/core/internal/base/parallel"
	"qpbf/core/internal/base/random"
)

const (
	// A core has from so many cells to twice that. It gets so many walks, each with so much work for each cell.
	coreCells, coreWalks, walkWork = 500, 4, 5e4
	// A cell whose label is at odds with its reduced cost counts as so many times nearer to the core.
	oddsFactor = float32(16)
	// The reduced costs bias the walks, in the mean by about biasShare of the weight of a square. A row's penalty is penaltyShare of that weight.
	biasShare, penaltyShare = 0.2, 0.1
)

// core solves for the cells of least reduced cost in the relaxation. Near its minimum, a labeling's
// excess is the reduced costs of the cells that differ, plus the squares of how far the sums have moved.
func (s *search) core(_ int64, b *budget.Budget) error {
	reduced := s.relaxation.ReducedCosts()
	ranked := make([]lists.Ranked, 0, s.N())
	for cell := range s.Variables(s.First, s.End) {
		if _, cost := s.Cheaper(cell, 0); cost > math.MaxFloat32 {
			continue
		}
		rank := max(reduced[cell], -reduced[cell]) * (0.5 + s.rng.Float32())
		if reduced[cell] > 0 && s.X[cell] > 0 || reduced[cell] < 0 && int(s.X[cell]) < s.Labels-1 {
			rank /= oddsFactor
		}
		ranked = append(ranked, lists.Ranked{Item: int32(cell), Rank: rank})
	}
	s.budget.Spend(20 * int64(s.N()))
	if p := s.newSubproblem(lists.Lowest(ranked, coreCells+s.rng.IntN(coreCells))); p != nil {
		p.solveByTwoFlips(reduced, b)
	}
	return nil
}

// solveByTwoFlips has the binding constraints in an augmented Lagrangian, and takes only labelings that meet all.
// A walk is hot beside the reduced costs, so they are exaggerated to keep it near the relaxation's minimum.
func (p *subproblem) solveByTwoFlips(reduced []float32, b *budget.Budget) {
	var weight, doubt float64
	for _, cell := range p.cells {
		weight, doubt = weight+math.Abs(float64(p.Diagonal[cell])), doubt+math.Abs(float64(reduced[cell]))
	}
	rows, numbers := p.rows()
	for k, row := range rows {
		p.augment(row, numbers[k], penaltyShare*weight/float64(len(p.cells)))
	}
	allowed := func(x core.Labeling) bool {
		return !slices.ContainsFunc(rows, func(row core.Constraint) bool { return row.Excess(x) != 0 })
	}
	seed, work := p.rng.Uint64(), walkWork*int64(len(p.cells))
	found, energies := make([]core.Labeling, coreWalks), slices.Repeat([]float32{math.MaxFloat32}, coreWalks)
	parallel.For(p.Threads, coreWalks, b.Stopped, func(_, walk int) {
		effort := &budget.Effort{Budget: budget.Until(b.Stopped).Allowing(work), Rand: random.New(seed, uint64(walk))}
		factor, bias := min(biasShare*(0.5+effort.Rand.Float64())*weight/(doubt+1e-30), 1e4), make([]float32, len(p.cells))
		for k, cell := range p.cells {
			bias[k] = float32(factor) * p.by[k] * reduced[cell]
		}
		found[walk], energies[walk] = p.Walk(bias, allowed, effort)
	})
	p.budget.Spend(coreWalks * work)
	p.follow(found[slices.Index(energies, slices.Min(energies))])
}

// augment adds row i's multiplier times its sum, and a penalty on the squared distance from the side at which it binds.
func (p *subproblem) augment(row core.Constraint, i int, penalty float64) {
	multiplier, unit, side := float64(p.Multipliers[i]), p.Rows.Units[i], row.Upper
	if multiplier < 0 {
		side = row.Lower
	}
	if math.IsInf(side, 0) || multiplier == 0 && row.Lower < row.Upper {
		return
	}
	weights := make([]float32, len(p.Linear))
	for _, t := range row.Terms {
		weights[t.Variable] += float32(t.Weight / unit)
	}
	for k := 0; k < len(p.cells) && !p.budget.Poll(); k++ {
		if a := float64(weights[k]); a != 0 {
			kernel.Accumulate(p.Row(k), 1, weights, []kernel.Tap{{Weight: float32(2 * penalty * a)}})
			p.Row(k)[k], p.Linear[k] = 0, p.Linear[k]+float32(a*(multiplier+float64(penalty*(a-2*side/unit))))
			p.budget.Spend(int64(len(weights) / 4))
		}
	}
}
