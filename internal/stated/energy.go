package stated

import (
	"iter"
	"math"
	"math/big"

	"qpbf/core"
	"qpbf/internal/exact"
)

// A sum adds the model's numbers without rounding.
type sum struct {
	// places, unless it is 0, is how many decimal places the numbers have. The sum is then of the decimals, in steps of 10^-places.
	places int
	// The sum is running plus low plus exact, each of which gets only what the one before loses.
	running, low float64
	exact        exact.Sum
	// forbidden is set by an energy of +Inf.
	forbidden bool
	// mayEstimate lets terms whose sum would take too long add an estimate of it.
	mayEstimate bool
}

func (s *sum) add(w float64) {
	if s.places > 0 || forbids(w) {
		s.addTimes(w, 1, 1)
	} else {
		s.addFinite(w)
	}
}

func (s *sum) addFinite(w float64) {
	var lost float64
	if s.running, lost = exact.TwoSum(s.running, w); lost != 0 && math.Abs(s.running) <= math.MaxFloat64 {
		if s.low, lost = exact.TwoSum(s.low, lost); lost != 0 {
			s.exact.Add(lost)
		}
	}
}

// addTimes adds w·x·y.
func (s *sum) addTimes(w, x, y float64) {
	if forbids(w) {
		s.forbidden = true
		return
	}
	if w == 0 || x*y == 0 {
		return
	}
	steps := [2]float64{w}
	if s.places > 0 {
		steps = exact.Shifted(w, s.places)
	}
	for k := 0; k < len(steps) && steps[k] != 0; k++ {
		for _, part := range product(steps[k], x, y) {
			if part != 0 {
				s.addFinite(part)
			}
		}
	}
}

// sum adds up the terms at a value in each variable's domain. It is nil where one of them forbids that, or overflows.
func (m *Model) sum(values []int64, s sum) (total *big.Rat, overflowed bool) {
	if f := m.Function; f != nil {
		s.add(f.Constant())
		for t := range termsOf(f) {
			active := values[t.u] * values[t.v]
			if t.u != t.v && f.Form() == core.Cut {
				active = values[t.u] ^ values[t.v]
			}
			s.addTimes(t.w, float64(active), 1)
		}
	}
	// Gaussians come last, since how closely they are estimated depends on the size of the rest.
	for _, last := range [...]bool{false, true} {
		for _, t := range m.terms {
			if _, gaussians := t.(*Gaussians); gaussians == last {
				t.addEnergy(&s, &m.domains, values)
			}
		}
	}
	if overflowed = !(math.Abs(s.running) <= math.MaxFloat64); s.forbidden || overflowed {
		return nil, overflowed
	}
	s.exact.Add(s.running)
	s.exact.Add(s.low)
	if total = s.exact.Rat(); m.negated != nil {
		total.Neg(total)
	}
	return total, false
}

// termsAt is [Model.Energy] without the rows and the evidence.
func (m *Model) termsAt(values []int64, s sum) float64 {
	total, overflowed := m.sum(values, s)
	switch {
	case overflowed:
		return math.NaN()
	case total == nil:
		return math.Inf(1)
	}
	energy, _ := total.Quo(total, powerOfTen(s.places)).Float64()
	if math.IsInf(energy, 0) {
		return math.NaN()
	}
	if m.ceiling != nil && total.Cmp(sumOf(m.ceiling)) >= 0 {
		return max(energy, CeilingAbove(m.ceiling))
	}
	return energy
}

func powerOfTen(places int) *big.Rat { return exact.Value(math.Pow10(places)) }

// sumOf adds up what the numbers stand for.
func sumOf(numbers []float64) *big.Rat {
	total := new(big.Rat)
	for _, w := range numbers {
		total.Add(total, exact.Value(w))
	}
	return total
}

// SetCeiling says from which energy on, given in pieces, no labeling is a solution. It is for one so large
// that energies on both sides of it round alike. Those from there on are then at least [CeilingAbove].
func (m *Model) SetCeiling(pieces []float64) { m.ceiling = pieces }

// CeilingAbove is above the rounded value of every energy below the sum of the pieces.
func CeilingAbove(pieces []float64) float64 {
	nearest, _ := sumOf(pieces).Float64()
	return math.Nextafter(nearest, math.Inf(1))
}

// Energy is that of the model as it was stated, at a value in each variable's domain: the exact
// sum of its terms, rounded once. It is +Inf where the values are infeasible, and NaN if it overflows.
// Only where the model is [Model.Approximate] is it an estimate.
func (m *Model) Energy(values []int64) float64 {
	energy := m.termsAt(values, sum{mayEstimate: m.Approximate()})
	for k, u := range m.evidence.variables {
		if float64(values[u]) != m.evidence.values[k] {
			return energy + math.Inf(1)
		}
	}
	if len(m.Violated(values)) > 0 {
		return energy + math.Inf(1)
	}
	return energy
}

// Energy is that of the problem's labeling, or +Inf without one. It is the model's until that is lowered.
func Energy(p *core.Problem) float64 {
	switch m := Of(p); {
	case m != nil && !m.answer.values.Absent():
		return m.Energy(Values(p))
	case p.Labeling != nil:
		return p.Energy(p.Labeling)
	}
	return math.Inf(1)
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
