package structured

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/presolve/reduce"
	"qpbf/core/internal/presolve/roof"
	"qpbf/core/internal/search"
	"qpbf/core/internal/search/population"
	"qpbf/core/internal/search/recombine"
)

const (
	fusionShare = 0.03
	// fusionSweeps anneal what roof duality leaves open.
	fusionSweeps = 20
)

// Opening is one round of α-expansion. On a large model with many labels, it has a good labeling before the temperatures are known.
func Opening(s *search.State) []search.Move {
	if len(s.Labels) == 0 {
		return nil
	}
	return []search.Move{{Name: "fusion", Plan: search.Stateless(func(t *search.Task) { fuse(t, nil, s.Config.Usual/2) })}}
}

// fusion lets each variable choose between its label in the incumbent and in a proposal, for one proposal after another.
// In turn those are each label everywhere, which is α-expansion (Boykov, Veksler and Zabih 2001), and the pool's labelings.
func (f *Family) fusion() []search.Move {
	if len(f.state.Labels) == 0 {
		return nil
	}
	return []search.Move{f.move("fusion", search.Always(fusionShare), func(t *task) search.Job {
		var proposals []population.Sample
		if t.Number%2 == 1 && len(t.elite.Members) > 1 {
			proposals = t.elite.Members
		}
		return search.Job{Run: func() { fuse(t.Task, proposals, f.state.Config.Usual/2) }}
	})}
}

// fuse expands each label if there are no proposals. It starts no fusion after so much work.
func fuse(t *search.Task, proposals []population.Sample, work int64) {
	x, labels := t.Incumbent.X, t.Part.Labels
	count, proposal := len(proposals), func(k int) core.Labeling { return proposals[k].X }
	if proposals == nil {
		count = len(slices.MaxFunc(labels, func(a, b []int32) int { return len(a) - len(b) }))
		proposal = func(label int) core.Labeling { return expansion(t, x, label) }
	}
	for _, k := range t.Rand.Perm(count) {
		if t.Spent() > work || t.Stopped() {
			break
		}
		x = fused(t, x, proposal(k))
	}
	t.Propose(x)
}

// expansion gives the label to each variable that can have it.
func expansion(t *search.Task, x core.Labeling, label int) core.Labeling {
	proposal := slices.Clone(x)
	for _, group := range t.Part.Labels {
		if label >= len(group) || group[label] < 0 {
			continue
		}
		for _, u := range group {
			if u >= 0 {
				proposal[u] = 0
			}
		}
		proposal[group[label]] = 1
	}
	t.Spend(2 * int64(len(x)))
	return proposal
}

func fused(t *search.Task, x, proposal core.Labeling) core.Labeling {
	fusion := t.Part.Structure.Fuse(x, proposal, t.Stopped)
	if fusion == nil {
		return x
	}
	t.Spend(fusion.Work)
	return fusion.Expand(SolveFusion(fusion.Problem, &t.Effort))
}

// SolveFusion takes the choice between two labelings, in which 0 everywhere is the first and costs 0. It
// solves that by roof duality, and what is left open as recombination does.
func SolveFusion(choice *core.Problem, effort *budget.Effort) core.Labeling {
	flow := budget.Until(effort.Stopped)
	defer func() { effort.Spend(4*flow.Spent() + 200*int64(len(choice.Forbidden))) }()
	best := roof.Keep(choice, make(core.Labeling, choice.Function.N()), 0)
	free, err := reduce.Condition(choice, flow)
	if err != nil {
		return best.Labeling()
	}
	found, err := roof.Settle(free, best, flow)
	if err == nil && found.Bound < best.Energy()-1e-9*math.Abs(best.Energy()) {
		free, err = found.Rest(flow)
		if err == nil && free.N() > 0 {
			best.Offer(free.Expand(recombine.Improve(free.Graph, free.Project(best.Labeling()), fusionSweeps, effort)))
		}
	}
	return best.Labeling()
}
