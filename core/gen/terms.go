package gen

import (
	"fmt"
	"math"
	"math/rand/v2"

	"qpbf/core"
	"qpbf/core/internal/base/random"
)

// terms says how the coefficients on a graph are drawn.
type terms struct {
	supermodular, unary float64
	seed, index         uint64
}

const (
	largestEdge  = 5
	stepsPerUnit = 4096
)

func (t terms) check(n, m int) error {
	const smallest, largest = 1e-100, 1e100
	switch {
	case t.unary != 0 && !(t.unary >= smallest && t.unary <= largest):
		return fmt.Errorf("the unary guidance must be 0 or from %g to %g, not %v", smallest, largest, t.unary)
	case t.unary > 0 && m == 0:
		return fmt.Errorf("unary guidance %v is measured against the pairs, but with n = %d these settings give none", t.unary, n)
	}
	return checkShare("supermodular ratio", t.supermodular)
}

// rand counts its streams from the top, apart from those that methods use.
func (t terms) rand() *rand.Rand { return random.New(t.seed, ^t.index) }

func (t terms) problem(g graph, shape string, connectivity float64, rng *rand.Rand) (*core.Problem, error) {
	edges, size := t.variableEdges(len(g.other), rng)
	linear := t.indicatorEdges(len(g.start)-1, len(edges), size, rng)
	f, err := core.NewFunction(core.Cut, 0, linear, g.start, g.other, edges)
	if err != nil {
		return nil, err
	}
	sr, ug := decimal(t.supermodular), decimal(t.unary)
	return &core.Problem{
		Name:     fmt.Sprintf("%s-sr%s-ug%s-seed%d-%d", shape, sr, ug, t.seed, t.index),
		Function: f,
		Source:   core.Source{Tags: map[string]string{"connectivity": decimal(connectivity), "supermodular": sr, "unary": ug}},
	}, nil
}

// variableEdges draws m capacities, an exact share of them negative, and sums their sizes.
func (t terms) variableEdges(m int, rng *rand.Rand) (edges []float64, size float64) {
	edges = make([]float64, m)
	for k := range edges {
		edges[k] = float64(float64(1+rng.Uint64N(largestEdge*stepsPerUnit)) / stepsPerUnit)
		size += edges[k]
	}
	sift(uint64(math.Round(t.supermodular*float64(m))), uint64(m), rng, func(k uint64) { edges[k] = -edges[k] })
	return edges, size
}

// indicatorEdges draws the linear terms, of either sign, and scales them to the unary guidance.
func (t terms) indicatorEdges(n, m int, edgeSize float64, rng *rand.Rand) []float64 {
	linear := make([]float64, n)
	if t.unary == 0 {
		return linear
	}
	var drawn float64
	for u := range linear {
		drawn += float64(1 + rng.Uint64N(1<<24))
		linear[u] = drawn
	}
	size := float64(t.unary * float64(n) * edgeSize / float64(m))
	// The finest step that keeps energies exact, unless Ug needs a finer one.
	_, exponent := math.Frexp(min((size+edgeSize)/(1<<49), size/(1<<31)))
	step := math.Ldexp(1, exponent)
	// Rounding the running total, not each term, keeps the errors from adding up.
	var given float64
	for u, upTo := range linear {
		due := float64(math.Round(upTo/drawn*size/step) * step)
		linear[u], given = due-given, due
		if rng.Uint64()>>63 == 1 {
			linear[u] = 0 - linear[u]
		}
	}
	return linear
}
