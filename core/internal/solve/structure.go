package solve

import (
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model"
	"qpbf/core/internal/presolve"
	"qpbf/core/internal/presolve/reduce"
	"qpbf/core/internal/presolve/structure"
	"qpbf/core/internal/search"
	"qpbf/core/internal/search/convex"
)

// firmMargin keeps a lowered penalty just above what breaking it can gain.
const firmMargin = 0x1p-16

// statesStructure reports whether the problem has hidden variables or labels.
func statesStructure(p *core.Problem) bool {
	return len(p.Source.Hidden) > 0 || slices.ContainsFunc(p.Source.Encoding, core.Variable.OneHot)
}

// recoverStructure looks for penalties, also beside inequalities, which may have been added to a QUBO.
func (r *route) recoverStructure(free *reduce.Reduction) *structure.Structure {
	equation := func(c core.Constraint) bool { return c.Lower == c.Upper }
	if len(r.Problem.Source.Hidden) > 0 || slices.ContainsFunc(free.Rows, equation) || r.AnnealOnly && free.Rows == nil {
		return nil
	}
	stopped := r.Budget.Share(presolve.ShareOfTime).Stopped
	if free.Rows == nil {
		if walls := structure.RecoverWalls(free.Graph, stopped); walls != nil {
			return walls
		}
	}
	recovered := structure.Recover(free.Graph, stopped)
	if recovered != nil && convex.Mistaken(free.Graph, recovered, r.Stopped) {
		return nil
	}
	return recovered
}

// describe gives a part its structure, if it has any. free is nil unless the part is all of it. It is false if the run was stopped.
func (r *route) describe(part *search.Part, recovered *structure.Structure, free *reduce.Reduction) bool {
	stated := free != nil && statesStructure(r.Problem) && (!r.AnnealOnly || part.Rows != nil)
	if part.Structure = recovered; recovered == nil && (stated || part.Rows != nil) {
		if part.Structure = structure.Of(part.Graph, r.Stopped); part.Structure == nil {
			return false
		}
	}
	over := budget.Paced(r.Stopped)
	for _, c := range part.Rows {
		if over(30 * (4 + len(c.Terms))) {
			return false
		}
		part.Structure.Rows = append(part.Structure.Rows, model.RowOf(c))
	}
	if stated {
		addHidden(part.Structure, r.Problem, free)
		part.Labels = labels(r.Problem, free)
	}
	return true
}

// addHidden states the hidden variables in the free ones. One that is fixed or merged follows nothing.
func addHidden(s *structure.Structure, p *core.Problem, free *reduce.Reduction) {
	first := p.Function.N() - len(p.Source.Hidden)
	stands := make([]int, free.N())
	for _, l := range free.Literals {
		if !l.Fixed() {
			stands[l.Variable()]++
		}
	}
	for k, h := range p.Source.Hidden {
		switch output := free.Literals[first+k].Variable(); {
		case output == model.None || stands[output] > 1:
		case h.Weight < 0 || h.Weight > 0 && h.Least < len(h.Factors):
			// A term's own variable needs no rule: the labels that cost less are those that follow.
			s.Hinges = append(s.Hinges, output)
		default:
			s.Gadgets = append(s.Gadgets, gadget(h, output, free))
		}
	}
}

func gadget(h core.Hidden, output int32, free *reduce.Reduction) structure.Gadget {
	g := structure.Gadget{Output: model.LiteralOf(output, 0), Least: h.Least}
	for _, a := range h.Factors {
		if l := free.Literals.Of(model.Holding(a)); l.Fixed() {
			g.Least -= int(l.Opposite())
		} else {
			g.Inputs = append(g.Inputs, l)
		}
	}
	return g
}

// labels has the free variable of each label of each one-hot variable, or -1 where it has none of its own.
func labels(p *core.Problem, free *reduce.Reduction) (groups [][]int32) {
	for _, v := range p.Source.Encoding {
		if !v.OneHot() {
			continue
		}
		group := make([]int32, len(v.Bits))
		for label, bit := range v.Bits {
			if group[label] = free.Literals[bit.Variable].Variable(); group[label] >= 0 && int(free.Origins[group[label]]) != bit.Variable {
				group[label] = -1
			}
		}
		if slices.Max(group) >= 0 {
			groups = append(groups, group)
		}
	}
	return groups
}

// lowerPenalties brings the conflicting pairs of a part without structure down to the least that holds, and reports whether it had any.
func (r *route) lowerPenalties(part *search.Part) bool {
	// The solid regions under a blur pass for conflicts, and lowering them would spoil its convexity.
	if part.Structure != nil || convex.Smooth(part.Graph, r.Stopped) {
		return false
	}
	tight := structure.Tighten(part.Graph, 0, r.Stopped)
	if tight == part.Graph {
		return false
	}
	part.Graph, part.Firm = tight, structure.Tighten(part.Graph, firmMargin, r.Stopped)
	r.Logf("structure: conflicting pairs among %d variables, whose penalties are lowered to the least that holds", tight.N())
	return true
}
