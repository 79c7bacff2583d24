package flips

import (
	"qpbf/core/internal/search"
	"qpbf/core/internal/search/recombine"
)

// reannealingTemperatures are shares of the freezing one. The cold ones find the
// bottom of the start's own valley, and the warm ones that of its neighbours.
var reannealingTemperatures = [...]float64{0.3, 0.5, 0.15, 0.4, 0.6, 0.7}

// Each is tried soon, and after that only now and then.
const firstReannealingShare, laterReannealingShare = 0.15, 0.01

// reannealing anneals the labeling that came with the problem, from a low temperature. Its
// energy may be poor and its valley still the deepest. The results are parents like any others.
func (f *Family) reannealing() []search.Move {
	if f.state.Incoming == nil {
		return nil
	}
	planned := 0
	share := func() float64 {
		if planned < len(reannealingTemperatures) {
			return firstReannealingShare
		}
		return laterReannealingShare
	}
	return []search.Move{f.move("reannealing", share, 0, func(t *task) search.Job {
		planned++
		return search.Job{Run: t.reanneal}
	})}
}

func (t *task) reanneal() {
	share := reannealingTemperatures[t.Number%len(reannealingTemperatures)]
	t.finish(t.Reanneal(t.Part.Incoming, share, t.sweeps/2, &t.Effort), recombine.MostParents)
	if !t.Dense() {
		t.recombineFound()
	}
}
