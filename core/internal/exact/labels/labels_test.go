package labels

import (
	"math"
	"math/rand/v2"
	"testing"

	"qpbf/core/internal/base/budget"
)

// drawn forbids some entries, but no label 0.
func drawn(rng *rand.Rand, n, mostLabels int, cost func() float64) *Model {
	costs := func(count int) []float64 {
		all := make([]float64, count)
		for k := range all {
			if all[k] = cost(); k > 0 && rng.IntN(8) == 0 {
				all[k] = math.Inf(1)
			}
		}
		return all
	}
	m := &Model{}
	for u := range n {
		m.Unaries = append(m.Unaries, costs(1+rng.IntN(mostLabels)))
		for range min(u, 3) {
			ends := [2]int{u, rng.IntN(u)}
			first := rng.IntN(2)
			m.Tables = append(m.Tables, Table{ends[first], ends[1-first], costs(len(m.Unaries[ends[0]]) * len(m.Unaries[ends[1]]))})
		}
	}
	return m
}

func bruteMinimum(m *Model, x []int32) float64 {
	if len(x) == len(m.Unaries) {
		return m.Energy(x)
	}
	least := math.Inf(1)
	for label := range m.Unaries[len(x)] {
		least = min(least, bruteMinimum(m, append(x, int32(label))))
	}
	return least
}

func TestItFindsWhatBruteForceDoes(t *testing.T) {
	for seed := range uint64(1500) {
		rng := rand.New(rand.NewPCG(seed, 1))
		m := drawn(rng, 1+rng.IntN(8), 5, []func() float64{
			func() float64 { return float64(rng.IntN(3)) }, rng.NormFloat64,
			func() float64 { return 0.37 * math.Pow10(rng.IntN(4)) * float64(rng.IntN(2)) },
		}[seed%3])
		x := make([]int32, len(m.Unaries))
		complete := m.Improve(x, budget.Until(budget.Never))
		if got, want := m.Energy(x), bruteMinimum(m, nil); !complete || math.Abs(got-want) > 1e-4 {
			t.Fatalf("seed %d: got %v (complete %v), want %v", seed, got, complete, want)
		}
	}
}

// Costs flow along a chain to its first variable, so the bound is the minimum before any branching.
func TestTheBoundOfAChainIsItsMinimum(t *testing.T) {
	const n, labels = 7, 4
	for seed := range uint64(20) {
		rng, m := rand.New(rand.NewPCG(seed, 2)), &Model{Unaries: [][]float64{make([]float64, labels)}}
		for u := 1; u < n; u++ {
			table := Table{u - 1, u, make([]float64, labels*labels)}
			for k := 1; k < len(table.Costs); k++ {
				table.Costs[k] = -float64(1 + rng.IntN(50))
			}
			m.Unaries, m.Tables = append(m.Unaries, make([]float64, labels)), append(m.Tables, table)
		}
		root := newNetwork(m, make([]int32, n), budget.Until(budget.Never))
		if want := bruteMinimum(m, nil); !root.propagate() || root.bound != want {
			t.Errorf("seed %d: got %v, want %v", seed, root.bound, want)
		}
	}
}

func TestASearchThatIsCutShortSaysSoAndLosesNothing(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 3))
	m := drawn(rng, 300, 12, rng.NormFloat64)
	for work := int64(1); work < 1e7; work *= 8 {
		x := make([]int32, len(m.Unaries))
		before := m.Energy(x)
		if complete := m.Improve(x, budget.Until(budget.Never).Allowing(work)); complete || m.Energy(x) > before {
			t.Errorf("with the work %d: %v became %v (complete %v)", work, before, m.Energy(x), complete)
		}
	}
}
