package structure

import (
	"math"

	"qpbf/core/internal/model"
)

// findGadgets finds the variables that two heavy couplings tie to a product, as
// in Rosenberg's penalty u·v - 2·u·y - 2·v·y + 3·y. An output that is the input
// of another gadget shows only once that one is taken out.
func (r *recovery) findGadgets() {
	const (
		unused = iota
		input
		output
	)
	role := make([]uint8, r.Objective.N())
	for _, g := range r.Gadgets {
		role[g.Output.Variable()] = output
	}
	var penalties []product
	for y := range int32(len(role)) {
		g, penalty := r.gadgetAt(y)
		if penalty == 0 {
			continue
		}
		u, v := g.Inputs[0], g.Inputs[1]
		if role[y] != unused || role[u.Variable()] == output || role[v.Variable()] == output {
			continue
		}
		role[y], role[u.Variable()], role[v.Variable()] = output, input, input
		r.Gadgets = append(r.Gadgets, g)
		penalties = append(penalties,
			product{u, v, penalty}, product{u, g.Output, -2 * penalty}, product{v, g.Output, -2 * penalty}, product{g.Output, g.Output, 3 * penalty})
	}
	r.takeOut(nil, penalties)
}

// gadgetAt returns a penalty of 0 unless y is a gadget's output.
func (r *recovery) gadgetAt(y int32) (g Gadget, penalty float64) {
	q := r.Objective
	others, couplings := q.Row(y)
	top := heaviest(couplings, 3)
	if len(top) < 2 {
		return g, 0
	}
	first, second := couplings[top[0]], couplings[top[1]]
	size := (math.Abs(first) + math.Abs(second)) / 2
	if !near(math.Abs(second), math.Abs(first), noiseShare) || len(top) == 3 && math.Abs(couplings[top[2]]) > size/3 {
		return g, 0
	}
	// With both inputs halfway, the field of Rosenberg's output is its penalty.
	u, v := others[top[0]], others[top[1]]
	var halfway float64
	for _, x := range r.minima() {
		halfway += q.field(y, x) + float64(first*(0.5-float64(x[u]))) + float64(second*(0.5-float64(x[v])))
	}
	halfway /= float64(len(r.minima()))
	opposite := model.Negative(halfway)
	g = Gadget{model.LiteralOf(y, opposite), []model.Literal{model.LiteralOf(u, opposite^1^model.Negative(first)), model.LiteralOf(v, opposite^1^model.Negative(second))}, 2}
	closing := q.at(u, v) * g.Inputs[0].Sign() * g.Inputs[1].Sign()
	if !near(math.Abs(halfway), size/2, 0.5) || closing < size/5 || closing > 0.8*size && !q.busy(u, size) && !q.busy(v, size) {
		return g, 0
	}
	return g, size / 2
}

// busy reports whether u has more than two pairs of about the given size, as an
// input that two gadgets share has, and a member of a group of three has not.
func (q *Quadratic) busy(u int32, size float64) bool {
	_, couplings := q.Row(u)
	top := heaviest(couplings, 3)
	return len(top) == 3 && math.Abs(couplings[top[2]]) > (1-noiseShare)*size
}
