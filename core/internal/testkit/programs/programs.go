// Package programs draws small models with bits, integers, labels and rows of every kind, and lists their points.
package programs

import (
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"qpbf/core"
	"qpbf/internal/stated"
)

// Limits are ample for a test.
var Limits = stated.Limits{Variables: 1 << 20, Pairs: 1 << 20, Constraints: 1 << 20, Nonzeros: 1 << 22}

// Random has n variables, and so many rows that some point meets one by one. The model is what the problem asks, even if that has been lowered.
func Random(t *testing.T, rng *rand.Rand, n, rows int) (*core.Problem, *stated.Model) {
	t.Helper()
	m, p := stated.New(0, Limits), &core.Problem{}
	kinds := [][]stated.Domain{{stated.Bit}, {stated.Bit, stated.Labels(3)}, {stated.Bit, stated.Labels(3), {Lowest: -2, Highest: 2}, {Highest: 2}, {Lowest: 3, Highest: 4}}}[rng.IntN(3)]
	m.AddVariable(stated.Bit)
	for range n - 1 {
		m.AddVariable(kinds[rng.IntN(len(kinds))])
	}
	for u := range n {
		addTerm(t, m, rng, u, rng.IntN(n))
	}
	if rng.IntN(3) == 0 {
		m.RowProducts.Add([]core.Assignment{{Value: uint8(rng.IntN(2))}})
		m.RowPairs.Add(rng.IntN(n), rng.IntN(n))
		m.RowPairs.Add(rng.IntN(n), rng.IntN(n))
	}
	for k := range rows {
		p.Constraints = append(p.Constraints, row(m, rng, k))
	}
	if u := rng.IntN(3 * n); u < n {
		m.Observe(u, point(m, rng)[u])
	}
	if err := m.Attach(p); err != nil {
		t.Fatal(err)
	}
	return p, m
}

func addTerm(t *testing.T, m *stated.Model, rng *rand.Rand, u, v int) {
	tabled := func(d stated.Domain) bool { return d.Labels || d == stated.Bit }
	if u == v || !tabled(m.Domain(u)) || !tabled(m.Domain(v)) {
		stated.Terms[stated.Products](m).Add(u, v, float64(rng.IntN(9)-4))
		return
	}
	energies := make([]float64, m.LabelCount(u)*m.LabelCount(v))
	for k := range energies {
		energies[k] = float64(rng.IntN(9))
	}
	if rng.IntN(3) == 0 {
		energies[rng.IntN(len(energies))] = math.Inf(1)
	}
	if err := m.AddDense([]int{u, v}, energies); err != nil {
		t.Fatal(err)
	}
}

func point(m *stated.Model, rng *rand.Rand) []int64 {
	values := make([]int64, m.N())
	for u := range values {
		d := m.Domain(u)
		values[u] = d.Lowest + rng.Int64N(d.Highest-d.Lowest+1)
	}
	return values
}

func row(m *stated.Model, rng *rand.Rand, k int) core.Constraint {
	values := point(m, rng)
	if m.RowProducts.Len() > 0 {
		values = append(values, int64(rng.IntN(2)))
	}
	for k := range m.RowPairs.Len() {
		u, v := m.RowPairs.At(k)
		values = append(values, values[u]*values[v])
	}
	var terms []core.Term
	var sum float64
	if rng.IntN(4) == 0 {
		sum = float64(rng.IntN(7) - 3)
		m.RowConstants.Add(k, sum)
	}
	for _, u := range rng.Perm(len(values))[:min(len(values), 2+rng.IntN(2))] {
		w := float64((1 + rng.IntN(3)) * (1 - 2*rng.IntN(2)))
		terms, sum = append(terms, core.Term{Variable: u, Weight: w}), sum+float64(w*float64(values[u]))
	}
	return [...]func(float64, ...core.Term) core.Constraint{core.AtMost, core.AtLeast, core.AtMost, core.AtLeast, core.Exactly}[rng.IntN(5)](sum, terms...)
}

// Points yields each list of values within the model's domains.
func Points(m *stated.Model) iter.Seq[[]int64] {
	return func(yield func([]int64) bool) {
		values := make([]int64, m.N())
		var fill func(u int) bool
		fill = func(u int) bool {
			if u == len(values) {
				return yield(slices.Clone(values))
			}
			d := m.Domain(u)
			for values[u] = d.Lowest; values[u] <= d.Highest; values[u]++ {
				if !fill(u + 1) {
					return false
				}
			}
			return true
		}
		fill(0)
	}
}
