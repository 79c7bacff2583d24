package constrained

import (
	"slices"

	"qpbf/core"
	"qpbf/core/internal/model"
	"qpbf/core/internal/presolve/reduce"
	"qpbf/core/internal/presolve/structure"
)

// Stated is the structure that a problem states, in its free variables: its rows,
// and its hidden variables. One that is fixed or merged follows nothing. It is nil if it was stopped.
func Stated(p *core.Problem, free *reduce.Reduction, rows []model.Row, stopped func() bool) *structure.Structure {
	s := structure.Stated(free.Graph, rows, stopped)
	if s == nil {
		return nil
	}
	first := p.Function.N() - len(p.Source.Hidden)
	leads := make([]bool, len(p.Source.Hidden))
	for _, m := range p.Merged {
		if m.Into >= first {
			leads[m.Into-first] = true
		}
	}
	for k, h := range p.Source.Hidden {
		output := free.Literals[first+k].Variable()
		if output < 0 || int(free.Origins[output]) != first+k || leads[k] {
			continue
		}
		// A term's own variable needs no rule: the labels that cost less are those that follow.
		if h.Weight < 0 || h.Weight > 0 && h.Least < len(h.Factors) {
			s.Hinges = append(s.Hinges, output)
		} else {
			s.Gadgets = append(s.Gadgets, gadget(h, output, free))
		}
	}
	return s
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
