package exchange

import (
	"math"

	"qpbf/core"
	"qpbf/core/internal/base/lists"
	"qpbf/core/internal/model"
	"qpbf/core/internal/presolve/structure"
)

// A hingeSystem has the terms of a higher degree, each as ±min(0, a linear field).
// That is what a variable adds that always takes its cheaper label, and any monomial
// has this form too. What they add is part of their inputs' fields, so that a move
// is judged as fast as without them. Their own variables stay 0 in a walker.
type hingeSystem struct {
	hinges []hinge
	// inputs has the couplings of each hinge, and hingesAt those of each variable.
	inputs, hingesAt lists.Of[term]
	// hingeVariables has the variable of each of the first hinges.
	hingeVariables []int32
	// unfolded has the gadgets whose terms became hinges, in the problem's variables.
	unfolded []structure.Gadget
}

type hinge struct {
	// rest is its field when all inputs are 0. No one flip changes that by more than reach.
	rest, reach float64
	sign        float64
}

// layOutHinges follows layOutObjective, which has left out the pairs of the absent variables.
func (m *Model) layOutHinges(s *structure.Structure, monomials []structure.Monomial, absent []bool) {
	m.hingeVariables, m.inputs.Start = s.Hinges, []int{0}
	for _, u := range s.Hinges {
		others, couplings := s.Objective.Row(u)
		for k, v := range others {
			if !absent[v] {
				m.inputs.Items = append(m.inputs.Items, term{v, couplings[k] * m.perUnit * m.sign(v)})
			}
		}
		m.addHinge(hinge{rest: m.linear[u], sign: 1})
	}
	for _, t := range monomials {
		// The field is size·(the literals that are 0, less 1).
		size, lacking := math.Abs(t.Weight)*m.perUnit, -1
		for _, l := range t.Literals {
			opposite := l.Opposite() ^ m.turned[l.Variable()]
			m.inputs.Items, lacking = append(m.inputs.Items, term{l.Variable(), -size * signs[opposite]}), lacking+int(1-opposite)
		}
		m.addHinge(hinge{rest: size * float64(lacking), sign: signs[model.Bit(t.Weight > 0)]})
	}
	for u := range absent {
		if absent[u] {
			m.linear[u] = 0
		}
	}
	m.hingesAt = lists.Gather(int(m.n)+1, func(add func(int32, term)) {
		for k := range int32(len(m.hinges)) {
			for _, input := range m.inputs.At(k) {
				add(input.index, term{k, input.weight})
			}
		}
	})
}

// addHinge takes the inputs that were appended since the last one.
func (m *Model) addHinge(h hinge) {
	m.inputs.Start = append(m.inputs.Start, len(m.inputs.Items))
	for _, input := range m.inputs.At(int32(len(m.hinges))) {
		h.reach = max(h.reach, math.Abs(input.weight))
		m.linear[input.index] += float64(h.sign * (negativePart(h.rest+input.weight) - negativePart(h.rest)))
		m.least[input.index] = min(m.least[input.index], -math.Abs(input.weight))
	}
	m.hinges = append(m.hinges, h)
}

// negativePart is min(0, x), without a branch or a care for NaN.
func negativePart(x float64) float64 {
	bits := math.Float64bits(x)
	return math.Float64frombits(bits & uint64(int64(bits)>>63))
}

// bend passes a flip of u, with the given sign, on to the other inputs of its hinges.
func (w *Walker) bend(u int32, sign float64) {
	at, work := w.hingesAt.At(u), 0
	for _, in := range at {
		before := w.hingeField[in.index]
		after := before + float64(sign*in.weight)
		w.hingeField[in.index] = after
		h := &w.hinges[in.index]
		if before >= h.reach && after >= h.reach {
			continue
		}
		inputs, change := w.inputs.At(in.index), negativePart(after)-negativePart(before)
		for _, other := range inputs {
			if other.index != u {
				direction := signs[w.y[other.index]&1]
				step := float64(direction * other.weight)
				w.field[other.index] += float64(h.sign * direction * (negativePart(after+step) - negativePart(before+step) - change))
			}
		}
		work += 4 + 4*len(inputs)
	}
	w.effort.Spend(int64(work + 5*len(at)))
}

// fillAbsent completes a labeling of the problem.
func (m *Model) fillAbsent(x core.Labeling) {
	for k, u := range m.hingeVariables {
		field := m.hinges[k].rest
		for _, input := range m.inputs.At(int32(k)) {
			field += float64(input.weight * float64(x[input.index]^m.turned[input.index]))
		}
		x[u] = model.Bit(field < 0)
	}
	for _, g := range m.unfolded {
		x[g.Output.Variable()] = g.Wanted(x)
	}
}
