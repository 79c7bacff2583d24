package roof

import (
	"math/rand/v2"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/maxflow"
	"qpbf/core/internal/presolve/reduce"
)

// Improve is Settle followed by rounds of QPBO-I. A round takes the
// variables in a random order. It holds each one that has no label yet at its
// present value, and takes on the labels that roof duality then gives. That
// never raises the energy, and costs one local flow for each variable held.
// The incumbent must have a labeling.
func Improve(free *reduce.Reduction, best Incumbent, b *budget.Budget, rounds int, rng *rand.Rand) (reduce.Findings, error) {
	s := newSolver(free, best)
	s.settle(b)
	// The last flow serves even though its network still has settled variables.
	net, trial := s.newTrial(b)
	if trial != nil {
		s.improveRounds(net, trial, rounds, rng)
	}
	return s.found, s.err
}

func (s *solver) improveRounds(net *network, trial *maxflow.Trial, rounds int, rng *rand.Rand) {
	y := s.reduction.Project(s.reduction.Nearest(s.best.Labeling()))
	order := rng.Perm(len(y))
	for round := 0; round < rounds && !s.done(net.budget); round++ {
		next, finished := net.improve(trial, y, order)
		if !slices.Equal(next, y) {
			y = next
			s.best.Offer(s.reduction.Expand(y))
		}
		if finished {
			finished = trial.Undo()
		}
		if !finished {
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
