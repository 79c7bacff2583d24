package stated

import (
	"cmp"
	"slices"
)

// Unaries are a cost for each label of each variable on a grid, and a constant.
type Unaries struct {
	// Costs has those of each variable together, and +Inf forbids a label. It is nil if all are 0.
	Costs []float64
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
	costs := float64(mark(t.Costs != nil)) * float64(d.n) * float64(t.grid.Labels)
	return cmp.Or(
		checkNumbers("unary", t.Costs, costs, largestWeight, true),
		checkNumbers("constant", t.Constant, float64(min(1, len(t.Constant))), largestWeight, false),
	)
}

func (t *Unaries) addEnergy(s *sum, _ *domains, values []int64) {
	for _, w := range t.Constant {
		s.add(w)
	}
	for u := 0; u < len(values) && t.Costs != nil; u++ {
		s.add(t.Costs[u*t.grid.Labels+int(values[u])])
	}
}

func (t *Unaries) listAll(out listing) {
	if len(t.Constant) > 0 {
		out.table(t.Constant)
	}
	u := int32(0)
	for costs := range slices.Chunk(t.Costs, t.grid.Labels) {
		out.table(costs, u)
		u++
	}
}

func (t *Unaries) count(l *lowering) {
	for k := 0; k < len(t.Costs) && l.hasOneHot; k++ {
		l.size.Constraints += float64(mark(forbids(t.Costs[k])))
	}
}
