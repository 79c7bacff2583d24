package core

import (
	"math"

	"qpbf/internal/exact"
)

// convertPair restates a pair of the other form in the form to: its new weight,
// and what it adds to the linear term at each end.
func convertPair(to Form, w float64) (weight, ends float64) {
	if to == Cut {
		return -w / 2, w / 2
	}
	return -2 * w, w
}

// In states f in the given form. The pairs convert exactly, and each linear
// term is rounded once. An unknown form leaves f as it is.
func (f *Function) In(form Form) *Function {
	if form == f.form || form > Cut {
		return f
	}
	sums := make([]exact.Running, f.N())
	g := f.mapPairs(func(u, v int, w float64) float64 {
		weight, ends := convertPair(form, w)
		sums[u].Add(ends)
		sums[v].Add(ends)
		return weight
	})
	g.form, g.constant = form, f.constant
	for u, a := range f.linear {
		sums[u].Add(a)
		g.linear[u] = sums[u].High
	}
	g.measure()
	return g
}

// Flip is the paper's flipping of variable nodes. It returns g in [Cut] form
// with g(x xor flips) = f(x): every edge at a flipped variable changes sign.
//
// The paper's other flipping, of the indicator node, needs no call: a negative
// linear term is an edge of positive capacity to the opposite indicator.
//
// flips may be short or nil: a variable is flipped if it has an entry other than 0.
func (f *Function) Flip(flips Labeling) *Function {
	flips = f.completed(flips)
	cut := f.In(Cut)
	g := cut.mapPairs(func(u, v int, w float64) float64 { return w * sign(flips[u]^flips[v]) })
	g.constant = f.Energy(flips)
	for u, a := range cut.linear {
		g.linear[u] = a * sign(flips[u])
	}
	g.measure()
	return g
}

// Decompose splits f into a submodular and a supermodular function, both in
// [Cut] form, whose sum is f. The second holds the negative edges and nothing else.
func (f *Function) Decompose() (submodular, supermodular *Function) {
	cut := f.In(Cut)
	submodular = cut.mapPairs(func(_, _ int, w float64) float64 { return max(w, 0) })
	submodular.constant, submodular.linear = cut.constant, cut.linear
	supermodular = cut.mapPairs(func(_, _ int, w float64) float64 { return min(w, 0) })
	submodular.measure()
	supermodular.measure()
	return submodular, supermodular
}

// Negate returns -f, exactly.
func (f *Function) Negate() *Function {
	g := f.mapPairs(func(_, _ int, w float64) float64 { return -w })
	g.constant = 0 - f.constant
	for u, a := range f.linear {
		g.linear[u] = 0 - a
	}
	g.measure()
	return g
}

// mapPairs copies the pairs of f with new weights, and drops those that become
// zero. The other terms of the result are zero, and it is not yet measured.
func (f *Function) mapPairs(weigh func(u, v int, w float64) float64) *Function {
	g := &Function{
		form:   f.form,
		linear: make([]float64, f.N()),
		start:  make([]int, f.N()+1),
		other:  make([]int32, 0, f.M()),
		weight: make([]float64, 0, f.M()),
	}
	for u := range f.linear {
		others, weights := f.Row(u)
		for k, v := range others {
			if w := weigh(u, int(v), weights[k]); w != 0 {
				g.other, g.weight = append(g.other, v), append(g.weight, w)
			}
		}
		g.start[u+1] = len(g.other)
	}
	return g
}

// completed has a 0 or a 1 for each variable, whatever flips holds.
func (f *Function) completed(flips Labeling) Labeling {
	if f.labels(flips) {
		return flips
	}
	all := make(Labeling, f.N())
	for u, flip := range flips[:min(len(flips), len(all))] {
		all[u] = min(flip, 1)
	}
	return all
}

func sign(flipped uint8) float64 { return float64(1 - 2*int(flipped)) }

// Hardness has the paper's three measures of a function. A measure whose
// denominator is zero is 0.
type Hardness struct {
	Connectivity float64 // Cr: 2m/n²
	Supermodular float64 // Sr: the share of variable edges that are negative
	Unary        float64 // Ug: mean |indicator edge| over mean |variable edge|
}

// Hardness measures the graph characterization of f under flips, which are read as in [Function.Flip].
func (f *Function) Hardness(flips Labeling) Hardness {
	if f.M() == 0 {
		return Hardness{}
	}
	flips = f.completed(flips)
	indicator := append([]float64(nil), f.linear...)
	var negative int
	var variableSize, indicatorSize float64
	for u := range indicator {
		others, weights := f.Row(u)
		for k, v := range others {
			c := weights[k]
			if f.form == Product {
				var ends float64
				c, ends = convertPair(Cut, c)
				indicator[u] += ends
				indicator[v] += ends
			}
			negative += int(uint8(math.Float64bits(c)>>63) ^ flips[u] ^ flips[v])
			variableSize += math.Abs(c)
		}
		indicatorSize += math.Abs(indicator[u])
	}
	n, m := float64(f.N()), float64(f.M())
	return Hardness{
		Connectivity: 2 * m / (n * n),
		Supermodular: float64(negative) / m,
		Unary:        (indicatorSize / n) / (variableSize / m),
	}
}
