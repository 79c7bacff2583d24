package structured

import (
	"qpbf/core/internal/search"
	"qpbf/core/internal/search/exchange"
)

// A task is halved into runs of at least shortestRun sweeps: once more often than not, and else up to mostHalvings times.
const shortestRun, mostHalvings = 8, 5

// exchange anneals along the structure from random starts, in long runs or in many short ones.
func (f *Family) exchange() search.Move {
	return f.move("exchange", search.Always(f.share), func(t *task) search.Job {
		a := &annealings{task: t, middle: f.temperatures.draw(false, t.Rand), votes: f.state.Config.Quorum > 0}
		tuning := a.middle == f.temperatures.tuned.Value
		return search.Job{Run: a.run, Learn: func() {
			if tuning {
				f.temperatures.tuned.Approach(a.winner, t.Number)
			}
			f.temperatures.notePayoff(a.middle, t)
			if best := f.state.Incumbent; a.votes && best.Broken == 0 && !best.Beats(a.unaided.Score) {
				f.state.Vote(a.unaided.X, search.PopulationVotes)
				t.Paid = true
			}
		}}
	})
}

// annealings are the runs of one task. They begin in turn above and below a temperature, to show which is better.
type annealings struct {
	*task
	middle, winner float64
	// With votes set, unaided is where the best of them ended, before the incumbent had a hand in it.
	votes   bool
	unaided search.Solution
}

func (a *annealings) run() {
	shortest, total := shortestRun*a.annealer.SweepWork, a.length()
	each := max(shortest, total>>max(1, a.Rand.IntN(2*mostHalvings)-mostHalvings+1))
	runs := 2 * max(1, total/each/2)
	if a.sweeps > 0 {
		each, runs = total, 1
	}
	var best, runnerUp *exchange.Walker
	for k := int64(0); k == 0 || k < runs && !a.Stopped(); k++ {
		from := a.middle
		if runs > 1 {
			from = search.Around(a.middle, a.Number, k)
		}
		w := a.annealer.Anneal(from, each, &a.Effort)
		if best == nil || w.Beats(best) {
			best, w, a.winner = w, best, from
		}
		if w != nil {
			runnerUp = w
		}
	}
	if runnerUp != nil {
		x, _ := runnerUp.Best()
		best.Splice(x)
	}
	if a.votes {
		x, _ := best.Best()
		a.unaided = a.Score(x)
	}
	a.keepBest(best)
}
