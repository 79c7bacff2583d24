package meanfield

import "qpbf/core/internal/implicit/gaussian"

// A state is a labeling, with the costs and the energy that it gives.
type state struct {
	labels []int32
	costs  []float32
	energy float64
	// unsettled marks the variables that may have a cheaper label.
	unsettled []bool
}

func (f *field) newState(labels []int64) *state {
	x := &state{labels: make([]int32, f.n), costs: make([]float32, f.n*f.width), unsettled: make([]bool, f.n)}
	for p, label := range labels {
		x.labels[p] = int32(label)
	}
	return x
}

func (x *state) values() []int64 {
	values := make([]int64, len(x.labels))
	for p, label := range x.labels {
		values[p] = int64(label)
	}
	return values
}

// evaluate brings the rest of a state up to its labels.
func (s *search) evaluate(x *state) (finished bool) {
	span := gaussian.Span(s.width)
	sums := make([]float64, (s.n+span-1)/span)
	s.budget.Spend(int64(s.n) * int64(4+s.labels))
	finished = s.spellAll(x.labels) && s.pass(s.shares, nil, func(from, to int, pairs []float32) {
		costs := x.costs[from*s.width : to*s.width]
		copy(costs, pairs)
		addScaled(costs, 1, s.unary[from*s.width:])
		var sum float64
		for p := from; p < to; p++ {
			label := x.labels[p]
			unary := s.cost(s.unary, p, label)
			if s.width == 1 {
				// From the cheaper label, or a huge unary would drown all the rest.
				unary -= min(0, s.unary[p])
			}
			sum += float64(unary) + float64(float64(s.cost(pairs, p-from, label))/2)
			x.unsettled[p] = s.best(x.costs, p, label) != label
		}
		sums[from/span] = sum
	})
	x.energy = 0
	for _, sum := range sums {
		x.energy += sum
	}
	return finished
}

// move gives p a label, and updates the costs of the variables from low to high, but for what a lattice adds to them.
func (f *field) move(x *state, p int, to int32, low, high int) (work int) {
	from := x.labels[p]
	x.labels[p] = to
	f.filter.Near(p, func(q int, coupling float32) {
		if work += 4; low <= q && q < high {
			f.dense.shift(x.costs[q*f.width:], coupling, from, to)
			x.unsettled[q] = true
		}
	})
	for i := range f.links {
		l := &f.links[i]
		for k := l.Starts[p]; k < l.Starts[p+1]; k++ {
			if q := int(l.Columns[k]); low <= q && q < high {
				l.reverse(k).shift(x.costs[q*f.width:], l.Weights[k], from, to)
				x.unsettled[q] = true
			}
			work += 8 + f.width/4
		}
	}
	return work
}

// attempt lets change move some variables of s.kept, and takes that back unless the energy falls.
func (s *search) attempt(change func() (moved bool)) (moved, gained bool) {
	x, before := s.kept, s.kept.energy
	copy(s.trial.labels, x.labels)
	if !change() {
		return false, false
	}
	// Where the pairs attract, no move raises the energy, so one that there is no time to check is kept.
	if finished := s.evaluate(x); finished && x.energy < before || !finished && s.attracts {
		return true, true
	}
	copy(x.labels, s.trial.labels)
	s.evaluate(x)
	x.energy = before
	return true, false
}
