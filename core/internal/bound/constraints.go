package bound

import (
	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/bound/tree"
	"qpbf/core/internal/exact/enumeration"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/signed"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/presolve/propagate"
	"qpbf/core/internal/presolve/reduce"
	"qpbf/internal/exact"
)

const (
	// A function is dense from densePairs for each variable.
	densePairs = 8
	// Forbidden combinations are few below one for each of so many variables, and are the problem itself from so many for each pair.
	variablesPerCombination, combinationsPerPair = 8, 4
)

// needsRows reports whether a question's restrictions must enter the bounds by multipliers. Forbidden combinations
// can be penalties instead, which lets the reductions work. But those do little for a dense function, and many penalties drown its weights.
func needsRows(q *core.Problem) bool {
	n, pairs, combinations := q.Function.N(), q.Function.M(), len(q.Forbidden)
	return len(q.Constraints) > 0 || pairs >= densePairs*n && variablesPerCombination*combinations >= n && combinations < combinationsPerPair*pairs
}

// underConstraints gives a problem with constraints one tree. It is nil if propagation alone shows that nothing is feasible.
func (p *prover) underConstraints() (*decomposition, error) {
	given := p.Problem
	e, err := reduce.Whole(view.Of(given.Function)).Exact(p.Stopped)
	if err != nil {
		return nil, err
	}
	c := &constraints{
		question: model.Question(given),
		base:     model.Identity(e.N()),
	}
	implied, infeasible := propagate.Implied(c.question, p.Budget)
	if !infeasible && p.Stopped() {
		return nil, budget.ErrSpent
	}
	g, base := e.Graph.Contract(c.ties(append(implied, given.Evidence...)))
	if infeasible || g == nil {
		p.ProveInfeasible()
		return nil, nil
	}
	c.base = base
	rows := c.rows(g.N, p.Stopped)
	if p.Stopped() {
		return nil, budget.ErrSpent
	}
	d := &decomposition{prover: p, exact: e, constraints: c}
	d.addAsOnePart(g, base, rows, c)
	if p.matching {
		p.relaxations = d.withMatchingDual(p.relaxations)
	}
	return d, nil
}

// constraints are the [tree.Restrictions] of a problem.
type constraints struct {
	question *core.Problem
	// base maps the reference, and then the problem's variables, to the tree's graph.
	base model.Substitution
	// numbers has the problem's number for each of the tree's rows.
	numbers []int
}

// rows are those that can bind, on the n nodes of the tree's graph. If it is stopped, some are missing.
func (c *constraints) rows(n int, stopped func() bool) (rows []tree.SpinRow) {
	sums, over := make([]int64, n), budget.Paced(stopped)
	for number, given := range model.Identity(c.question.Function.N()).Rows(c.question) {
		if over(100 * (2 + len(given.Terms))) {
			break
		}
		if given.Redundant() || given.Possible.Empty() {
			continue
		}
		row := tree.SpinForm(given, exact.Wide{})
		row.Terms = signed.MapTerms(c.base, make([]model.Term, 0, len(row.Terms)), row.Terms, sums)
		rows, c.numbers = append(rows, row), append(c.numbers, number)
	}
	return rows
}

func (c *constraints) ties(values []core.Assignment) (ties []signed.Tie) {
	for _, a := range values {
		ties = append(ties, signed.Tie{c.base[a.Variable+1], model.LiteralOf(0, a.Value)})
	}
	return ties
}

// under is the question with the variables of a contraction fixed and merged.
func (c *constraints) under(into model.Substitution) *core.Problem {
	q := *c.question
	q.Evidence = nil
	first := map[int32]int{}
	literals := c.base.Then(into)[1:]
	for u, l := range literals {
		leader, known := first[l.Variable()]
		switch {
		case l.Variable() == 0:
			q.Fixed = append(q.Fixed, core.Assignment{Variable: u, Value: l.Opposite()})
		case known:
			q.Merged = append(q.Merged, core.Merge{Variable: u, Into: leader, Opposite: l != literals[leader]})
		default:
			first[l.Variable()] = u
		}
	}
	return &q
}

func (c *constraints) Allows(y core.Labeling) bool {
	x := c.base.Expand(y)
	for u := range x {
		x[u] ^= y[0]
	}
	return model.ViolationOf(c.question, x[1:]).Broken == 0
}

func (c *constraints) Implied(into model.Substitution, b *budget.Budget) (ties []signed.Tie, feasible bool) {
	values, infeasible := propagate.Implied(c.under(into), b)
	return c.ties(values), !infeasible
}

func (c *constraints) Minimum(into model.Substitution, b *budget.Budget) (y core.Labeling, finished bool) {
	x, finished := enumeration.Minimum(c.under(into), b)
	if x == nil {
		return nil, finished
	}
	y = make(core.Labeling, len(into))
	for u, l := range c.base[1:] {
		y[l.Variable()] = x[u] ^ l.Opposite()
	}
	return y, finished
}
