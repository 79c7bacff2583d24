// Package implicit is the default solver for a model on a grid whose pairs are too many to list.
//
// It keeps one labeling, and improves it by turns of some moves: a continuous relaxation that is
// rounded, annealing of single steps and of swaps, the paper's bound and cut, and searches on the
// listed pairs of the few variables that are most in doubt. Memory is linear in the model.
// Without squares and constraints, Gaussian kernels go to package meanfield instead.
package implicit

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/implicit/meanfield"
	"qpbf/core/internal/implicit/sparse"
	"qpbf/core/internal/run"
	"qpbf/core/internal/solve"
	"qpbf/internal/stated"
)

// The default work is leastWork, and more for each variable and for each entry of a matrix.
const leastWork, workPerVariable, workPerEntry = 1e8, 1500, 800

// Solve improves the labeling of the run's model, or finds one. effort multiplies the work. 0 means 1, or no cap under a time limit.
func Solve(r *run.Run, m *stated.GridModel, effort float64) (core.Stop, error) {
	if plainlyInfeasible(m) {
		r.ProveInfeasible()
	}
	if m.Sparse() {
		return sparse.Solve(r, m, effort)
	}
	if len(m.Gaussians.Weights) > 0 && m.Squares.Kernel == nil && len(m.Squares.Targets)+len(m.Rows) == 0 {
		return meanfield.Solve(r, m, effort)
	}
	work := solve.Scaled(leastWork+workPerVariable*int64(m.N())+workPerEntry*int64(len(m.Squares.Entries)), effort)
	if r.Timed() && effort == 0 && !r.Problem.Infeasible {
		work = math.MaxInt64
	}
	s, err := newSearch(r, m)
	if err != nil {
		return "", err
	}
	return s.minimise(work)
}

// plainlyInfeasible reports whether some variable may have no label, or some constraint is out of reach.
func plainlyInfeasible(m *stated.GridModel) bool {
	if m.Unaries.Costs.Summary().Infinite || m.Neighbours.EdgeTables.Summary().Infinite || slices.Contains(m.Neighbours.Table, math.Inf(1)) {
		for costs := range slices.Chunk(m.OwnCosts(true), m.Labels) {
			if slices.Min(costs) > math.MaxFloat64 {
				return true
			}
		}
	}
	return slices.ContainsFunc(m.Rows, func(row core.Constraint) bool {
		var least, most float64
		for _, t := range row.Terms {
			least, most = least+min(0, t.Weight), most+max(0, t.Weight)
		}
		top := float64(m.Labels - 1)
		slack := float64(top * (row.Tolerance() + float64(0x1p-52*float64(len(row.Terms)+4)*(most-least))))
		return float64(least*top)-slack > row.Upper || float64(most*top)+slack < row.Lower
	})
}
