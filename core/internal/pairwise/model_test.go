package pairwise

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/testkit/brute"
	"qpbf/core/internal/testkit/grids"
	"qpbf/internal/exact"
	"qpbf/internal/stated"
)

func unlimited() *budget.Budget { return budget.Until(budget.Never) }

func modelOf(p *core.Problem) *model {
	m, _ := newModel(stated.PairwiseOf(p), budget.Never)
	return m
}

// passers has the messages in float32, and in int16 however coarse those are.
func passers(m *model) []passer {
	s := m.scales()
	return []passer{
		newMessages[float32](m, s, s.floatScale(), 1, unlimited()),
		newMessages[int16](m, s, mostRange[int16]()/min(max(s.load, s.step), 1e6*s.step), 1, unlimited()),
	}
}

func boundOf(m *model, p passer, s score) float64 {
	pieces, _ := m.certify(p, m.fixedPoint(s, m.scales().load), nil, 0, unlimited())
	sum := m.constant
	for _, piece := range pieces {
		sum.Add(piece)
	}
	return sum.Nearest()
}

var weights = []brute.Weights{
	brute.Tied, brute.Decimal, brute.Real, brute.Mixed, brute.Extreme,
	func(rng *rand.Rand) float64 { return float64(rng.IntN(41) - 20) },
	func(rng *rand.Rand) float64 { return brute.Tied(rng) + brute.Tied(rng)*0x1p51 },
	func(rng *rand.Rand) float64 { return brute.Real(rng) * math.Pow10(70*rng.IntN(3)-70) },
	func(rng *rand.Rand) float64 { return brute.Real(rng) * 1e-160 },
}

// A sample is a small model. Its noise is what taking the least off a term may round away.
type sample struct {
	grids.Case
	noise float64
}

func drawCase(t *testing.T, seed uint64) (sample, *model, *rand.Rand) {
	rng, largest := rand.New(rand.NewPCG(seed, 1)), 0.0
	c := grids.Pairwise(t, rng, func() float64 {
		w := weights[seed%uint64(len(weights))](rng)
		largest = max(largest, math.Abs(w))
		return w
	})
	return sample{c, 1e-240 + 1e-14*largest*max(1, largest)}, modelOf(c.Problem), rng
}

func TestTheModelHasTheStatedEnergies(t *testing.T) {
	for seed := range uint64(400) {
		c, m, _ := drawCase(t, seed)
		for x := range c.Labelings() {
			s, want := m.score(byNode(m, x)), c.Energy(x)
			offset := m.constant.Nearest()
			if (s.broken > 0) != math.IsInf(want, 1) || s.broken == 0 && (s.energy > m.total || math.Abs(s.energy+offset-want) > 1e-12*(s.energy+math.Abs(offset))+c.noise) {
				t.Fatalf("seed %d, labels %v: got %v + %v, want %v", seed, x, s, offset, want)
			}
		}
	}
}

// scramble leaves messages that no iteration would.
func scramble[T int16 | float32](p passer, rng *rand.Rand) {
	if m, is := p.(*messages[T]); is {
		for k := range m.network.Messages {
			m.network.Messages[k] = T(rng.Float64() * min(4*m.scale*m.total, mostRange[T]()))
		}
	}
}

func TestTheBoundHoldsForAnyMessages(t *testing.T) {
	met, feasible := 0, 0
	for seed := range uint64(900) {
		c, m, rng := drawCase(t, seed)
		minimum, best := math.Inf(1), score{broken: 1}
		for x := range c.Labelings() {
			if energy := c.Energy(x); energy < minimum {
				minimum, best = energy, m.score(byNode(m, x))
			}
		}
		highest := math.Inf(-1)
		for _, p := range passers(m) {
			for k := range 24 {
				if k == 23 {
					scramble[int16](p, rng)
					scramble[float32](p, rng)
				}
				highest = max(highest, boundOf(m, p, best), boundOf(m, p, score{broken: 1}))
				p.iterate(nil, unlimited())
			}
		}
		if highest > minimum {
			t.Fatalf("seed %d: the bound %v is above the minimum %v", seed, highest, minimum)
		}
		if !math.IsInf(minimum, 1) && seed%uint64(len(weights)) == 5 {
			met, feasible = met+mark(highest == minimum), feasible+1
		}
	}
	if 3*met < 2*feasible {
		t.Errorf("the bound met only %d of %d integer minima", met, feasible)
	}
}

func TestTheBoundRisesToTheNextInteger(t *testing.T) {
	// Two labels on a triangle break one edge at least, at a cost of 1. Beside unaries of 1 the relaxation has 1/2.
	a := grids.Arrays{}
	copy(a.Draw("unary", func() float64 { return 0 }, 3, 3), []float64{0, 1, 9, 0, 0, 9, 0, 0, 9})
	copy(a.Draw("table", func() float64 { return 0 }, 3, 3), []float64{1, 0, 0, 0, 1, 0, 0, 0, 1})
	copy(a.Draw("edges", func() float64 { return 0 }, 3, 2), []float64{0, 1, 1, 2, 0, 2})
	a.Set("edge_weights", 1, 1, 1)
	m := modelOf(a.Problem(t))
	p := passers(m)[0]
	for range 20 {
		p.iterate(nil, unlimited())
	}
	if got := boundOf(m, p, score{energy: 1}); got != 1 {
		t.Errorf("got %v, want 1", got)
	}
}

func TestRoundingNeverRaisesACost(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		x, y, z := math.Abs(brute.Mixed(rng)), math.Abs(brute.Real(rng)), brute.Real(rng)
		f := (&model{grain: -200}).fixedPoint(score{energy: x * y}, 0)
		product := exact.TwoProduct(x, y)
		var excess [3]exact.Sum
		for k, parts := range [][3]float64{{exact.SumBelow(x, z), -x, -z}, {productBelow(x, y), -product[0], -product[1]}, {float64(f.of(x*y)) / f.scale, -product[0], -product[1]}} {
			for _, part := range parts {
				excess[k].Add(part)
			}
			if excess[k].Nearest() > 0 {
				t.Fatalf("rounding %d is too high for %v, %v and %v", k, x, y, z)
			}
		}
	}
}

func TestTablesAreRecognised(t *testing.T) {
	const labels = 40
	for name, want := range map[string]struct {
		cost   func(a, b int) float64
		stages int
	}{
		"Potts":             {func(a, b int) float64 { return 7 + 3*float64(mark(a != b)) }, 1},
		"linear":            {func(a, b int) float64 { return min(math.Abs(float64(a-b)), 16) }, 4},
		"linear in float32": {func(a, b int) float64 { return float64(float32(min(0.1*math.Abs(float64(a-b)), 1.55))) }, 4},
		"untruncated":       {func(a, b int) float64 { return math.Abs(float64(a - b)) }, 6},
		"quadratic":         {func(a, b int) float64 { return min(float64((a-b)*(a-b)), 50) }, 7},
		"no diagonals":      {func(a, b int) float64 { return float64(a * b) }, 0},
	} {
		var c catalogue
		var numbers []int32
		for range 2 {
			entries := make([]float64, labels*labels)
			for k := range entries {
				entries[k] = want.cost(k/labels, k%labels)
			}
			number, _ := c.add(entries, labels, labels, 1)
			numbers = append(numbers, number)
		}
		if got := len(transformOf(&c.tables[0], func(float64) int16 { return 0 }).stages); got != want.stages || len(c.tables) != 1 || slices.Max(numbers) != 0 {
			t.Errorf("%s: %d stages and %d tables, want %d and 1", name, got, len(c.tables), want.stages)
		}
	}
}
