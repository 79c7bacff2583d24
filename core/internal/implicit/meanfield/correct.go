package meanfield

import (
	"math"
	"slices"
)

// The filter errs by far less than widestDoubt, in units.
const widestDoubt = 0.15

// margin is how much dearer a variable's next best label is.
func (f *field) margin(x *state, p int) float32 {
	if f.width == 1 {
		return max(x.costs[p], -x.costs[p])
	}
	least := float32(math.MaxFloat32)
	for a, cost := range x.costs[p*f.width:][:f.labels] {
		if cost < least && a != int(x.labels[p]) {
			least = cost
		}
	}
	return least - f.cost(x.costs, p, x.labels[p])
}

// correct adds the filter's error at s.kept to the unaries of the most doubtful variables, as many as the work allows.
// Near that labeling, their costs are then those of the kernels themselves.
func (s *search) correct(work int64) {
	x, margins := s.kept, s.trial.costs[:s.n]
	if s.filter.RowWork() == 0 || s.dense.width == 0 {
		return
	}
	s.inSpans(func(from, to int) {
		for p := from; p < to; p++ {
			margins[p] = s.margin(x, p)
		}
	})
	some := make([]float32, 1024)
	for k := range some {
		some[k] = margins[s.rng.IntN(s.n)]
	}
	slices.Sort(some)
	count := min(int(float64(len(some))*float64(work)/float64(s.filter.RowWork())/float64(s.n)), len(some)-1)
	if count == 0 {
		return
	}
	doubt, rows := min(some[count], widestDoubt), s.filter.Rows(x.labels, s.labels, s.rng, s.budget.Stopped)
	count, _ = slices.BinarySearch(some, doubt)
	s.budget.Spend(s.filter.RowWork()*int64(s.n)/int64(len(some))*int64(count) + 2*s.passWork())
	if s.corrections == nil {
		s.corrections = make([]float32, len(s.unary))
	}
	if rows == nil || !s.spellAll(x.labels) {
		return
	}
	s.filter.Visit(s.shares, s.width, s.budget.Stopped, func(thread, from, to int, sums []float32) {
		errors := make([]float32, max(2, s.width))
		for p := from; p < to; p++ {
			if margins[p] >= doubt {
				continue
			}
			if s.budget.Stopped() {
				return
			}
			rows.Sum(errors, p, thread)
			unary, correction := s.row(s.unary, p), s.row(s.corrections, p)
			addScaled(unary, -1, correction)
			if clear(correction); s.width == 1 {
				correction[0] = float32(s.alone * (errors[0] + errors[1] - s.rowSums[p]))
				errors[0] = errors[1]
			}
			addScaled(errors[:s.width], -1, s.row(sums, p-from))
			s.addProduct(correction, s.dense, errors[:s.width])
			addScaled(unary, 1, correction)
		}
	})
	s.evaluate(x)
}
