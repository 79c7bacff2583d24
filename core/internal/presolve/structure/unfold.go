package structure

import (
	"encoding/binary"
	"slices"

	"qpbf/core/internal/model"
)

// A Monomial is a weight times the product of some literals, which are of distinct variables and in order.
type Monomial struct {
	Weight   float64
	Literals []model.Literal
}

// Unfold restates the objective's terms at the outputs of gadgets as monomials in the other
// variables. It fails if a row or a hinge needs an output, if the monomials would be long, or if it is stopped.
func (s *Structure) Unfold(stopped func() bool) (monomials []Monomial, ok bool) {
	if len(s.Gadgets) == 0 {
		return nil, false
	}
	q := s.Objective
	u := unfolding{outputs: make([]*output, q.N()), place: map[string]int{}, room: 16 * (q.Ends() + q.N())}
	for k, g := range s.Gadgets {
		if g.Least < len(g.Inputs) || k%256 == 0 && stopped() {
			return nil, false
		}
		u.define(g)
	}
	if u.neededBy(s) {
		return nil, false
	}
	for _, g := range s.Gadgets {
		y := g.Output.Variable()
		own := u.valueOf(model.LiteralOf(y, 0))
		u.add(q.Linear[y], own)
		others, couplings := q.Row(y)
		for k, v := range others {
			if u.outputs[v] == nil || v < y {
				u.add(couplings[k], u.product(own, u.valueOf(model.LiteralOf(v, 0))))
			}
		}
		if u.room < 0 || stopped() {
			return nil, false
		}
	}
	// Where a gadget's penalty is in the objective, it has now cancelled.
	return slices.DeleteFunc(u.sums, func(t Monomial) bool { return t.Weight == 0 }), true
}

// An unfolding gives up once its room for literals is spent.
type unfolding struct {
	// outputs is nil at each variable that is none.
	outputs []*output
	room    int
	// sums has each product once, at its place.
	sums  []Monomial
	place map[string]int
}

// An output's literal is the sum of some monomials.
type output struct {
	literal model.Literal
	value   []Monomial
}

func (u *unfolding) define(g Gadget) {
	o := &output{literal: g.Output}
	if g.Least == len(g.Inputs) {
		o.value = []Monomial{{Weight: 1}}
	}
	for _, l := range g.Inputs {
		o.value = u.product(o.value, u.valueOf(l))
	}
	u.outputs[g.Output.Variable()] = o
}

func (u *unfolding) neededBy(s *Structure) bool {
	for _, row := range s.Rows {
		for _, t := range row.Terms {
			if u.outputs[t.Variable] != nil {
				return true
			}
		}
	}
	return slices.ContainsFunc(s.Hinges, func(hinge int32) bool {
		inputs, _ := s.Objective.Row(hinge)
		return slices.ContainsFunc(inputs, func(v int32) bool { return u.outputs[v] != nil })
	})
}

func (u *unfolding) valueOf(l model.Literal) []Monomial {
	o := u.outputs[l.Variable()]
	switch {
	case o == nil:
		return []Monomial{{1, []model.Literal{l}}}
	case o.literal == l:
		return o.value
	}
	opposite := []Monomial{{Weight: 1}}
	for _, t := range o.value {
		opposite = append(opposite, Monomial{-t.Weight, t.Literals})
	}
	return opposite
}

func (u *unfolding) product(a, b []Monomial) (terms []Monomial) {
	for _, first := range a {
		for _, second := range b {
			if u.room -= 1 + len(first.Literals) + len(second.Literals); u.room < 0 {
				return nil
			}
			literals := slices.Concat(first.Literals, second.Literals)
			slices.Sort(literals)
			literals = slices.Compact(literals)
			if !contradictory(literals) {
				terms = append(terms, Monomial{first.Weight * second.Weight, literals})
			}
		}
	}
	return terms
}

// contradictory is for distinct literals that are in order.
func contradictory(literals []model.Literal) bool {
	for k := 1; k < len(literals); k++ {
		if literals[k].Variable() == literals[k-1].Variable() {
			return true
		}
	}
	return false
}

func (u *unfolding) add(weight float64, terms []Monomial) {
	for _, t := range terms {
		var key []byte
		for _, l := range t.Literals {
			key = binary.AppendUvarint(key, uint64(l))
		}
		at, known := u.place[string(key)]
		if !known {
			at, u.place[string(key)], u.sums = len(u.sums), len(u.sums), append(u.sums, Monomial{Literals: t.Literals})
		}
		u.sums[at].Weight += float64(weight * t.Weight)
	}
}
