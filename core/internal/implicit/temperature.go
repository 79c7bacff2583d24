package implicit

import (
	"math"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/implicit/grid"
)

const (
	// The first guess at a temperature has these shares of what the softest move costs there and back, and of the neighbours' weights.
	softestShare, neighbourShare = 0.09, 0.3
	// Trial runs have so many rounds, on a window with so many thawed blocks.
	trialRounds, trialBlocks = 4, 1024
	// Their temperatures are trialFactor apart, and they climb at most so far.
	trialFactor, mostTrials = 1.6, 8
	// A trial must gain this share more than the last to count, since they are noisy.
	trialMargin = 0.1
	// A trial that changes this share of its window has melted it.
	meltedShare = 0.15
	// In a run the temperature falls evenly by evenShare, and near its end to coldShare.
	evenShare, coldShare = 0.6, 0.1
	// The first run has so many rounds.
	firstRounds = 8
)

// turn anneals the best labeling. After a run that gained nothing, it tries another temperature.
func (a *annealer) turn(work int64, b *budget.Budget) error {
	rounds, temperature := firstRounds, a.hot
	if a.hot == 0 {
		a.hot = a.measureTemperature(b)
		temperature = a.hot
	} else if rounds = max(rounds, int(work/a.roundWork)); a.score == a.lastScore {
		temperature *= [...]float64{0.5, 0.7, 1.4, 2, 4}[a.rng.IntN(5)]
	}
	before := a.budget.Spent()
	a.lastScore = a.score
	done := a.cool(window{a.First, a.End}, temperature, rounds, b)
	a.roundWork = 1 + (a.budget.Spent()-before)/int64(max(1, done))
	a.polish()
	return nil
}

// cool returns the number of rounds that there was time for.
func (a *annealer) cool(within window, hot float64, rounds int, b *budget.Budget) (done int) {
	for progress := range b.Schedule(rounds) {
		temperature := cooled(hot, progress)
		if a.round(within, temperature); a.Rows != nil {
			a.steer(temperature / 4)
		}
		done++
	}
	return done
}

// cooled is the temperature of a run that has come so far.
func cooled(hot, progress float64) float32 {
	late := progress * progress * progress
	for range 3 {
		late *= late
	}
	return float32(hot * (1 - float64(evenShare*progress) - float64((1-coldShare-evenShare)*late)))
}

// guessTemperature goes by a sample of the cells.
func (a *annealer) guessTemperature() float64 {
	var softest, neighbours float64
	for _, at := range a.sample {
		cell := a.First + a.Shift(at)
		own := math.Abs(2 * float64(a.Diagonal[cell]))
		for _, s := range a.swaps {
			if a.Up[cell+s.shift] <= math.MaxFloat32 || a.Down[cell+s.shift] <= math.MaxFloat32 {
				own = min(own, math.Abs(float64(a.Diagonal[cell]+a.Diagonal[cell+s.shift]-a.coupling(cell, &s))))
			}
		}
		var squares float64
		for arc := range a.Arcs(cell) {
			w := float64(a.Interaction(arc, grid.Step{From: 0, To: 1}, grid.Step{From: 0, To: 1})) / 2
			squares += float64(w * w)
		}
		softest, neighbours = softest+own/sampledCells, neighbours+math.Sqrt(squares)/sampledCells
	}
	return max(float64(softestShare*softest)+float64(neighbourShare*neighbours), leastGain)
}

// measureTemperature climbs from a guess to the temperature at which a short run gains most.
func (a *annealer) measureTemperature(b *budget.Budget) float64 {
	best := a.guessTemperature()
	within := a.busiest(float32(best))
	lowest, melted := a.trial(within, best, b)
	for _, factor := range [...]float64{trialFactor, 1 / trialFactor} {
		from := best
		// Where the labeling has melted already, more heat would only help a short run to forget it.
		for trials := 0; trials < mostTrials && !b.Stopped() && !(melted && factor > 1); trials++ {
			energy, melts := a.trial(within, best*factor, b)
			if energy >= lowest-float64(trialMargin*(a.lagrangian-lowest)) {
				break
			}
			best, lowest, melted = best*factor, energy, melts
		}
		if best != from {
			break
		}
	}
	a.run.Logf("annealing starts at the temperature %.3g", best/math.Abs(a.Scale))
	return best
}

// trial returns the Lagrangian that a short run leads to, and whether it melts the labeling, and undoes it.
func (a *annealer) trial(within window, hot float64, b *budget.Budget) (lagrangian float64, melts bool) {
	for progress := range b.Schedule(trialRounds) {
		a.round(within, cooled(hot, progress))
	}
	a.descend(within)
	melts = float64(len(a.differing(a.best))) > meltedShare*float64(within.to-within.from)
	a.merge()
	lagrangian = a.lagrangian
	a.restore()
	return lagrangian, melts
}

// busiest is the shortest window with enough blocks that are thawed at a temperature.
func (a *annealer) busiest(temperature float32) window {
	w, shortest := &a.walkers[0], window{a.First, a.End}
	w.thaw(shortest, thawed*temperature, a.Gradients(&a.gradients))
	for k := trialBlocks; k <= len(w.thawed); k++ {
		if own := (window{int(w.thawed[k-trialBlocks]), int(w.thawed[k-1]) + kernel.ScreenBlock}); own.to-own.from < shortest.to-shortest.from {
			shortest = own
		}
	}
	return shortest
}
