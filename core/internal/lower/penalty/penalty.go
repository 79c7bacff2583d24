// Package penalty turns constraints into penalties that provably keep the optimum.
//
// Each row is restated in integers and simplified into pieces. A piece
// Lower ≤ s ≤ Upper adds its weight times
//
//	d²          with d = s - Lower,         if it is an equation
//	d·(d-1)/2   with d = s - Lower - slack, if it is not.
//
// The second is 0 for both d = 0 and d = 1, so the slack need only take every
// other value. That saves a bit on every row, and at-most-one rows need none. With
// the best slack, both are 0 where the piece holds, and rise by at least 1 with
// every step away from it.
package penalty

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"
	"strconv"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model"
	"qpbf/internal/exact"
)

const (
	// longestGuided is the most terms of a row that [Guide] makes a penalty of.
	longestGuided = 16
	// A function with more than mostGuidedPairs gets none, since its copy cannot be stopped and would overrun a time limit.
	mostGuidedPairs = 1 << 19
)

// A Model is a problem's restrictions as pieces, with their slack variables.
type Model struct {
	problem *core.Problem
	pieces  []piece
	// n counts the slack variables too.
	n int
}

// A piece is an exact row that some labelings meet, and some do not.
type piece struct {
	model.IntegerRow
	// number is the constraint's. Forbidden combinations and evidence follow those.
	number int
	// slack has the terms that are added to the row's own.
	slack []model.Term
}

func (c *piece) width() int64 { return c.Possible.Upper - c.Possible.Lower }

func (c *piece) allTerms() []model.Term { return slices.Concat(c.Terms, c.slack) }

var errInfeasible = errors.New("no labeling is feasible, so there is no optimum to keep")

// ModelOf takes a valid, refreshed problem. It leaves fixings and merges aside,
// so that every record of one question gets the same variables.
func ModelOf(p *core.Problem) (*Model, error) {
	m := &Model{n: p.Function.N(), problem: new(*p)}
	m.problem.Fixed, m.problem.Merged = nil, nil
	for number, r := range model.SubstitutionOf(m.problem).Rows(m.problem) {
		switch {
		case r.Possible.Empty():
			return nil, fmt.Errorf("%s cannot be met: %w", m.describe(number), errInfeasible)
		case !r.Exact():
			return nil, fmt.Errorf("%s has no exact penalty, since its weights are not modest integer multiples of one unit: round them to fewer digits", m.describe(number))
		}
		m.add(number, simplified(r)...)
	}
	for _, a := range p.Evidence {
		a.Value ^= 1
		m.add(len(p.Constraints)+len(p.Forbidden), model.Integer(model.Forbidding(core.Combination{a, a})))
	}
	return m, nil
}

func (m *Model) add(number int, rows ...model.IntegerRow) {
	for _, r := range rows {
		c := piece{IntegerRow: r, number: number}
		for left, step := c.width()-1, int64(2); left > 0; left, step = left-step, 2*step {
			c.slack = append(c.slack, model.Term{Variable: m.n, Weight: -min(step, left)})
			m.n++
		}
		m.pieces = append(m.pieces, c)
	}
}

func (m *Model) describe(number int) string {
	switch p := m.problem; {
	case number < len(p.Constraints):
		return "constraint " + cmp.Or(p.Constraints[number].Name, strconv.Itoa(number))
	case number < len(p.Constraints)+len(p.Forbidden):
		return "forbidden combination " + strconv.Itoa(number-len(p.Constraints))
	}
	return "the evidence"
}

// Slack yields, for each slack variable in order, its constraint's number and its place among that one's.
func (m *Model) Slack() iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		for _, c := range m.pieces {
			for bit := range c.slack {
				if !yield(c.number, bit) {
					return
				}
			}
		}
	}
}

// Function is the problem's function plus the penalties. rounding bounds how far
// it is from their exact sum at any labeling.
func (m *Model) Function(maxPairs int) (f *core.Function, rounding float64, err error) {
	if err := m.checkPairs(maxPairs); err != nil {
		return nil, 0, err
	}
	o := objectiveOf(m.problem.Function)
	costs, err := m.repairCosts(o)
	if err != nil {
		return nil, 0, err
	}
	weights, rounding, err := m.weigh(costs, o)
	if err != nil {
		return nil, 0, err
	}
	b := core.NewBuilder(m.n)
	terms := model.Emitter{Out: b}
	terms.Function(m.problem.Function, model.Identity(o.N()), budget.Never)
	constant := &terms.Constant
	for k := range m.pieces {
		m.pieces[k].expand(weights[k], b, constant)
	}
	b.AddConstant(constant.Nearest())
	if f, err = b.Build(); err != nil {
		return nil, 0, fmt.Errorf("with the penalties, %w", err)
	}
	constant.Add(-f.Constant())
	return f, rounding + math.Abs(constant.Nearest()), nil
}

func (m *Model) checkPairs(limit int) error {
	total, most, longest := float64(m.problem.Function.M()), 0.0, 0
	for _, c := range m.pieces {
		length := float64(len(c.Terms) + len(c.slack))
		pairs := length * (length - 1) / 2
		if total += pairs; pairs > most {
			most, longest = pairs, c.number
		}
	}
	if most > 0 && total > float64(limit) {
		return fmt.Errorf("the penalty of %s takes %.0f pairs, and the whole function %.0f, which is more than the limit of %d", m.describe(longest), most, total, limit)
	}
	return nil
}

// expand adds the piece's penalty. [Model.weigh] has made sure that its integers fit a float64.
func (c *piece) expand(weight float64, b *core.Builder, constant *exact.Sum) {
	// The penalty is d·(d-odd)/divisor.
	lower, odd, divisor := c.Possible.Lower, int64(0), int64(1)
	if c.width() > 0 {
		odd, divisor = 1, 2
	}
	weighed := func(count int64) float64 { return float64(weight * float64(count/divisor)) }
	// The constant may be far larger than any coefficient, so what its product loses is added too.
	side, next := float64(weight*float64(lower))/float64(divisor), float64(lower+odd)
	product := float64(side * next)
	constant.Add(product)
	constant.Add(math.FMA(side, next, -product))
	terms := c.allTerms()
	for k, t := range terms {
		b.AddLinear(t.Variable, weighed(t.Weight*(t.Weight-2*lower-odd)))
		for _, other := range terms[k+1:] {
			b.AddProduct(t.Variable, other.Variable, weighed(2*t.Weight*other.Weight))
		}
	}
}

// Guide is a function for a search that knows no rows: f, with penalties for the rows that are short
// and need no slack. It proves nothing. rest has the other rows.
func Guide(f *core.Function, rows []core.Constraint) (_ *core.Function, rest []core.Constraint) {
	if f.M() > mostGuidedPairs {
		return f, rows
	}
	short := &core.Problem{Function: f}
	for _, c := range rows {
		if r := model.Integer(c); len(c.Terms) <= longestGuided && r.Exact() && r.Possible.Upper-r.Possible.Lower <= 1 {
			short.Constraints = append(short.Constraints, c)
		} else {
			rest = append(rest, c)
		}
	}
	if m, err := ModelOf(short); err == nil && len(m.pieces) > 0 && m.n == f.N() {
		if guide, _, err := m.Function(math.MaxInt); err == nil {
			return guide, rest
		}
	}
	return f, rows
}
