package structured

import (
	"qpbf/core"
	"qpbf/core/internal/search"
)

// Of three tasks, one is on the incumbent, one on the contender, and one on the incumbent while that pays.
const onIncumbent, onContender, turns = 0, 1, 3

// A neighbourhoodSearch is large neighbourhood search: it anneals one region after another, with the rest held.
type neighbourhoodSearch struct {
	*Family
	// contender is a lineage of its own, which may lie in a deeper valley than the incumbent. It starts afresh when it stalls.
	contender search.Solution
	// stalledAt is the part's count of gains when a task on the incumbent last added none, or -1.
	stalledAt int
}

func (f *Family) largeNeighbourhood() search.Move {
	return f.move("large neighbourhood", search.Always(f.share), (&neighbourhoodSearch{Family: f, stalledAt: -1}).plan)
}

func (n *neighbourhoodSearch) plan(t *task) search.Job {
	temperature, turn := n.temperatures.draw(true, t.Rand), t.Number%turns
	start, contends := t.Incumbent, turn == onContender || turn != onIncumbent && n.stalledAt == n.state.Gains
	if contends {
		start = n.contender
	}
	var end search.Solution
	return search.Job{
		Run: func() { end = t.searchNeighbourhoods(start.X, temperature) },
		Learn: func() {
			n.temperatures.notePayoff(temperature, t)
			switch {
			case !contends && !t.Improved:
				n.stalledAt = n.state.Gains
			case !contends:
			case n.contender.X == nil || end.Beats(n.contender.Score):
				n.contender = end
			case start.Score == n.contender.Score:
				n.contender = search.Solution{}
			}
		},
	}
}

// searchNeighbourhoods starts from x, or from a short run if that is nil.
func (t *task) searchNeighbourhoods(x core.Labeling, temperature float64) (end search.Solution) {
	work := t.length() / 2
	if x == nil {
		x, _ = t.annealer.Anneal(temperature, work/4, &t.Effort).Best()
	}
	w := t.annealer.SearchNeighbourhoods(x, temperature, work, &t.Effort)
	end.X, end.Score = w.Best()
	t.keepBest(w)
	return end
}
