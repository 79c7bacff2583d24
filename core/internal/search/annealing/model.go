// Package annealing runs Metropolis dynamics on a function whose weights are rounded
// to narrow integers. What it finds are proposals: the caller scores them exactly.
package annealing

import (
	"math"
	"math/rand/v2"
	"sync"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/search/outlier"
)

// A Model is a function laid out for one of the kernels. It is read-only, so
// walkers on several goroutines can share it.
type Model interface {
	// N is the number of variables.
	N() int
	// Replicas is the number of labelings that one walker moves.
	Replicas() int
	// NewWalker starts each replica at the labeling that is 0 everywhere.
	NewWalker(effort *budget.Effort) Walker
	// Spread is the root mean square gain of a flip at a random labeling, without outliers.
	Spread() float64
	// Outlier is the largest gain that one outlier can bring, or 0 if there is none.
	Outlier() float64
	// AllowBifurcation prepares for [Searcher.Bifurcate] if that suits the model's function, g. It must come before the model is shared.
	AllowBifurcation(g *view.Graph, effort *budget.Effort) bool
	// Region marks nearby variables that, with their pairs, make about so many terms.
	Region(terms int, rng *rand.Rand) []bool
	// Exact is the function's value where a walker has the given energy, if nothing was rounded.
	Exact(Energy) (value float64, exact bool)
}

// An Energy is a value of a model: of the rounded weights, and without the function's constant.
type Energy float64

// A source is what a model keeps of its function.
type source struct {
	constant float64
	// exact is set when nothing was rounded, clamped or left out.
	exact bool
	// A pair whose coupling is above bulk is an outlier, and outlier is the largest.
	bulk, outlier float64
}

func (s source) Exact(e Energy) (float64, bool) { return float64(e) + s.constant, s.exact }
func (s source) Outlier() float64               { return s.outlier }

// A Walker moves the replicas of a model.
type Walker interface {
	// Scatter puts each replica at a random labeling.
	Scatter()
	// Set moves each replica to x.
	Set(x core.Labeling)
	// Sweep offers each variable one flip. At temperature 0 it only descends.
	Sweep(temperature float64)
	// Quench descends to labelings that no single flip improves.
	Quench()
	// Labeling is where a replica is.
	Labeling(replica int) core.Labeling
	// Energies has one entry for each replica.
	Energies() []Energy
}

// A Searcher is the walker of a model with one replica, which can choose its flips.
type Searcher interface {
	Walker
	// Tabu makes the best allowed flip so many times, and ends at the best labeling
	// on its way. A flip may not be undone for about tenure steps.
	Tabu(steps, tenure int)
	// Walk is Tabu for plateaus: ties go to the variables that have waited longer.
	Walk(steps, tenure int)
	// Bifurcate moves to the labeling at which a bifurcation ends.
	Bifurcate(Bifurcation)
}

// A Population is the walker of a model with several replicas.
type Population interface {
	Walker
	// Cull replaces the worst replica by a copy of the best.
	Cull()
}

// New lays g, which has variables, out as a matrix if enough of its pairs matter
// for that to pay, and else as lists of neighbours. It returns nil if it was stopped.
func New(g *view.Graph, stopped func() bool) Model {
	const fewPairs, longRows = 8, 16
	if stopped() {
		return nil
	}
	clamped, bulk := outlier.Clamp(g, stopped)
	from := source{constant: g.Constant(), exact: clamped == g, bulk: 2 * bulk}
	if !math.IsInf(bulk, 1) {
		largest, _, _ := clamped.PairSizes()
		from.outlier = math.Abs(clamped.Capacity(largest))
	}
	switch {
	case Dense(g) && effectiveRow(clamped, bulk) > fewPairs:
		return newDense(clamped, from, stopped)
	case from.outlier == 0 && g.M() > longRows*g.N():
		clamped = pruned(g, stopped)
		if clamped == nil {
			return nil
		}
		from.exact = clamped == g
	}
	return newSparse(clamped, from, stopped)
}

// Dense reports whether g has enough pairs for a matrix. That also bounds a
// matrix at a fixed multiple of the pairs' own memory.
func Dense(g *view.Graph) bool { return density(g) >= 0.04 }

func density(g *view.Graph) float64 { return 2 * float64(g.M()) / float64(g.N()) / float64(g.N()) }

// Exponentials are the thresholds of the Metropolis rule: a flip is accepted
// when its gain is below the temperature times one of them.
var Exponentials = sync.OnceValue(func() []float32 {
	rng := rand.New(rand.NewPCG(1, 1))
	noise := make([]float32, kernel.LaneNoise)
	for i := range noise {
		noise[i] = float32(rng.ExpFloat64())
	}
	return noise
})

// powerAbove is the least power of two above a positive size.
func powerAbove(size float64) float64 {
	_, exponent := math.Frexp(size)
	// The floor keeps the reciprocal finite.
	return math.Ldexp(1, max(exponent, -1000))
}

// roundHalfEven rounds a value below 2^51 in size, faster than math.RoundToEven
// does where that has to test the processor first.
func roundHalfEven(value float64) int32 {
	const shifter = 3 << 51
	return int32(math.Float64bits(float64(value) + shifter))
}

// isSmallInteger reports whether a field holds the value as it is.
func isSmallInteger(value float64) bool {
	return math.Abs(value) <= 1<<29 && value == math.Trunc(value)
}
