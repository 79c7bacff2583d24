package families

import (
	"math"
	"slices"

	"qpbf/core"
)

// Unbalanced is [Model.Penalised] without slack (Montañez-Barrera and others 2024): where an upper side
// leaves the room h, it charges square·h² - linear·h. Equalities have the model's penalty.
func (m *Model) Unbalanced(linear, square float64) *core.Function {
	b := core.NewBuilder(m.n)
	Copy(b, m.Stated().Function, 0)
	for _, row := range m.rows {
		if row.Lower == row.Upper {
			addSquare(b, row.Terms, row.Upper, m.Penalty)
		} else {
			addSquare(b, row.Terms, row.Upper-linear/square/2, square)
		}
	}
	return must(b.Build())
}

func addSquare(b *core.Builder, terms []core.Term, side, penalty float64) {
	b.AddConstant(penalty * side * side)
	for k, t := range terms {
		b.AddLinear(t.Variable, penalty*t.Weight*(t.Weight-2*side))
		for _, other := range terms[:k] {
			b.AddProduct(t.Variable, other.Variable, 2*penalty*t.Weight*other.Weight)
		}
	}
}

// Walled takes a function whose first variables are so many one-hot groups of a size, and puts those in the
// domain-wall encoding: label k is 1 where bit k-1 is and bit k is not. A 0 before a 1 costs the penalty.
func Walled(f *core.Function, groups, size int, penalty float64) *core.Function {
	const one = -1
	b := core.NewBuilder(f.N() - groups)
	bitsOf := func(u int) []core.Term {
		if u >= groups*size {
			return []core.Term{{Variable: u - groups, Weight: 1}}
		}
		own := []core.Term{{Variable: u - u/size - 1, Weight: 1}, {Variable: u - u/size, Weight: -1}}
		if u%size == 0 {
			own[0].Variable = one
		}
		return own[:2-(u%size+1)/size]
	}
	multiply := func(first, second []core.Term, weight float64) {
		for _, s := range first {
			for _, t := range second {
				switch low, high := min(s.Variable, t.Variable), max(s.Variable, t.Variable); {
				case high == one:
					b.AddConstant(weight * s.Weight * t.Weight)
				case low == one:
					b.AddLinear(high, weight*s.Weight*t.Weight)
				default:
					b.AddProduct(low, high, weight*s.Weight*t.Weight)
				}
			}
		}
	}
	b.AddConstant(f.Constant())
	for u, cost := range f.Linear() {
		multiply(bitsOf(u), []core.Term{{Variable: one, Weight: 1}}, cost)
		others, weights := f.Row(u)
		for k, v := range others {
			if int(v) >= groups*size || int(v)/size != u/size {
				multiply(bitsOf(u), bitsOf(int(v)), weights[k])
			}
		}
	}
	for bit := range groups * (size - 1) {
		if bit%(size-1) > 0 {
			b.AddPairwise(bit-1, bit, 0, penalty, 0, 0)
		}
	}
	return must(b.Build())
}

// Bins packs items into few bins. The variables that open those come last.
func Bins(items, bins int, seed uint64) *Model {
	m := newModel((items+1)*bins, seed, 1000)
	m.chooseOne(items, bins)
	sizes, sum := m.weighted(every(0, bins, items), 4, 20)
	for bin := range bins {
		terms := slices.Clone(sizes)
		for k := range terms {
			terms[k].Variable += bin
		}
		m.b.AddLinear(items*bins+bin, 100)
		m.rows = append(m.rows, core.AtMost(0, append(terms, core.Term{Variable: items*bins + bin, Weight: -math.Floor(1.4 * sum / float64(bins))})...))
	}
	return m
}

// Capacities is a knapsack with several, whose profits are on single items.
func Capacities(items, capacities int, seed uint64) *Model {
	m := newModel(items, seed, 500)
	for u := range items {
		m.b.AddLinear(u, -m.draw(10, 100))
	}
	for range capacities {
		terms, sum := m.weighted(every(0, 1, items), 1, 60)
		m.rows = append(m.rows, core.AtMost(math.Floor(sum/3), terms...))
	}
	return m
}
