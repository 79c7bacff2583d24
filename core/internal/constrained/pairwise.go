package constrained

import (
	"slices"

	"qpbf/core"
	"qpbf/core/internal/presolve/reduce"
)

// Pairwise restates a problem with forbidden combinations in place of its
// constraints, which lets the reductions and the fastest moves work on it. It is
// nil unless each row has at most two variables, the rows outnumber the
// objective's pairs, and some labeling meets them all.
func Pairwise(p *core.Problem) *core.Problem {
	if len(p.Constraints) < 4*p.Function.M() {
		return nil
	}
	q := &core.Problem{Function: p.Function, Evidence: p.Evidence, Forbidden: slices.Clone(p.Forbidden), Fixed: p.Fixed, Merged: p.Merged}
	for _, c := range p.Constraints {
		if len(c.Terms) == 0 || len(c.Terms) > 2 {
			return nil
		}
		q.Forbidden = append(q.Forbidden, forbiddenBy(c)...)
	}
	if _, err := reduce.Substitute(q); err != nil {
		return nil
	}
	return q
}

func forbiddenBy(c core.Constraint) (forbidden []core.Combination) {
	u, v := c.Terms[0].Variable, c.Terms[len(c.Terms)-1].Variable
	c.Terms = slices.Clone(c.Terms)
	for k := range c.Terms {
		c.Terms[k].Variable = k
	}
	for _, x := range []core.Labeling{{0, 0}, {0, 1}, {1, 0}, {1, 1}} {
		if (u != v || x[0] == x[1]) && c.Excess(x) != 0 {
			forbidden = append(forbidden, core.Combination{{Variable: u, Value: x[0]}, {Variable: v, Value: x[1]}})
		}
	}
	return forbidden
}
