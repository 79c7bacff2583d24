// Package heat runs Metropolis dynamics on a function whose weights are rounded
// to narrow integers. What it finds are proposals: the caller scores them exactly.
package heat

import (
	"math"
	"math/rand/v2"
	"sync"

	"qpbf/core"
	"qpbf/core/internal/kernel"
)

// A Model is a function laid out for one of the kernels. It is read-only, so
// walkers on several goroutines can share it.
type Model interface {
	// N is the number of variables.
	N() int
	// Replicas is the number of labelings that one walker moves.
	Replicas() int
	// NewWalker starts each replica at the labeling that is 0 everywhere.
	NewWalker(effort *Effort) Walker
	// Spread is the root mean square gain of a flip at a random labeling.
	Spread() float64
	// Region marks nearby variables that, with their pairs, make about so many terms.
	Region(terms int, rng *rand.Rand) []bool
	// Exact reports whether nothing was rounded, so that a walker's energies are the function's.
	Exact() bool
}

// A Walker moves the replicas of a model.
type Walker interface {
	// Scatter puts each replica at a random labeling.
	Scatter()
	// Sweep offers each variable one flip. At temperature 0 it only descends.
	Sweep(temperature float64)
	// Quench descends to labelings that no single flip improves.
	Quench()
	// Labeling is where a replica is.
	Labeling(replica int) core.Labeling
	// Energies has each replica's energy less the function's constant, by the rounded weights.
	Energies() []float64
}

// A Searcher is the walker of a model with one replica, which can be steered.
type Searcher interface {
	Walker
	// Set moves it to x.
	Set(x core.Labeling)
	// Tabu makes the best allowed flip so many times, and ends at the best labeling
	// on its way. A flip may not be undone for about tenure steps.
	Tabu(steps, tenure int)
}

// An Effort is one task's random numbers, stop signal and meter.
type Effort struct {
	Rand    *rand.Rand
	Stopped func() bool
	// Work counts steps, weighted so that one is about a nanosecond on the
	// fastest kernel. It is the same on every machine.
	Work int64
}

// New lays f, which has variables, out as a matrix if enough of its pairs matter
// for that to pay, and else as lists of neighbours. It returns nil if it was stopped.
func New(f *core.Function, stopped func() bool) Model {
	const fewPairs, longRows = 8, 16
	if density(f) >= leastDensity && effectiveRow(f) > fewPairs {
		return newDense(f, stopped)
	}
	g := f
	if f.M() > longRows*f.N() {
		if g = pruned(f, stopped); g == nil {
			return nil
		}
	}
	s := newSparse(g, stopped)
	if s == nil {
		return nil
	}
	s.exact = s.exact && g.M() == f.M()
	return s
}

// leastDensity also bounds a matrix at a fixed multiple of the pairs' own memory.
const leastDensity = 0.04

func density(f *core.Function) float64 { return 2 * float64(f.M()) / float64(f.N()) / float64(f.N()) }

// exponentials are the thresholds of the Metropolis rule: a flip is accepted
// when its gain is below the temperature times one of them.
var exponentials = sync.OnceValue(func() []float32 {
	rng := rand.New(rand.NewPCG(1, 1))
	noise := make([]float32, kernel.LaneNoise)
	for i := range noise {
		noise[i] = float32(rng.ExpFloat64())
	}
	return noise
})

// productWeight is what turns the weight of one of f's pairs into that of x[u]·x[v].
func productWeight(f *core.Function) float64 {
	if f.Form() == core.Cut {
		return -2
	}
	return 1
}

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

// isWhole reports whether a field holds the value as it is.
func isWhole(value float64) bool { return math.Abs(value) <= 1<<29 && value == math.Trunc(value) }
