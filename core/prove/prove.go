// Package prove says how good a labeling is. It raises a lower bound, and
// improves the labeling, until the two meet.
//
// After the exact reductions it takes the problem apart, and chooses for each
// part. One of small size or treewidth is solved outright. The others get branch and
// bound, on a semidefinite relaxation or on cycle inequalities, whichever is the
// tighter at the root. Constraints enter both, whether stated or written as penalties.
//
// A model with integers, or a linear function under constraints, gets branch and cut on its linear relaxation.
// A model whose pairs are too many to list gets the bound of its continuous relaxation instead.
// Tables on one or two variables with more than two labels get that of TRW-S first, and if they are large, only that.
//
// Every bound holds under rounding, and a proof has no tolerance. The time for a
// proof can be exponential, so set Settings.Time or Options.Gap for a large problem.
package prove

import (
	"context"
	"fmt"
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/bound"
	"qpbf/core/internal/presolve"
	"qpbf/core/internal/run"
)

// Options are the settings of [Solve].
type Options struct {
	core.Settings
	// Gap ends the search once the bound is within so many percent of the energy.
	Gap float64
	// Memory is the bytes that the open subproblems of each part may hold. Past it the search goes depth first. 0 means 1 GiB.
	Memory int
	// Explain gives a problem that is proven infeasible a [core.Conflict].
	Explain bool
	// Report, if set, hears of each step forward.
	Report func(Progress)
}

// Progress is the state of a proof.
type Progress struct {
	// Energy is +Inf without a feasible labeling, and Bound is -Inf without a bound.
	Energy, Bound float64
	// Nodes counts the subproblems that were bounded.
	Nodes int64
}

// Gap is in percent of the energy, and so of the source's objective. It is +Inf where that has no meaning.
func (p Progress) Gap() float64 {
	if p.Energy == p.Bound {
		return 0
	}
	if gap := 100 * (p.Energy - p.Bound) / math.Abs(p.Energy); !math.IsNaN(gap) {
		return gap
	}
	return math.Inf(1)
}

// Solve works on p until its labeling is proven optimal, it is proven infeasible, or a limit is met.
// If p has several solutions, it then completes that list and proves it.
func Solve(ctx context.Context, p *core.Problem, o Options) error {
	if !(o.Gap >= 0) || math.IsInf(o.Gap, 1) || o.Memory < 0 {
		return fmt.Errorf("the gap %v or the memory %v is negative or not a number", o.Gap, o.Memory)
	}
	series, first := run.NewSeries(p, o.Settings), route
	if o.Explain {
		first = routeToVerdict
	}
	if err := first(ctx, p, o); err != nil {
		return err
	}
	for _, next := range o.sequels(p) {
		o.Settings = series.Left(1)
		if err := next(ctx, p, o); err != nil {
			return err
		}
		fold(p)
	}
	return nil
}

func solveListed(ctx context.Context, p *core.Problem, o Options) error {
	return run.Method(ctx, p, "prove", o.Settings, func(r *run.Run) (core.Stop, error) {
		p := r.Problem
		r.Stated().TraceBounds()
		heuristic := defaultSearch(ctx, r)
		free, err := r.Free()
		if err != nil {
			return "", err
		}
		if p.Labeling != nil && slices.ContainsFunc(p.Stages, func(s core.Stage) bool { return s.Name == "essp" }) {
			r.Offer(free.Nearest(p.Labeling))
		} else {
			r.Construct(free)
			heuristic.FirstEffort = firstEffort(free.N())
		}
		r.RaiseBound(presolve.TermwiseBound(p, r.Stopped))
		nodes, stop, err := bound.Prove(r, bound.Options{Gap: o.Gap, Memory: o.Memory, Heuristic: heuristic, Report: func(nodes int64) { o.report(r.Stated(), nodes) }})
		r.Note = progressOf(r.Stated(), nodes).summary()
		return stop, err
	})
}

func (o Options) report(r *run.Run, nodes int64) {
	if o.Report != nil {
		o.Report(progressOf(r, nodes))
	}
}

func progressOf(r *run.Run, nodes int64) Progress {
	now := Progress{r.Energy(), math.Inf(-1), nodes}
	if known := r.Problem.LowerBound; known != nil {
		now.Bound = *known
	}
	return now
}

func (p Progress) summary() string {
	if p.Nodes == 0 {
		return ""
	}
	nodes := fmt.Sprintf("%d nodes", p.Nodes)
	if p.Nodes == 1 {
		nodes = "1 node"
	}
	if gap := p.Gap(); gap > 0 && !math.IsInf(gap, 1) {
		// The figure is a promise, so it is rounded up.
		digits := math.Pow10(2 - int(math.Floor(math.Log10(gap))))
		return fmt.Sprintf("within %.3g%% after %s", math.Ceil(gap*digits)/digits, nodes)
	}
	return nodes
}
