package stated

import (
	"cmp"

	"qpbf/internal/numbers"
)

// Unaries are a cost for each label of each variable on a grid, and a constant.
type Unaries struct {
	// Costs has those of each variable together, and +Inf forbids a label. It is absent if all are 0.
	Costs numbers.List
	// Constant has at most one number.
	Constant []float64
	onGrid
}

func (t *Unaries) kind() string { return "unaries" }

func (t *Unaries) fields() []field { return []field{{"unary", &t.Costs}, {"constant", &t.Constant}} }

func (t *Unaries) check(d *domains) error {
	if err := t.bind(d, t.listAll); err != nil {
		return err
	}
	costs := float64(mark(!t.Costs.Absent())) * float64(d.n) * float64(t.grid.Labels)
	return cmp.Or(
		checkList("unary", t.Costs, costs, largestWeight, true),
		checkNumbers("constant", t.Constant, float64(min(1, len(t.Constant))), largestWeight, false),
	)
}

func (t *Unaries) addEnergy(s *sum, _ *domains, values []int64) {
	for _, w := range t.Constant {
		s.add(w)
	}
	s.addPicked(t.Costs, t.Costs.Len()/t.grid.Labels, func(at []int, first int) {
		labels := t.grid.Labels
		for k, value := range values[first:][:len(at)] {
			at[k] = (first+k)*labels + int(value)
		}
	})
}

func (t *Unaries) listAll(out listing) {
	if len(t.Constant) > 0 {
		out.table(t.Constant)
	}
	costs := make([]float64, min(t.grid.Labels, t.Costs.Len()))
	for u := range t.Costs.Len() / t.grid.Labels {
		numbers.Read(costs, t.Costs, u*len(costs))
		out.table(costs, int32(u))
	}
}

func (t *Unaries) count(l *lowering) {
	if !l.hasOneHot || !t.Costs.Summary().Infinite {
		return
	}
	for k := range t.Costs.Len() {
		l.size.Constraints += float64(mark(forbids(t.Costs.At(k))))
	}
}
