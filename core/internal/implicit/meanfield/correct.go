package meanfield

import (
	"math"
	"slices"
)

const (
	// The filter's error seldom passes likelyDoubt, in units, and hardly ever widestDoubt.
	likelyDoubt, widestDoubt = 0.06, 0.15
	// The spread of the margins is taken from so many.
	sampledMargins = 4096
	// The rows take at most this share of the time that is left, since they are of no use without a descent.
	rowsShare = 0.6
)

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

// afford says up to which margin variables can be corrected with so much work, and on how thin a sample of the others. It spends that work.
func (s *search) afford(work int64, margins []float32) (doubt float32, stride int) {
	some := make([]float32, min(sampledMargins, s.n))
	for k := range some {
		some[k] = margins[s.rng.IntN(s.n)]
	}
	slices.Sort(some)
	cost := func(doubt float32) float64 {
		below, _ := slices.BinarySearch(some, doubt)
		return float64(below) / float64(len(some)) * float64(s.n) * float64(s.filter.RowWork(stride))
	}
	for stride = 1; stride < s.filter.WidestStride() && cost(likelyDoubt) > float64(work); {
		stride += 1 + stride/8
	}
	for doubt = widestDoubt; cost(doubt) > float64(work); doubt *= 0.9 {
		if doubt < leastGain {
			return 0, 0
		}
	}
	s.budget.Spend(int64(cost(doubt)) + 2*s.passWork())
	return doubt, stride
}

// correct adds the filter's error at s.kept to the unaries of the most doubtful variables, as many as the work allows. Near that
// labeling, their costs are then those of the kernels themselves. The error is a small difference, so a sample of each row tells it well.
func (s *search) correct(work int64) {
	x, margins := s.kept, s.trial.costs[:s.n]
	s.inSpans(func(from, to int) {
		for p := from; p < to; p++ {
			margins[p] = s.margin(x, p)
		}
	})
	doubt, stride := s.afford(work, margins)
	if doubt == 0 {
		return
	}
	sample := s.trial.labels
	for from := 0; from < s.n; from += stride {
		chosen := from + s.rng.IntN(stride)
		for p := from; p < min(s.n, from+stride); p++ {
			if sample[p] = -1; p == chosen {
				sample[p] = x.labels[p]
			}
		}
	}
	rows, rowSums := s.filter.Rows(sample, s.labels, s.budget.Stopped), s.sampledRowSums(sample)
	if rows == nil || !s.spellAll(sample) {
		return
	}
	if s.corrections == nil {
		s.corrections = make([]float32, len(s.unary))
	}
	within := s.budget.Share(rowsShare)
	s.filter.Visit(s.shares, s.width, s.budget.Stopped, func(thread, from, to int, sums []float32) {
		errors := make([]float32, max(2, s.width))
		for p := from; p < to; p++ {
			if margins[p] >= doubt {
				continue
			}
			if within.Stopped() {
				return
			}
			rows.Sum(errors, p, thread)
			unary, correction := s.row(s.unary, p), s.row(s.corrections, p)
			addScaled(unary, -1, correction)
			if clear(correction); s.width == 1 {
				correction[0] = float32(s.alone * (errors[0] + errors[1] - rowSums[p]))
				errors[0] = errors[1]
			}
			addScaled(errors[:s.width], -1, s.row(sums, p-from))
			s.addProduct(correction, s.dense, errors[:s.width])
			for label := range correction {
				correction[label] *= float32(stride)
			}
			addScaled(unary, 1, correction)
		}
	})
	s.evaluate(x)
}

// sampledRowSums is what the filter makes of the whole sample. Only two labels need it.
func (s *search) sampledRowSums(sample []int32) (sums []float32) {
	if s.width == 1 {
		for p, label := range sample {
			s.shares[p] = float32(min(1, label+1))
		}
		sums = make([]float32, s.n)
		s.filter.Apply(sums, s.shares, 1, s.budget.Stopped)
	}
	return sums
}
