package stated

import (
	"iter"
	"math"
	"slices"

	"qpbf/core"
)

// A sum adds without rounding, as a builder does its constant.
type sum struct {
	exact     core.Builder
	forbidden bool
}

func (s *sum) add(parts ...float64) {
	for _, w := range parts {
		if forbids(w) {
			s.forbidden = true
		} else {
			s.exact.AddConstant(w)
		}
	}
}

// twoProduct is a·b as rounded, and what the rounding lost.
func twoProduct(a, b float64) [2]float64 {
	product := float64(a * b)
	return [2]float64{product, math.FMA(a, b, -product)}
}

// Energy is that of the model as it was stated, at a value in each variable's domain: the exact
// sum of its terms, rounded once. It is +Inf where the values are infeasible, and NaN if it overflows.
func (m *Model) Energy(values []int64) float64 {
	var s sum
	if f := m.Function; f != nil {
		s.add(f.Constant())
		for t := range termsOf(f) {
			active := values[t.u] * values[t.v]
			if t.u != t.v && f.Form() == core.Cut {
				active = values[t.u] ^ values[t.v]
			}
			s.add(t.w * float64(active))
		}
	}
	for _, t := range m.terms {
		t.addEnergy(&s, &m.domains, values)
	}
	for k, u := range m.evidence.variables {
		s.forbidden = s.forbidden || float64(values[u]) != m.evidence.values[k]
	}
	total, err := s.exact.Build()
	switch {
	case err != nil:
		return math.NaN()
	case s.forbidden || len(m.Violated(values)) > 0:
		return math.Inf(1)
	case m.negated != nil:
		return 0 - total.Constant()
	}
	return total.Constant()
}

// Energy is that of the problem's labeling, or +Inf without one. It is the model's until that is lowered.
func Energy(p *core.Problem) float64 {
	switch m := Of(p); {
	case m != nil && m.answer.values != nil:
		return m.Energy(Values(p))
	case p.Labeling != nil:
		return p.Energy(p.Labeling)
	}
	return math.Inf(1)
}

// Violated lists the rows that the values violate, by the rule of [core.Constraint.Excess].
func (m *Model) Violated(values []int64) (rows []int) {
	values = slices.Clip(values)
	for _, holds := range m.RowProducts.holding(values) {
		values = append(values, int64(mark(holds)))
	}
	// Each term becomes what it adds, on a bit that is 1, or keeps its weight, on a bit that is 0.
	bits, terms := core.Labeling{0, 1}, []core.Term(nil)
	for k, row := range m.Rows {
		terms = terms[:0]
		for _, t := range row.Terms {
			if value := values[t.Variable]; value == 0 {
				terms = append(terms, core.Term{Weight: t.Weight})
			} else {
				parts := twoProduct(t.Weight, float64(value))
				terms = append(terms, core.Term{Variable: 1, Weight: parts[0]}, core.Term{Variable: 1, Weight: parts[1]})
			}
		}
		if row.Terms = terms; row.Excess(bits) != 0 {
			rows = append(rows, k)
		}
	}
	return rows
}

// A term is a weight on a pair of a function, or a linear term when u equals v.
type term struct {
	u, v int
	w    float64
}

// termsOf yields those that are not zero.
func termsOf(f *core.Function) iter.Seq[term] {
	return func(yield func(term) bool) {
		for u, a := range f.Linear() {
			more := a == 0 || yield(term{u, u, a})
			others, weights := f.Row(u)
			for k := 0; more && k < len(others); k++ {
				more = yield(term{u, int(others[k]), weights[k]})
			}
			if !more {
				return
			}
		}
	}
}

func isZero(f *core.Function) bool {
	for range termsOf(f) {
		return false
	}
	return f.Constant() == 0
}
