package bound

import (
	"context"
	"errors"
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model"
	"qpbf/core/internal/run"
)

// Minimum is the prover as a sub-solver: on one thread, without a heuristic, and
// within b, on which it spends its work. It repeats exactly unless b has a deadline.
// It reads only p's question and its labeling, which may be infeasible or nil, and changes nothing.
//
// x is no worse than p's labeling, and is feasible if any that it met was. No
// feasible labeling is below bound, which is -Inf if none is known and +Inf if p is
// proven infeasible. proven says that x is a minimum. Of a problem that is not valid it proves nothing.
func Minimum(p *core.Problem, b *budget.Budget, seed uint64) (x core.Labeling, bound float64, proven, infeasible bool) {
	q := model.Question(p)
	q.Labeling = slices.Clone(p.Labeling)
	err := run.Method(context.Background(), q, "prove", core.Settings{Seed: seed, Threads: 1}, func(r *run.Run) (core.Stop, error) {
		r.Budget = b
		b.Spend(setupWork * size(q))
		free, err := r.Free()
		if err != nil {
			return "", err
		}
		r.Construct(free)
		// With one node at a time, each starts from all that the earlier ones found, and has all the work that is left.
		_, stop, err := fullStrategy(1).prove(r, Options{})
		return stop, err
	})
	switch {
	case err != nil:
		return q.Labeling, math.Inf(-1), false, false
	case q.Infeasible:
		return q.Labeling, math.Inf(1), false, true
	}
	return q.Labeling, lowerBound(q), q.Optimal(), false
}

// Finish is the prover in the middle of another method, on what the reductions have left of its run's problem. It spends from b, and repeats as [Minimum] does.
func Finish(r *run.Run, b *budget.Budget) error {
	whole := r.Budget
	defer func() { r.Budget = whole }()
	r.Budget = b
	_, _, err := fullStrategy(1).prove(r, Options{})
	if errors.Is(err, budget.ErrSpent) {
		return nil
	}
	return err
}

// size counts a problem's variables and terms.
func size(p *core.Problem) int64 {
	terms := p.Function.N() + p.Function.M() + 2*len(p.Forbidden)
	for _, c := range p.Constraints {
		terms += len(c.Terms)
	}
	return int64(terms)
}
