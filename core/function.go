package core

import (
	"errors"
	"fmt"
	"math"

	"qpbf/internal/exact"
)

// A Labeling gives each variable the value 0 or 1.
type Labeling []uint8

// String spells the labeling as digits, in the variables' order.
func (x Labeling) String() string {
	digits := make([]byte, len(x))
	for u, value := range x {
		digits[u] = '0' + value
	}
	return string(digits)
}

// A Form says what the weight of a pair multiplies. Either form can state any
// function, but converting rounds, so a function keeps the form it arrived in.
type Form uint8

const (
	// Product pairs add w·x[u]·x[v], as in a QUBO.
	Product Form = iota
	// Cut pairs add w when x[u] ≠ x[v]. This is the paper's undirected graph
	// characterization: the pairs are the variable edges, the linear terms are
	// the indicator edges, and a negative pair is supermodular.
	Cut
)

// maxMagnitude caps the sum of all |coefficients|, which leaves the methods
// room for penalties and changes of form without overflow.
const maxMagnitude = 1e280

// A Function is constant + Σ linear[u]·x[u] + Σ pairs. It is immutable, and
// takes 16 bytes a variable and 12 bytes a pair.
type Function struct {
	form     Form
	constant float64
	linear   []float64
	start    []int
	other    []int32
	weight   []float64
	pairs    exact.Extent
	// plainSum is set when no sum of the coefficients can round.
	plainSum bool
}

// NewFunction wraps compressed rows without copying them; most callers want a
// [Builder]. The pairs of variable u are at start[u]:start[u+1] of other and
// weight. In each row other ascends and is above u, and no weight is zero.
func NewFunction(form Form, constant float64, linear []float64, start []int, other []int32, weight []float64) (*Function, error) {
	f := &Function{form: form, constant: constant, linear: linear, start: start, other: other, weight: weight}
	if err := f.checkRows(); err != nil {
		return nil, err
	}
	total := f.measure()
	if !(total <= maxMagnitude) {
		return nil, fmt.Errorf("the coefficients overflow: they must be finite and their sizes add up to at most %g", maxMagnitude)
	}
	return f, nil
}

// measure completes a function whose terms are set, and returns their total size.
func (f *Function) measure() float64 {
	f.pairs.Add(f.weight...)
	all := f.pairs
	all.Add(f.constant)
	all.Add(f.linear...)
	f.plainSum = all.Bits() <= 52
	return all.Total
}

func (f *Function) checkRows() error {
	n := len(f.linear)
	switch {
	case f.form > Cut:
		return fmt.Errorf("unknown form %d", f.form)
	case n > math.MaxInt32:
		return fmt.Errorf("%d variables are more than the %d that a function can hold", n, math.MaxInt32)
	case len(f.start) != n+1 || f.start[0] != 0 || f.start[n] != len(f.other) || len(f.other) != len(f.weight):
		return errors.New("the rows do not cover the pairs")
	}
	for u := range n {
		if f.start[u] > f.start[u+1] || f.start[u+1] > len(f.other) {
			return fmt.Errorf("the row of variable %d is out of place", u)
		}
		others, weights := f.Row(u)
		last := u
		for k, v := range others {
			if int(v) <= last || int(v) >= n || weights[k] == 0 {
				return fmt.Errorf("pair (%d, %d) is out of order, out of range or zero", u, v)
			}
			last = int(v)
		}
	}
	return nil
}

// N is the number of variables.
func (f *Function) N() int { return len(f.linear) }

// M is the number of non-zero pairs.
func (f *Function) M() int { return len(f.other) }

// Form says what the weights from [Function.Row] multiply.
func (f *Function) Form() Form { return f.form }

// Constant is the energy of the labeling that is 0 everywhere.
func (f *Function) Constant() float64 { return f.constant }

// Linear has the coefficient of each variable. The caller must not change it.
func (f *Function) Linear() []float64 { return f.linear }

// Row has the pairs of u with the variables above it, in ascending order. The
// caller must not change them. Like a slice's index, u must be in range.
func (f *Function) Row(u int) (others []int32, weights []float64) {
	from, to := f.start[u], f.start[u+1]
	return f.other[from:to:to], f.weight[from:to:to]
}

// PairSizes describes the pairs' weights: the largest size, the sum of the
// sizes, and the largest power of two of which all are multiples.
func (f *Function) PairSizes() (largest, total, grain float64) {
	return f.pairs.Largest, f.pairs.Total, math.Ldexp(1, f.pairs.Grain())
}

// Energy is the function's value at x: the exact sum of its terms, rounded
// once. It is NaN unless x holds a 0 or a 1 for each variable.
func (f *Function) Energy(x Labeling) float64 {
	if !f.labels(x) {
		return math.NaN()
	}
	return f.energy(x)
}

// labels reports whether x has a label for each variable.
func (f *Function) labels(x Labeling) bool {
	if len(x) < f.N() {
		return false
	}
	var all uint8
	for _, value := range x[:f.N()] {
		all |= value
	}
	return all <= 1
}

func (f *Function) energy(x Labeling) float64 {
	var sum exact.Sum
	plain := f.constant
	sum.Add(f.constant)
	for u, a := range f.linear {
		if f.form == Product && x[u] == 0 {
			continue
		}
		// A pair counts when x[v] differs from idle.
		idle := x[u] & uint8(f.form)
		others, weights := f.Row(u)
		if f.plainSum {
			plain += a*float64(x[u]) + activeWeight(x, idle, others, weights)
			continue
		}
		sum.Add(a * float64(x[u]))
		sum.AddWhere(weights, others, x, idle)
	}
	if f.plainSum {
		return plain + 0 // Adding zero turns -0 into 0.
	}
	return sum.Nearest()
}

func activeWeight(x Labeling, idle uint8, others []int32, weights []float64) float64 {
	var even, odd float64
	weights = weights[:len(others)]
	for k, v := range others {
		even, odd = odd, even+math.Float64frombits(math.Float64bits(weights[k])&-uint64(x[v]^idle))
	}
	return even + odd
}
