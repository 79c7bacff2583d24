package families

import (
	"math"
	"math/rand/v2"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/random"
)

// Penalised is the model as the textbooks turn it into a QUBO, with its penalty
// times a factor: each row is squared, an inequality with binary slack, except
// that a row on two variables penalises just the combination that breaks it.
func (m *Model) Penalised(factor float64) *core.Function {
	b, n, penalty := core.NewBuilder(m.n), m.n, factor*m.Penalty
	Copy(b, m.Stated().Function, 0)
	for _, row := range m.rows {
		if len(row.Terms) == 2 && row.Lower != row.Upper {
			addBrokenCombination(b, row, penalty)
			continue
		}
		var least, most float64
		for _, t := range row.Terms {
			least, most = least+min(0, t.Weight), most+max(0, t.Weight)
		}
		terms, side := slices.Clone(row.Terms), min(row.Upper, most)
		for left, bit := side-max(row.Lower, least), 1.0; left > 0; left, bit = left-bit, 2*bit {
			terms, n = append(terms, core.Term{Variable: n, Weight: math.Min(bit, left)}), n+1
		}
		b.Grow(n)
		addSquare(b, terms, side, penalty)
	}
	return must(b.Build())
}

func addBrokenCombination(b *core.Builder, row core.Constraint, penalty float64) {
	var table [2][2]float64
	for k := range 4 {
		if sum := float64(k/2)*row.Terms[0].Weight + float64(k%2)*row.Terms[1].Weight; sum < row.Lower || sum > row.Upper {
			table[k/2][k%2] = penalty
		}
	}
	b.AddPairwise(row.Terms[0].Variable, row.Terms[1].Variable, table[0][0], table[0][1], table[1][0], table[1][1])
}

// Products is a sum of products of so many variables, made quadratic by Rosenberg's gadgets.
func Products(n, terms, degree int, penalty float64, seed uint64) *core.Function {
	return Build(n, seed, func(b *core.Builder, rng *rand.Rand) {
		next := n
		for range terms {
			factors := rng.Perm(n)[:degree]
			product := factors[0]
			for _, v := range factors[1 : degree-1] {
				b.Grow(next + 1)
				addGadget(b, product, v, next, penalty)
				product, next = next, next+1
			}
			b.AddProduct(product, factors[degree-1], float64(rng.IntN(21)-10))
		}
	})
}

// Disguised is f times a factor, in cut form, with its variables shuffled and half of them turned into their opposites.
func Disguised(f *core.Function, factor float64, seed uint64) *core.Function {
	return Build(f.N(), seed, func(b *core.Builder, rng *rand.Rand) {
		place := rng.Perm(f.N())
		addScaled(b, f.Flip(random.Labeling(f.N(), rng)), factor, func(u int) int { return place[u] })
	})
}

// Scaled is f times a factor, in cut form.
func Scaled(f *core.Function, factor float64) *core.Function {
	return Build(f.N(), 0, func(b *core.Builder, _ *rand.Rand) {
		addScaled(b, f.Flip(make(core.Labeling, f.N())), factor, func(u int) int { return u })
	})
}

func addScaled(b *core.Builder, cuts *core.Function, factor float64, place func(int) int) {
	b.AddConstant(factor * cuts.Constant())
	for u, a := range cuts.Linear() {
		b.AddLinear(place(u), factor*a)
		others, weights := cuts.Row(u)
		for k, v := range others {
			b.AddCut(place(u), place(int(v)), factor*weights[k])
		}
	}
}

// Misleading has squared rows, groups and gadgets that need not be worth
// meeting: they may be weak, contradict each other, or be damaged.
func Misleading(n int, seed uint64) *core.Function {
	m := newModel(n, seed, 0)
	m.Penalty = []float64{0.5, 2, 8, 200}[m.rng.IntN(4)]
	for range m.rng.IntN(4 * n) {
		m.b.AddProduct(m.rng.IntN(n), m.rng.IntN(n), m.draw(-9, 9))
	}
	switch size := 3 + m.rng.IntN(4); m.rng.IntN(4) {
	case 0:
		m.chooseOne(n/size, size)
	case 1:
		m.permute(int(math.Sqrt(float64(n))))
	case 2:
		terms, sum := m.weighted(every(0, 1, n-size), 1, 4)
		m.rows = append(m.rows, core.Exactly(m.draw(0, int(sum)), append(terms, core.Term{Variable: n - 1, Weight: 1}, core.Term{Variable: n - 2, Weight: 2})...))
	default:
		for y := n / 2; y < n; y++ {
			inputs := m.rng.Perm(y)
			addGadget(m.b, inputs[0], inputs[1], y, m.Penalty)
		}
	}
	for range m.rng.IntN(3) {
		m.rows = append(m.rows, core.Exactly(m.draw(0, 2), every(m.rng.IntN(n/2), 1+m.rng.IntN(2), n/4)...))
		m.b.AddProduct(m.rng.IntN(n), m.rng.IntN(n), m.draw(-4, 4)*m.Penalty)
	}
	return Disguised(m.Penalised(1), 1, seed)
}

func addGadget(b *core.Builder, u, v, output int, penalty float64) {
	b.AddProduct(u, v, penalty)
	b.AddProduct(u, output, -2*penalty)
	b.AddProduct(v, output, -2*penalty)
	b.AddLinear(output, 3*penalty)
}
