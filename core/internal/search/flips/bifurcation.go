package flips

import (
	"math"

	"qpbf/core/internal/search"
	"qpbf/core/internal/search/annealing"
)

const (
	// With fewer variables, annealing solves a function sooner.
	fewestToBifurcate = 256
	// Runs end so near the best that it pays to cross them sooner.
	bifurcationPoolSize = 4

	// Fresh runs have fillingShare until the pool is full. After that they have one part in freshParts, and more for
	// each of the first few epochs that settle on the incumbent: a part for each variablesForEachPart, up to mostParts.
	fillingShare, freshParts                       = 2, 12
	countedEpochs, variablesForEachPart, mostParts = 5, 400, 6

	// randomFreezing is the freezing temperature of a random matrix, over the spread of its gains.
	randomFreezing = 0.28
	// A run has about baseSteps times the fourth root of the variables. The longest grow with the fourth root of the work, counted in growthSweeps.
	baseSteps, shortestSteps, longestSteps, growthSweeps = 40, 0.6, 1.4, 2000
	baseSpring, baseStep                                 = 0.95, 0.86
	// softShare of the runs on a random matrix are soft, and find the widest valley soonest. Sharp ones favour it less.
	softShare = 0.75

	// A run from two parents is longer, and its springs are too slack to forget them.
	childSteps, childSpring, childStep = 1.3, 0.7, 0.85

	// A run ends a few flips above the bottom, so cold annealing and tabu search finish it.
	finishingTemperature, finishingSweeps                    = 0.2, 14
	mostFinishingSteps, finishingTenure, finishingTenureSpan = 300, 4, 12
)

var (
	bifurcationCrossoverShares = shares{bifurcating: 0.4}

	springJitter, laterSpringJitter               = annealing.Range{Low: 0.92, High: 1.08}, annealing.Range{Low: 0.85, High: 1.05}
	softSharpness, sharpSharpness, childSharpness = annealing.Range{Low: 1, High: 1.4}, annealing.Range{Low: 3, High: 7}, annealing.Range{Low: 4, High: 7}
)

// bifurcations are the moves that run simulated bifurcation.
func (f *Family) bifurcations() []search.Move {
	if !f.bifurcates {
		return nil
	}
	return []search.Move{
		f.move("bifurcation", f.freshShare, 0, stateless((*task).bifurcateAfresh)),
		f.move("bifurcation crossover", f.oncePooled(bifurcationCrossoverShares), 0, stateless((*task).bifurcateChild)),
		f.intensification(),
	}
}

// freshShare grows as one epoch after another settles on the incumbent. What is
// missing then is a valley that few runs enter, and a large function has more of those.
func (f *Family) freshShare() float64 {
	if !f.pool.Full() {
		return fillingShare
	}
	return float64(1+min(f.state.Epochs(), countedEpochs)*min(mostParts, f.N()/variablesForEachPart)) / freshParts
}

// looseness is 1 for a random matrix without linear terms. It is less where most variables settle well before the rest freeze.
func (l *layout) looseness() float64 {
	share := max(0.1, min(1.1, l.Freezing/l.Spread()/randomFreezing))
	return math.Sqrt(share * math.Sqrt(share))
}

func fourthRoot(value float64) float64 { return math.Sqrt(math.Sqrt(value)) }

// drawBifurcation draws a run from a random start, once so much work is done.
func (t *task) drawBifurcation(work int64) annealing.Bifurcation {
	rng, loose, growth := t.Rand, t.looseness(), fourthRoot(1+float64(work)/float64(t.SweepWork)/growthSweeps)
	steps := baseSteps * fourthRoot(float64(t.N())) * annealing.Between(shortestSteps, longestSteps*growth, rng.Float64())
	b := annealing.Bifurcation{
		Steps: int(steps), Spring: baseSpring * loose * springJitter.Draw(rng), Step: baseStep / loose, Sharpness: softSharpness.Draw(rng) / loose,
	}
	if rng.Float64() > softShare*loose {
		b.Steps, b.Sharpness = b.Steps*3/4, sharpSharpness.Draw(rng)
	}
	return b
}

// bifurcateAfresh looks for a new valley.
func (t *task) bifurcateAfresh() {
	b := t.drawBifurcation(t.WorkDone)
	if t.pool.Full() {
		// Short runs enter a narrow valley as often as long ones do.
		b = t.drawBifurcation(0)
		b.Steps, b.Spring = b.Steps*3/5, b.Spring*laterSpringJitter.Draw(t.Rand)
	}
	t.bifurcate(b)
}

// bifurcateChild starts between two members of the pool.
func (t *task) bifurcateChild() {
	b := t.drawBifurcation(t.WorkDone)
	b.Mother, b.Father = t.parents()
	b.Steps, b.Spring, b.Step, b.Sharpness = int(childSteps*float64(b.Steps)/b.Step), childSpring*b.Spring, childStep*b.Step, childSharpness.Draw(t.Rand)
	t.bifurcate(b)
}

func (t *task) bifurcate(b annealing.Bifurcation) {
	w := t.NewWalker(&t.Effort).(annealing.Searcher)
	w.Bifurcate(b)
	annealing.Cool(w, finishingTemperature*t.Freezing, t.Cold()/2, int(finishingSweeps/t.looseness()), &t.Effort)
	w.Tabu(min(t.N()/3, mostFinishingSteps), finishingTenure+t.Rand.IntN(finishingTenureSpan))
	t.finish(w, 1)
}
