package programs

import (
	"qpbf/core/internal/model/program"
)

// An objective with up to so many terms is bounded from below by a row, in the search for ties.
const fewCosts = 8

// fixes reports whether a certificate, which may be nil, can narrow the model's domains.
func (t *task) fixes(c *program.Certificate) bool {
	return c != nil && t.best.feasible && t.model.Relaxed == t.model.Program
}

// openVariables counts those that the certificate leaves more than one value within the cutoff.
func (t *task) openVariables(whole *scope, c *program.Certificate) (open int) {
	if !t.fixes(c) {
		return whole.N()
	}
	for u, d := range whole.Domains {
		if c.Least() <= t.cutoff() && !program.Fixed(c.Within(int32(u), d, t.cutoff())) {
			open++
		}
	}
	t.Spend(int64(5 * whole.N()))
	return open
}

// provable is a program that has the model's optimum if that is within the cutoff. It is nil if it is not.
func (t *task) provable(whole *scope, c *program.Certificate) *program.Reduction {
	switch {
	case t.model.Relaxed != t.model.Program:
		return reduce(t.model.Relaxed, t.Task)
	case !t.fixes(c):
		return whole.Reduction
	case c.Least() > t.cutoff():
		return nil
	}
	domains := program.NewPropagator(whole.Program, t.Budget)
	for u, d := range whole.Domains {
		domains.Narrow(int32(u), c.Within(int32(u), d, t.cutoff()))
	}
	return whole.Then(domains.Reduce())
}

// conclude gives the task what the tree has proven, and reports whether it has nothing left to do.
// Where the objective was rounded, a finished tree only shows how low that goes, and a search for ties follows.
func (r *tree) conclude(t *task) (ended bool) {
	if r.Done() && !t.best.feasible {
		t.Infeasible = true
		return true
	}
	scale, least := &t.model.Scale, min(r.Bound(), t.cutoff()+1)
	if t.Bound = scale.Bound(least); !r.Done() {
		return false
	}
	t.Proven = scale.Exact() || r.ties
	if _, known := scale.Doubt(); t.Proven || !known {
		return true
	}
	p := t.model.Relaxed
	if costs := p.CostRow(); len(costs) <= fewCosts {
		p = p.Extended()
		p.AddRow(costs, program.AtLeast(least-p.Constant))
		p.Index()
	}
	r.ties = true
	r.plant(reduce(p, t.Task), t)
	return false
}
