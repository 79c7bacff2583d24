package search

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/presolve/reduce"
	"qpbf/core/internal/presolve/roof"
)

func onLabels(p *part) float64 {
	if len(p.Labels) == 0 {
		return 0
	}
	return 0.03
}

// fuse lets each variable choose between its label in the incumbent and in a
// proposal, for one proposal after another. Those are the elite labelings, or
// each label everywhere, which is α-expansion (Boykov, Veksler and Zabih 2001).
func (t *task) fuse() {
	x, until := t.incumbent.x, t.part.config.Usual/2
	count, proposal := len(t.elite), func(k int) core.Labeling { return t.elite[k].x }
	if t.number%2 == 0 || len(t.elite) < 2 {
		count = len(slices.MaxFunc(t.part.Labels, func(a, b []int32) int { return len(a) - len(b) }))
		proposal = func(label int) core.Labeling { return t.expansion(x, label) }
	}
	for _, k := range t.Rand.Perm(count) {
		if t.Spent() > until || t.Stopped() {
			break
		}
		x = t.fused(x, proposal(k))
	}
	t.propose(x)
}

// expansion gives the label to each variable that can have it.
func (t *task) expansion(x core.Labeling, label int) core.Labeling {
	proposal := slices.Clone(x)
	for _, group := range t.part.Labels {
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

// fused solves the binary choice by roof duality, and what that leaves open as merging does.
func (t *task) fused(x, proposal core.Labeling) core.Labeling {
	const sweeps = 20
	fusion := t.part.Structure.Fuse(x, proposal, t.Stopped)
	if fusion == nil {
		return x
	}
	choice, flow := fusion.Problem, budget.Until(t.Stopped)
	defer func() { t.Spend(fusion.Work + 4*flow.Spent() + 200*int64(len(choice.Forbidden))) }()
	best := &keeper{problem: choice, x: make(core.Labeling, choice.Function.N())}
	free, err := reduce.Condition(choice, flow)
	if err != nil {
		return x
	}
	found, err := roof.Settle(free, best, flow)
	if err == nil && found.Bound < best.energy-1e-9*math.Abs(best.energy) {
		free, err = found.Rest(flow)
		if err == nil && free.N() > 0 {
			best.Offer(free.Expand(solveBlocks(free.Graph, free.Project(best.x), sweeps, &t.Effort)))
		}
	}
	return fusion.Expand(best.x)
}

// A keeper has the best labeling of a problem.
type keeper struct {
	problem *core.Problem
	x       core.Labeling
	energy  float64
}

func (k *keeper) Labeling() core.Labeling { return k.x }
func (k *keeper) Underway()               {}
func (k *keeper) Energy() float64         { return k.energy }

func (k *keeper) Offer(x core.Labeling) float64 {
	energy := k.problem.Energy(x)
	if energy <= k.energy {
		k.x, k.energy = x, energy
	}
	return energy
}
