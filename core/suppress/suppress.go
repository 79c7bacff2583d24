// Package suppress is the supermodular suppression of Feng, Jia and Liu's ESSP
// paper: it flips variables so that little of the function is supermodular.
//
// If some flipping makes the free part of the function submodular, a signed
// two-colouring finds it in nearly linear time. Otherwise the paper's greedy
// search runs until at most half of the weight at each free variable is
// supermodular. Each of its passes is linear in n + m, and it takes 12 bytes a pair.
package suppress

import (
	"context"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/presolve/flipping"
	"qpbf/core/internal/presolve/reduce"
	"qpbf/core/internal/run"
)

// Options are the settings of [Solve].
type Options struct {
	core.Settings
}

// Solve sets p.Flips. The function and the labeling stay as they are.
func Solve(ctx context.Context, p *core.Problem, o Options) error {
	return run.Method(ctx, p, "suppress", o.Settings, func(r *run.Run) (core.Stop, error) {
		p := r.Problem
		free, err := reduce.Condition(p, r.Budget)
		if err != nil {
			return "", err
		}
		flips := free.Literals.Expand(flipping.Flips(free.Graph, r.Stopped))
		if r.Stopped() && p.Flips != nil {
			return core.StopDone, nil // Unfinished flips must not replace finished ones.
		}
		for _, a := range slices.Concat(p.Evidence, p.Fixed) {
			flips[a.Variable] = 0
		}
		if o.Log != nil && !r.Stopped() {
			r.Logf("Sr went from %.4g to %.4g", p.Function.Hardness(p.Flips).Supermodular, p.Function.Hardness(flips).Supermodular)
		}
		p.Flips = flips
		return core.StopDone, nil
	})
}
