// Package grids draws models as named arrays, and scores them by their definition.
package grids

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"qpbf/core"
	"qpbf/internal/stated"
)

// Arrays are a model, by the names of an npz file.
type Arrays map[string]stated.Shaped

// Draw adds an array whose numbers come from next.
func (a Arrays) Draw(name string, next func() float64, shape ...int) []float64 {
	size := 1
	for _, along := range shape {
		size *= along
	}
	numbers := make([]float64, size)
	for k := range numbers {
		numbers[k] = next()
	}
	a[name] = stated.Shaped{Shape: slices.Clone(shape), Numbers: numbers}
	return numbers
}

// Set adds an array of these numbers, along one axis.
func (a Arrays) Set(name string, numbers ...float64) {
	a[name] = stated.Shaped{Shape: []int{len(numbers)}, Numbers: numbers}
}

// Problem states the model.
func (a Arrays) Problem(t testing.TB, rows ...core.Constraint) *core.Problem {
	t.Helper()
	p, err := stated.FromArrays(a, rows, stated.Limits{}.OrDefault())
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// Shape is that of the variables, of which there are n.
func (a Arrays) Shape() (shape []int, n, labels int) {
	all := a["unary"].Shape
	labels = all[len(all)-1]
	return slices.Clone(all[:len(all)-1]), len(a["unary"].Numbers) / labels, labels
}

// Terms are the kinds that [Random] can draw.
var Terms = []string{"table", "offsets", "edges", "edge_tables", "kernel", "matrix", "matrix_data", "features", "volume", "forbidden"}

// Random draws a model with these kinds of term. Their numbers have either sign, and come from next.
func Random(rng *rand.Rand, next func() float64, shape []int, labels int, terms ...string) Arrays {
	a, has := Arrays{}, func(name string) bool { return slices.Contains(terms, name) }
	unary := a.Draw("unary", next, append(slices.Clone(shape), labels)...)
	n, below := len(unary)/labels, func(limit, less int) func() float64 { return func() float64 { return float64(rng.IntN(limit) - less) } }
	a.Draw("constant", next)
	for u := 0; u < n && has("forbidden"); u += 1 + rng.IntN(5) {
		unary[u*labels+rng.IntN(labels)] = math.Inf(1)
	}
	if has("table") {
		table := a.Draw("table", next, labels, labels)
		for k := 0; k < len(table) && has("features"); k++ {
			table[k] = table[k%labels*labels+k/labels]
		}
	}
	if has("offsets") {
		a.Draw("offsets", below(5, 2), 3, len(shape))
		a.Draw("offset_weights", next, append([]int{3}, shape[:len(shape)*rng.IntN(2)]...)...)
	}
	if has("edge_tables") {
		a.Draw("edges", below(n, 0), n, 2)
		a.Draw("edge_tables", next, n, labels, labels)
	} else if has("edges") {
		a.Draw("edges", below(n, 0), n, 2)
		a.Draw("edge_weights", next, n)
	}
	if has("kernel") {
		sizes := make([]int, len(shape))
		for k := range sizes {
			sizes[k] = 1 + 2*rng.IntN(4)
		}
		a.Draw("kernel", next, sizes...)
		a.Draw("kernel_target", next, shape...)
		a.Draw("kernel_weight", next)
	}
	rows := 1 + rng.IntN(5)
	if has("matrix_data") {
		rows, starts := rows+n/4, []float64{0}
		for range rows {
			starts = append(starts, starts[len(starts)-1]+float64(rng.IntN(min(2*n, 60))))
		}
		a.Set("matrix_indptr", starts...)
		a.Draw("matrix_indices", below(n, 0), int(starts[rows]))
		a.Draw("matrix_data", next, int(starts[rows]))
		a.Draw("matrix_target", next, rows)
		a.Draw("matrix_weights", next, rows)
	} else if has("matrix") {
		a.Draw("matrix", next, rows, n)
		a.Draw("matrix_target", next, rows)
		a.Draw("matrix_weights", next, rows)
	}
	if has("features") {
		a.Draw("features", rng.NormFloat64, slices.Concat([]int{2}, shape, []int{1 + rng.IntN(3)})...)
		a.Draw("feature_weights", next, 2)
	}
	if has("volume") {
		sum := float64(n * (labels - 1) / 2)
		a.Set("volume", sum, sum+float64(rng.IntN(2)))
	}
	return a
}

// Integers draws from -size to size.
func Integers(rng *rand.Rand, size int) func() float64 {
	return func() float64 { return float64(rng.IntN(2*size+1) - size) }
}

// Small draws a model of at most so many variables with any kinds of term but those left out. Its kernels and offsets often reach past both borders.
func Small(rng *rand.Rand, most int, next func() float64, without ...string) Arrays {
	var shape []int
	for range 1 + rng.IntN(3) {
		shape = append(shape, 1+rng.IntN(min(most, 14)))
		most /= shape[len(shape)-1]
	}
	rng.Shuffle(len(shape), func(i, j int) { shape[i], shape[j] = shape[j], shape[i] })
	terms := slices.DeleteFunc(slices.Clone(Terms), func(name string) bool { return rng.IntN(3) > 0 || slices.Contains(without, name) })
	return Random(rng, next, shape, 2+rng.IntN(3)/2, terms...)
}

// Labeling draws labels that the unaries allow.
func (a Arrays) Labeling(rng *rand.Rand) []int64 {
	_, n, labels := a.Shape()
	x := make([]int64, n)
	for u := range x {
		if x[u] = rng.Int64N(int64(labels)); math.IsInf(a["unary"].Numbers[u*labels+int(x[u])], 1) {
			x[u] = (x[u] + 1) % int64(labels)
		}
	}
	return x
}
