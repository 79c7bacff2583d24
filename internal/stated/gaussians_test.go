package stated_test

import (
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"qpbf/internal/stated"
)

var gaussianSeed = flag.Uint64("seed", 1, "picks the features and labels")

// A cloud is a model of one kernel, on points that have few enough pairs for a test to add them all.
type cloud struct {
	features, table []float64
	weight          float64
}

const cloudPoints, cloudLabels = 1500, 3

func (c cloud) model(t *testing.T, constant float64) *stated.Model {
	arrays := map[string]stated.Shaped{
		"unary":           {Shape: []int{cloudPoints, cloudLabels}, Numbers: make([]float64, cloudPoints*cloudLabels)},
		"features":        {Shape: []int{1, cloudPoints, len(c.features) / cloudPoints}, Numbers: c.features},
		"feature_weights": {Shape: []int{1}, Numbers: []float64{c.weight}},
		"constant":        {Numbers: []float64{constant}},
	}
	if c.table != nil {
		arrays["table"] = stated.Shaped{Shape: []int{cloudLabels, cloudLabels}, Numbers: c.table}
	}
	p, err := stated.FromArrays(arrays, nil, stated.Limits{}.OrDefault())
	if err != nil {
		t.Fatal(err)
	}
	if !stated.Of(p).Approximate() || !stated.Implicit(p) {
		t.Fatal("the model is not estimated, or would be lowered")
	}
	return stated.Of(p)
}

func (c cloud) energy(x []int64) (sum float64) {
	d := len(c.features) / cloudPoints
	for p, a := range x {
		for q, b := range x[:p] {
			if cost := stated.PairTable(c.table).At(int(a), int(b), cloudLabels); cost != 0 {
				var square float64
				for j, f := range c.features[p*d:][:d] {
					square += (f - c.features[q*d+j]) * (f - c.features[q*d+j])
				}
				sum += cost * math.Exp(-square/2)
			}
		}
	}
	return c.weight * sum
}

func drawn[T any](count int, next func(k int) T) []T {
	all := make([]T, count)
	for k := range all {
		all[k] = next(k)
	}
	return all
}

func TestTheEstimateOfGaussiansIsNearTheirEnergy(t *testing.T) {
	rng := rand.New(rand.NewPCG(*gaussianSeed, 1))
	spread := func(d int, deviation float64) []float64 {
		return drawn(cloudPoints*d, func(int) float64 { return deviation * rng.NormFloat64() })
	}
	twins, clusters := spread(30, 3), spread(2, 1)
	copy(twins, twins[len(twins)-300:])
	for k := range clusters {
		clusters[k] += 1e9 * float64(k/2%7)
	}
	for name, c := range map[string]cloud{
		"crowded":          {spread(5, 1), nil, 1},
		"all alike":        {spread(1, 0), nil, -1e80},
		"sparse":           {spread(3, 30), nil, 1e-80},
		"very far apart":   {drawn(cloudPoints, func(k int) float64 { return 15 * float64(k*7%cloudPoints) }), nil, 1},
		"many dimensions":  {spread(20, 0.7), nil, 1},
		"a few twins":      {twins, []float64{1, 1, 1, 1, 1, 1, 1, 1, 1}, 1},
		"distant clusters": {clusters, []float64{-1, 2, 5, 2, 0, -1, 5, -1, 1}, -3},
	} {
		m := c.model(t, 0)
		lonely := make([]int64, cloudPoints)
		lonely[rng.IntN(cloudPoints)] = 1
		for _, x := range [][]int64{drawn(cloudPoints, func(int) int64 { return rng.Int64N(cloudLabels) }), lonely} {
			if got, want := m.Energy(x), c.energy(x); !(math.Abs(got-want) <= 0.04*math.Abs(want)) || got != m.Energy(x) {
				t.Errorf("%s: the estimate is %v, want %v each time", name, got, want)
			}
		}
	}
}

func TestTheEstimateIsCloserWhereTheRestCancelsIt(t *testing.T) {
	rng := rand.New(rand.NewPCG(*gaussianSeed, 2))
	c := cloud{drawn(cloudPoints*4, func(int) float64 { return rng.NormFloat64() }), nil, 1}
	x := drawn(cloudPoints, func(int) int64 { return rng.Int64N(cloudLabels) })
	pairs := c.energy(x)
	if got, want := c.model(t, -0.999*pairs).Energy(x), 0.001*pairs; !(math.Abs(got-want) <= 0.05*want) {
		t.Errorf("the estimate is %v, want %v", got, want)
	}
}

func TestLabelingsThatAreAlikeAreEstimatedOnTheSamePairs(t *testing.T) {
	rng := rand.New(rand.NewPCG(*gaussianSeed, 3))
	c := cloud{drawn(cloudPoints*4, func(int) float64 { return rng.NormFloat64() }), nil, 1}
	x := drawn(cloudPoints, func(int) int64 { return rng.Int64N(cloudLabels) })
	// Beside so large a constant, the first sample is the last.
	m, energy := c.model(t, 1e8), c.energy(x)
	var changes []float64
	for range 15 {
		y := slices.Clone(x)
		y[rng.IntN(cloudPoints)] = 0
		changes = append(changes, math.Abs(m.Energy(y)-m.Energy(x)))
	}
	if slices.Sort(changes); changes[len(changes)/2] > 0.005*energy {
		t.Errorf("one label changes the estimate of %v by %v", energy, changes)
	}
}
