// Package reduce is the paper's graph simplification: it turns a problem into a
// function of the variables that are still free, and the rows that can still bind.
// Each reduction works beside the rows, by leaving their variables alone.
//
// A reduction is a value. To try an assumption, reduce a copy of the problem
// that has it as evidence; to undo it, drop the result.
package reduce

import (
	"fmt"
	"math"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/view"
	"qpbf/internal/exact"
)

// A Reduction is what is left of a problem to solve. It never changes the
// problem, and does not see later changes to it.
type Reduction struct {
	// Map leads back from the free variables to a feasible labeling: if forbidden combinations are broken, it repairs them.
	*model.Map
	// Graph is over the free variables, and nil until [Reduction.Build]. Forbidden
	// combinations are in it as penalties so large that each of its minima is feasible.
	Graph *view.Graph
	// Slack bounds the rounding in Graph, apart from its constant. A claim
	// about its minima carries over to the problem if Slack is 0, or if it holds
	// with a margin of more than twice Slack.
	Slack float64
	// Rows are in the free variables. InRows marks those that stand in any, and is nil without rows.
	Rows   []core.Constraint
	InRows []bool
	// Covered counts the marked variables.
	Covered int

	// problem is a copy of the question, and of the fixings that were substituted.
	problem *core.Problem
	// constantError is the exact constant less Graph's, rounded down.
	constantError float64
	// feasible is a labeling that breaks no forbidden combination, if there are any.
	feasible core.Labeling
	follows  *implications
	// roundedRows is set if a row may differ from the problem's at the edge of its tolerance.
	roundedRows bool
	// penalised has the forbidden combinations that are no rows, and penalties their weights once Graph is built.
	penalised []core.Combination
	penalties []float64
}

// Condition is [Substitute] and then [Reduction.Build].
func Condition(p *core.Problem, b *budget.Budget) (*Reduction, error) {
	r, err := Substitute(p)
	if err != nil {
		return nil, err
	}
	return r, r.Build(b)
}

// Whole is the reduction of a function without restrictions, which leaves it as it is.
func Whole(g *view.Graph) *Reduction {
	r, _ := Substitute(&core.Problem{Function: g.Function}) // Only forbidden combinations can fail.
	r.Graph = g
	return r
}

// Build sets Graph, in time linear in the problem's size, or returns [budget.ErrSpent].
func (r *Reduction) Build(b *budget.Budget) error {
	if r.Graph != nil {
		return nil
	}
	// Sorting and checking the terms cannot be stopped, and takes up to twice as long as collecting them.
	collecting := b.Share(1.0 / 3)
	builder := core.NewBuilder(r.N())
	r.penalties = r.sizePenalties(collecting.Stopped)
	constant := r.emit(builder, collecting.Stopped)
	if collecting.Stopped() {
		return budget.ErrSpent
	}
	builder.AddConstant(constant.Nearest())
	f, err := builder.Build()
	if err != nil {
		return err
	}
	constant.Add(-f.Constant())
	r.Graph, r.Slack, r.constantError = view.Of(f), builder.Rounding(), constant.Below()
	return nil
}

// Substitute numbers the variables that the problem's evidence, fixings and
// merges leave free, without a look at its pairs. With none of them, Graph is
// set already. It fails if the evidence and forbidden combinations leave no labeling.
func Substitute(given *core.Problem) (*Reduction, error) {
	p := new(*given)
	if p.Function.N() > model.MostVariables {
		return nil, fmt.Errorf("%d variables are more than the %d that can be solved", p.Function.N(), model.MostVariables)
	}
	r := &Reduction{Map: &model.Map{}, problem: p}
	implied, err := r.satisfy()
	if err != nil {
		return nil, err
	}
	r.Literals = model.SubstitutionOf(p, implied...)
	r.Origins = r.Literals.Renumber()
	r.substituteRows()
	if r.N() == p.Function.N() && len(r.penalised) == 0 {
		r.Graph = view.Of(p.Function)
	}
	return r, nil
}

// emit sends the conditioned function's terms to out and returns its constant.
func (r *Reduction) emit(out model.Sink, stopped func() bool) *exact.Sum {
	e := model.Emitter{Out: out}
	e.Function(r.problem.Function, r.Literals, stopped)
	for k, c := range r.penalised {
		if k%pollEvery == 0 && stopped() {
			break
		}
		e.Product(r.holds(c[0]), r.holds(c[1]), r.penalties[k])
	}
	return &e.Constant
}

// holds is the literal that is 1 when a does.
func (r *Reduction) holds(a core.Assignment) model.Literal { return r.Literals.Of(model.Holding(a)) }

// Bound turns a lower bound on the exact values of Graph into one on the
// problem's energies.
func (r *Reduction) Bound(bound float64) float64 {
	if math.IsInf(bound, 0) {
		return bound
	}
	var sum exact.Sum
	sum.Add(bound)
	return r.ExactBound(sum)
}

// ExactBound is Bound for a bound that has not been rounded.
func (r *Reduction) ExactBound(bound exact.Sum) float64 {
	if r.Graph.Function == r.problem.Function {
		// Energies are rounded to nearest too, and rounding keeps order.
		return bound.Nearest()
	}
	bound.Add(r.constantError)
	bound.Add(-r.Slack)
	return bound.Below()
}
