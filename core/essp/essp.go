// Package essp is the main solver. It minimises a problem of any kind, and is
// built for dense and nonsubmodular ones.
//
// With Options.Paper it is Algorithm 1 of Feng, Jia and Liu, "ESSP: An Efficient
// Approach to Minimizing Dense and Nonsubmodular Energy Functions". By default
// it first removes what can be solved exactly, and then mixes the paper's
// bound-and-cut step with annealing and recombination, by what pays.
//
// The energy never rises. A submodular function, or one that the reductions
// finish, comes back proven. By default, no single flip improves the result.
// Memory is linear in n + m.
package essp

import (
	"context"

	"qpbf/core"
	"qpbf/core/internal/reduce"
	"qpbf/core/internal/roof"
	"qpbf/core/internal/run"
)

// Options are the settings of [Solve].
type Options struct {
	core.Settings
	// Paper runs the published algorithm and nothing else.
	Paper bool
}

// Solve improves the labeling of p, or finds one. With Settings.Time it searches
// until the time is out, the target is met or the minimum is proven.
func Solve(ctx context.Context, p *core.Problem, o Options) error {
	name, minimize := "essp", reduceAndSearch
	if o.Paper {
		name, minimize = "essp --paper", algorithm1
	}
	return run.Method(ctx, p, name, o.Settings, func(r *run.Run) (core.Stop, error) {
		free, err := reduce.Free(r)
		if err != nil {
			return "", err
		}
		r.Offer(free.Expand(free.Start(r.Rand(0))))
		// With an empty supermodular part, one cut gives the optimum.
		if free, err = roof.Submodular(r, free); err != nil || r.Stopped() {
			return core.StopDone, err
		}
		return minimize(r, free)
	})
}
