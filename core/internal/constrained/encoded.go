package constrained

import (
	"slices"

	"qpbf/core"
	"qpbf/core/internal/presolve/reduce"
	"qpbf/core/internal/presolve/structure"
)

// Stated is the structure that a problem states, in its free variables: its rows,
// and its hidden variables. One that is fixed or merged follows nothing. It is nil if it was stopped.
func Stated(p *core.Problem, free *reduce.Reduction, rows []structure.Row, stopped func() bool) *structure.Structure {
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
		output, _ := free.Literal(first + k)
		if output < 0 || free.Variable(int(output)) != first+k || leads[k] {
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
	g := structure.Gadget{Output: structure.Literal{Variable: output}, Least: h.Least}
	for _, a := range h.Factors {
		u, opposite := free.Literal(a.Variable)
		if opposite ^= 1 - a.Value; u < 0 {
			g.Least -= int(opposite)
		} else {
			g.Inputs = append(g.Inputs, structure.Literal{Variable: u, Opposite: opposite})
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
			if group[label], _ = free.Literal(bit.Variable); group[label] >= 0 && free.Variable(int(group[label])) != bit.Variable {
				group[label] = -1
			}
		}
		if slices.Max(group) >= 0 {
			groups = append(groups, group)
		}
	}
	return groups
}
