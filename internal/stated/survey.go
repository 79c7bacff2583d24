package stated

import (
	"math"

	"qpbf/core"
	"qpbf/internal/exact"
)

const (
	// A number is large from leastLarge on, where rounding it may matter to one near 1.
	leastLarge = 0x1p20
	// A number below mostNoise is taken for what rounding left of a zero, and says nothing of a model's scale.
	mostNoise = 1e-12
	// Rounding within noiseShare of the smallest number is noise.
	noiseShare = 1e-7
	// mostSteps is how far the numbers that are not large may add up, in steps of their last decimal place.
	mostSteps = 0x1p46
	// mostDistinct bounds the large numbers that are told apart.
	mostDistinct = 1 << 20
)

func isLarge(w float64) bool { return math.Abs(w) >= leastLarge && !forbids(w) }

// A census describes the numbers in a model's terms.
type census struct {
	// places is how many decimal places make them all integers. If none do, it is 0 and real is set.
	places int
	real   bool
	// noisy is set if some number is.
	noisy bool
	// smallest is the least size that is not noise, or +Inf.
	smallest float64
	// spread bounds by how much those that are not large can change the energy.
	spread float64
	// reach has, for each large number, by how many times its size it can. It is nil if there are too many.
	reach map[float64]float64
}

func (m *Model) eachRange(visit func(termRange)) {
	if f := m.Function; f != nil {
		weight := []float64{f.Constant()}
		visit(termRange{weight, always})
		for t := range termsOf(f) {
			weight[0] = t.w
			visit(termRange{weight, offOrOn})
		}
	}
	for _, t := range m.terms {
		t.eachRange(&m.domains, visit)
	}
}

// survey takes the numbers for decimals if it may, and if they are short enough.
func (m *Model) survey(decimals bool) *census {
	all := &census{smallest: math.Inf(1), reach: map[float64]float64{}}
	m.eachRange(all.add)
	var ok bool
	all.places, ok = exact.Places(func(yield func(float64) bool) {
		more := true
		m.eachRange(func(r termRange) {
			for _, w := range r.numbers {
				more = more && yield(w)
			}
		})
	})
	if all.noisy = !ok; all.noisy || all.places > 0 && (!decimals || all.spread*math.Pow10(all.places) > mostSteps) {
		all.places, all.real = 0, true
	}
	return all
}

func (all *census) add(r termRange) {
	least, most, slack := math.Inf(1), math.Inf(-1), 0.0
	for _, corner := range r.corners {
		factor := exact.TwoProduct(corner[0], corner[1])
		least, most, slack = min(least, factor[0]), max(most, factor[0]), max(slack, math.Abs(factor[1]))
	}
	reach := most - least + float64(2*slack)
	if len(r.numbers) > 1 {
		reach = 1
	}
	var lowest, highest float64
	for _, w := range r.numbers {
		if size := math.Abs(w); size >= mostNoise {
			all.smallest = min(all.smallest, size)
		}
		if !isLarge(w) {
			lowest, highest = min(lowest, w), max(highest, w)
		} else if all.reach != nil {
			all.reach[w] += reach
		}
	}
	if all.spread += float64(reach * (highest - lowest)); len(all.reach) > mostDistinct {
		all.reach = nil
	}
}

// noise is how much rounding is not worth a word.
func (all *census) noise() float64 { return noiseShare * min(all.smallest, largestWeight) }

// mapped is a model with the same variables and rows, in whose terms each number w is change(w).
func (m *Model) mapped(change func(w float64) float64) (_ *Model, err error) {
	changed := &Model{domains: m.domains, RowProducts: m.RowProducts, RowPairs: m.RowPairs, negated: m.negated, Limits: m.Limits}
	for _, t := range m.terms {
		changed.terms = append(changed.terms, t.mapped(change))
	}
	if f := m.Function; f != nil {
		b := core.NewBuilder(f.N())
		b.AddConstant(change(f.Constant()))
		addTerms(b, f, func(u int) int { return u }, change)
		changed.Function, err = b.Build()
	}
	return changed, err
}

// addTerms adds those of f but its constant, on other variables and with other weights.
func addTerms(b *core.Builder, f *core.Function, variable func(int) int, weight func(float64) float64) {
	for t := range termsOf(f) {
		if t.u != t.v && f.Form() == core.Cut {
			b.AddCut(variable(t.u), variable(t.v), weight(t.w))
		} else {
			b.AddProduct(variable(t.u), variable(t.v), weight(t.w))
		}
	}
}
