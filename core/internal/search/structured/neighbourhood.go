package structured

import (
	"qpbf/core"
	"qpbf/core/internal/search"
	"qpbf/core/internal/search/exchange"
)

// Of three tasks, one is on the incumbent, one on the contender, and one on the incumbent while that pays.
const onIncumbent, onContender, turns = 0, 1, 3

const (
	// An exact search gives each region its task's work, halved up to so many times.
	mostRegionHalvings = 5
	// Its share fades with each task since its last gain, down to the least.
	exactFade, leastOfExactShare = 0.8, 0.2
)

// A neighbourhoodSearch is large neighbourhood search: it improves one region after another, with the rest held.
type neighbourhoodSearch struct {
	*Family
	// exact is set to solve the regions by branch and bound, and not to anneal them.
	exact bool
	// credit is what is left of an exact search's share.
	// reach is the largest share of the part that it has solved at once.
	credit, reach float64
	// contender is a lineage of its own, which may lie in a deeper valley than the incumbent. It starts afresh when it stalls.
	contender search.Solution
	// stalledAt is the part's count of gains when a task on the incumbent last added none, or -1.
	stalledAt int
}

func (f *Family) largeNeighbourhood() search.Move {
	return f.move("large neighbourhood", search.Always(f.share), (&neighbourhoodSearch{Family: f, stalledAt: -1}).plan)
}

// exactNeighbourhood finds what needs several groups to change at once, through labelings that cost far more than any useful temperature.
func (f *Family) exactNeighbourhood() []search.Move {
	if !f.annealer.Pairwise() {
		return nil
	}
	n := &neighbourhoodSearch{Family: f, exact: true, credit: 1, stalledAt: -1}
	share := func() float64 {
		if n.reach == 1 {
			return 0
		}
		// One that has nearly reached the whole part may soon find its minimum.
		return f.share * max(n.credit, n.reach*n.reach)
	}
	return []search.Move{f.move("exact neighbourhood", share, n.plan)}
}

func (n *neighbourhoodSearch) plan(t *task) search.Job {
	temperature, turn := n.temperatures.draw(true, t.Rand), t.Number%turns
	start, contends := t.Incumbent, turn == onContender || turn != onIncumbent && n.stalledAt == n.state.Gains
	if contends {
		start = n.contender
	}
	var end search.Solution
	var reach float64
	return search.Job{
		Run: func() { end, reach = t.searchNeighbourhoods(start.X, temperature, n.exact) },
		Learn: func() {
			if n.reach = max(n.reach, reach); !n.exact {
				n.temperatures.notePayoff(temperature, t)
			} else if t.Paid, n.credit = t.Improved, max(leastOfExactShare, exactFade*n.credit); t.Improved {
				n.credit = 1
			}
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
func (t *task) searchNeighbourhoods(x core.Labeling, temperature float64, exact bool) (end search.Solution, reach float64) {
	work := t.length() / 2
	if x == nil {
		x, _ = t.annealer.Anneal(temperature, work/4, &t.Effort).Best()
	}
	var w *exchange.Walker
	if exact {
		w, reach = t.annealer.SolveNeighbourhoods(x, work, work>>(1+t.Rand.IntN(mostRegionHalvings)), &t.Effort)
	} else {
		w = t.annealer.SearchNeighbourhoods(x, temperature, work, &t.Effort)
	}
	end.X, end.Score = w.Best()
	t.keepBest(w)
	return end, reach
}
