package program

import (
	"iter"
	"slices"

	"qpbf/core"
	"qpbf/format/internal/foreign"
	"qpbf/internal/stated"
)

const holdsProgram = foreign.HoldsMinimum | foreign.HoldsMaximum | foreign.HoldsNames | foreign.HoldsEvidence | foreign.HoldsForbidden

// A draft is what lp, mps and qplib write: the bits of a lowered problem, or else a model in its author's variables.
type draft struct {
	// Problem has the objective but for its squares. In its constraints, the variable N()+k is the k-th of pairs.
	*core.Problem
	pairs   [][2]int
	squares []foreign.Term
	// generals are the variables that are not simply binary.
	generals []general
}

type general struct {
	variable     int
	lower, upper float64
	continuous   bool
}

// draftOf takes a problem that is lowered, or that [stated.NeedsAlgebra].
func draftOf(out foreign.Output, p *core.Problem) (*draft, error) {
	d := &draft{Problem: p}
	for _, a := range p.Evidence {
		d.generals = append(d.generals, general{a.Variable, float64(a.Value), float64(a.Value), false})
	}
	if p.Function == nil {
		u := unscaling{draft: d, model: stated.AlgebraicOf(p), given: p}
		if err := u.restate(); err != nil {
			return nil, err
		}
		if u.rounded {
			out.Warnf("gets rounded numbers, which may change the optimum")
		}
	}
	out.WarnOfLosses(d.Problem, holdsProgram)
	return d, nil
}

// quadratic yields the objective's squares and pairs.
func (d *draft) quadratic(f *core.Function) iter.Seq[foreign.Term] {
	return func(yield func(foreign.Term) bool) {
		if !slices.ContainsFunc(d.squares, func(t foreign.Term) bool { return !yield(t) }) {
			foreign.Pairs(f)(yield)
		}
	}
}

// split parts the terms of a row. Each of the pairs has U at most V.
func (d *draft) split(row core.Constraint) (linear core.Constraint, pairs []foreign.Term) {
	if linear = row; d.pairs == nil {
		return linear, nil
	}
	linear.Terms = nil
	for _, t := range row.Terms {
		if k := t.Variable - d.Function.N(); k >= 0 {
			pairs = append(pairs, foreign.Term{U: d.pairs[k][0], V: d.pairs[k][1], W: t.Weight})
		} else {
			linear.Terms = append(linear.Terms, t)
		}
	}
	return linear, pairs
}

// kinds has an entry for each variable, which is nil for a binary one.
func (d *draft) kinds() []*general {
	kinds := make([]*general, d.Function.N())
	for k, g := range d.generals {
		kinds[g.variable] = &d.generals[k]
	}
	return kinds
}
