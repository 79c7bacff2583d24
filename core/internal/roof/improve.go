package roof

import (
	"slices"

	"qpbf/core"
	"qpbf/core/internal/maxflow"
	"qpbf/core/internal/reduce"
	"qpbf/core/internal/run"
)

// Improve is Settle followed by rounds of QPBO-I. A round takes the
// variables in a random order. It holds each one that has no label yet at its
// present value, and takes on the labels that roof duality then gives. That
// never raises the energy, and costs one local flow for each variable held.
func Improve(r *run.Run, reduction *reduce.Reduction, rounds int) error {
	s := &solver{Run: r, reduction: reduction, left: Unlimited}
	if err := s.settle(); err != nil || s.Stopped() {
		return err
	}
	// The last flow serves even though its network still has settled variables.
	if net, trial := s.newTrial(); trial != nil {
		net.improveRounds(trial, rounds)
	}
	return nil
}

func (net *network) improveRounds(trial *maxflow.Trial, rounds int) {
	rng := net.Rand(1) // Stream 0 is for the caller's start.
	y := net.reduction.Start(rng)
	order := rng.Perm(len(y))
	for round := 0; round < rounds && !net.Stopped(); round++ {
		next, finished := net.improve(trial, y, order)
		if !slices.Equal(next, y) {
			y = next
			net.Offer(net.reduction.Expand(y))
		}
		if !finished || !trial.Undo() {
			return
		}
		rng.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
	}
}

// improve is one round. If it is cut short, the labels so far still count.
func (net *network) improve(trial *maxflow.Trial, y core.Labeling, order []int) (next core.Labeling, finished bool) {
	g := &net.graph
	finished = true
	for _, u := range order {
		if l := int32(2*u) + int32(y[u]); finished && g.Side(2*u) == maxflow.Free {
			_, finished = trial.Separate(l, l^1)
		}
	}
	next = slices.Clone(y)
	for u := range next {
		if side := g.Side(2 * u); side != maxflow.Free {
			next[u] = uint8(1-side) / 2
		}
	}
	return next, finished
}
