package grids

import (
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"qpbf/core"
	"qpbf/internal/stated"
)

// TableKinds are those that [Table] draws.
var TableKinds = []string{"Potts", "linear", "quadratic", "diagonals", "band", "full", "linear, then forbidden", "forbidding"}

// Table draws the costs of two labels, row by row. All but the last three kinds are at the top from some distance on.
func Table(rng *rand.Rand, next func() float64, kind string, rows, columns int) []float64 {
	reach, unit, table := 1+rng.IntN(max(rows, columns)), math.Abs(next()), make([]float64, 0, rows*columns)
	diagonals := Arrays{}.Draw("", func() float64 { return math.Abs(next()) }, 2*reach+1)
	diagonals[reach] = 0
	for k := range rows * columns {
		signed := k%columns - k/columns
		d := min(max(signed, -signed), reach)
		cost := next()
		switch kind {
		case "Potts":
			cost = unit * float64(min(d, 1))
		case "linear", "linear, then forbidden":
			if cost = unit * float64(d); d == reach && kind != "linear" {
				cost = math.Inf(1)
			}
		case "quadratic":
			cost = unit * float64(d*d)
		case "diagonals", "band":
			if d == reach {
				cost = slices.Max(diagonals)
			} else if cost = min(cost, slices.Max(diagonals)); kind == "diagonals" {
				cost = diagonals[reach+signed]
			}
		case "forbidding":
			if rng.IntN(4) == 0 {
				cost = math.Inf(1)
			}
		}
		table = append(table, cost)
	}
	return table
}

// A Case is a small problem with more than two labels, and the definition of its energy.
type Case struct {
	*core.Problem
	Labels []int
	Energy func(x []int64) float64
}

// Labelings yields all, in one slice.
func (c Case) Labelings() iter.Seq[[]int64] {
	return func(yield func([]int64) bool) {
		for x, u := make([]int64, len(c.Labels)), 0; u < len(x) && yield(x); {
			for u = 0; u < len(x); u++ {
				if x[u] = (x[u] + 1) % int64(c.Labels[u]); x[u] > 0 {
					break
				}
			}
		}
	}
}

// Minimum is found by brute force.
func (c Case) Minimum() float64 {
	least := math.Inf(1)
	for x := range c.Labelings() {
		least = min(least, c.Energy(x))
	}
	return least
}

// Pairwise draws arrays or tables on at most two variables. Some have evidence, and some are to be maximised.
func Pairwise(t testing.TB, rng *rand.Rand, next func() float64) Case {
	t.Helper()
	c := []func(testing.TB, *rand.Rand, func() float64) Case{pairwiseArrays, pairwiseTables}[rng.IntN(2)](t, rng, next)
	observed, label, sign, sum := rng.IntN(3*len(c.Labels)), int64(0), 1.0, c.Energy
	if observed < len(c.Labels) {
		label = rng.Int64N(int64(c.Labels[observed]))
		stated.Of(c.Problem).Observe(observed, label)
	}
	if c.SetSense(rng.IntN(4) == 0); c.Source.Maximize {
		sign = -1
	}
	c.Energy = func(x []int64) float64 {
		if energy := sum(x); !math.IsInf(energy, 1) && (observed >= len(x) || x[observed] == label) {
			return sign * energy
		}
		return math.Inf(1)
	}
	return c
}

func pairwiseArrays(t testing.TB, rng *rand.Rand, next func() float64) Case {
	shape := [][]int{{1}, {5}, {2, 2}, {2, 3}, {3, 2}, {2, 1, 2}}[rng.IntN(6)]
	terms := slices.DeleteFunc([]string{"table", "offsets", "edges", "edge_tables", "forbidden"}, func(string) bool { return rng.IntN(3) == 0 })
	a := Random(rng, next, shape, 3+rng.IntN(2)*(len(shape)%2), terms...)
	_, n, labels := a.Shape()
	for k := range a["offsets"].Numbers {
		a["offsets"].Numbers[k] = float64(rng.IntN(3) - 1)
	}
	copy(a["table"].Numbers, Table(rng, next, TableKinds[rng.IntN(len(TableKinds))], labels, labels))
	for _, name := range []string{"offset_weights", "edge_weights"} {
		for k := 0; k < len(a[name].Numbers) && slices.Contains(a["table"].Numbers, math.Inf(1)); k++ {
			a[name].Numbers[k] = math.Abs(a[name].Numbers[k])
		}
	}
	return Case{a.Problem(t), slices.Repeat([]int{labels}, n), a.Energy}
}

func pairwiseTables(t testing.TB, rng *rand.Rand, next func() float64) Case {
	c, m := Case{Problem: &core.Problem{}, Labels: []int{3 + rng.IntN(3)}}, stated.New(0, stated.Limits{}.OrDefault())
	for range rng.IntN(5) {
		c.Labels = append(c.Labels, 1+rng.IntN(4))
	}
	for _, count := range c.Labels {
		m.AddVariable(stated.Labels(count))
	}
	var scopes [][]int
	var tables [][]float64
	for range 1 + rng.IntN(4*len(c.Labels)) {
		scope, sizes, kind := make([]int, min(2, rng.IntN(6))), [2]int{1, 1}, "full"
		for k := range scope {
			scope[k] = rng.IntN(len(c.Labels))
			sizes[k], kind = c.Labels[scope[k]], TableKinds[rng.IntN(len(TableKinds))]
		}
		table := Table(rng, next, kind, sizes[0], sizes[1])
		// A table with as many entries is used again, even in another shape.
		if k := slices.IndexFunc(tables, func(known []float64) bool { return len(known) == len(table) }); k >= 0 && len(scope) == 2 && rng.IntN(2) == 0 {
			table = tables[k]
		}
		if scopes, tables = append(scopes, scope), append(tables, table); addTable(m, scope, table, sizes[1], rng.IntN(2) == 0) != nil {
			t.Fatal("a table was refused")
		}
	}
	c.Energy = func(x []int64) float64 {
		total := exactly(0)
		for k, scope := range scopes {
			place := 0
			for _, u := range scope {
				place = place*c.Labels[u] + int(x[u])
			}
			total.Add(total, exactly(tables[k][place]))
		}
		energy, _ := total.Float64()
		return energy
	}
	if err := m.Attach(c.Problem); err != nil {
		t.Fatal(err)
	}
	return c
}

func addTable(m *stated.Model, scope []int, table []float64, columns int, sparse bool) error {
	if !sparse || len(scope) < 2 {
		return m.AddDense(scope, table)
	}
	var entries []stated.Entry
	for k, cost := range table {
		if cost != table[len(table)/2] {
			entries = append(entries, stated.Entry{Labels: []int{k / columns, k % columns}, Energy: cost})
		}
	}
	return stated.AddSparse(m, scope, table[len(table)/2], entries)
}

// Denoising states a noisy square image of discs, in multiples of a scale. Neighbours pay for the levels between them, up to a cap.
func Denoising(rng *rand.Rand, side, labels, limit int, scale float64) Arrays {
	a := Arrays{}
	unary, table := a.Draw("unary", zero, side, side, labels), a.Draw("table", zero, labels, labels)
	for u, shade := range Blobs(rng, side, 4) {
		grey := float64(labels) * (float64(shade)/4 + 0.1 + 0.25*rng.NormFloat64())
		for label := range labels {
			unary[u*labels+label] = scale * math.Round(min(60, 400*math.Pow((grey-float64(label))/float64(labels), 2)))
		}
	}
	for k := range table {
		table[k] = float64(min(limit, max(k/labels-k%labels, k%labels-k/labels)))
	}
	return a.Smooth(scale * math.Ceil(30/float64(limit)))
}

// Shuffled states a model that [Denoising] has drawn as tables, with the variables in a random order.
func (a Arrays) Shuffled(t testing.TB, rng *rand.Rand) *core.Problem {
	t.Helper()
	shape, n, labels := a.Shape()
	p, m, place := &core.Problem{}, stated.New(0, stated.Limits{}.OrDefault()), rng.Perm(n)
	for range n {
		m.AddVariable(stated.Labels(labels))
	}
	table := slices.Clone(a["table"].Numbers)
	for k := range table {
		table[k] *= a["offset_weights"].Numbers[0]
	}
	var failure error
	for u := 0; u < n && failure == nil; u++ {
		failure = m.AddDense([]int{place[u]}, a["unary"].Numbers[u*labels:][:labels])
		for axis := 0; axis < 2 && failure == nil; axis++ {
			if v := shifted(shape, u, func(along int) int { return 1 ^ along ^ axis }); v >= 0 {
				failure = m.AddDense([]int{place[u], place[v]}, table)
			}
		}
	}
	if failure != nil || m.Attach(p) != nil {
		t.Fatal("the tables were refused")
	}
	return p
}
