package roof

import (
	"sort"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/maxflow"
	"qpbf/core/internal/presolve/reduce"
)

const (
	// ProbeWork is about a second of probing.
	ProbeWork = 150_000_000
	// patience is how many times the cost of a new network is spent on the old
	// one before findings are taken in.
	patience = 8
	// nearest caps the constraints that one value of a probe adds.
	nearest = 16
)

// Probe is Settle followed by QPBO-P. It forces each variable to 0 and to 1 in
// turn, and sees what roof duality then labels. A variable with the same label
// both times is fixed, and one that follows the probe is merged with it. A label
// that only one value brings is kept as a constraint, which helps later probes.
// A value whose bound is above the known energy is ruled out, and the lower of
// the two bounds holds for the whole problem.
//
// The probes get the given work from the budget. It also reports whether it
// ended because no probe finds any more.
func Probe(free *reduce.Reduction, best Incumbent, b *budget.Budget, work int64) (_ reduce.Findings, converged bool, _ error) {
	p := &prober{solver: newSolver(free, best), known: map[core.Combination]bool{}, wholeCost: buildCost(free.Graph)}
	p.update(b)
	for probing := b.Allowing(work); !converged && !p.stale; {
		probing.Spend(p.rebuildCost())
		net, trial := p.newTrial(probing)
		if trial == nil {
			break
		}
		converged = p.sweep(net, trial)
		if p.stale {
			p.update(probing)
		}
	}
	// The constraints' penalties bring rounding, which can hide ties.
	if p.stale || len(p.implied) > 0 {
		p.implied, p.stale = nil, true
		p.settle(b)
	}
	return p.found, converged, p.err
}

// newTrial solves the network with both halves. trial is nil if there is no need or no budget.
func (s *solver) newTrial(b *budget.Budget) (net *network, trial *maxflow.Trial) {
	if s.done(b) {
		return nil, nil
	}
	net = s.solved
	if net == nil {
		net = newNetwork(s.reduction.Graph, s.reduction.Slack, nil, b)
		if net == nil {
			return nil, nil
		}
		net.solve()
	}
	if !net.maximal {
		return nil, nil
	}
	net.budget = b
	return net, maxflow.NewTrial(&net.graph)
}

// A prober goes round and round the variables.
type prober struct {
	*solver
	next  int                       // the problem's variable at which to go on
	known map[core.Combination]bool // those in implied
	// wholeCost is that of a network of the function that probing began with.
	wholeCost int64
}

// update settles what it can, and leaves the reduction up to date.
func (p *prober) update(b *budget.Budget) {
	p.settle(b)
	p.condition(b)
}

// rebuildCost is the work of taking findings in, which starts from the whole problem.
func (p *prober) rebuildCost() int64 { return 4*p.wholeCost + 64*int64(len(p.implied)) }

// sweep probes until its findings are worth a new network, and commits them. It
// reports whether it got all the way round without any.
func (p *prober) sweep(net *network, trial *maxflow.Trial) (converged bool) {
	n, known := p.reduction.N(), len(p.implied)
	first := sort.Search(n, func(u int) bool { return int(p.reduction.Origins[u]) >= p.next })
	t := newTester(p.solver, net, trial)
	enough, done := net.budget.Spent()+patience*p.rebuildCost(), 0
	for ; done < n && (net.budget.Spent() < enough || t.found.Count() == 0 && len(p.implied) == known); done++ {
		u := (first + done) % n
		if t.found.Settled(u) || net.graph.Side(2*u) != maxflow.Free {
			continue
		}
		finished := t.probe(int32(u))
		if !finished {
			break
		}
		p.next = int(p.reduction.Origins[u]) + 1
		if !t.found.Settled(u) {
			p.constrain(t, t.zeros[0])
			p.constrain(t, t.zeros[1])
		}
	}
	p.commit(t.found)
	p.raiseBound(t.boundAfter(t.rise))
	p.stale = p.stale || len(p.implied) > known
	return done == n && !p.stale
}

// constrain keeps, for the literals nearest to it, that they are 0 if zeros[0] is.
func (p *prober) constrain(t *tester, zeros []int32) {
	assignment := func(l int32) core.Assignment {
		return core.Assignment{Variable: int(p.reduction.Origins[l/2]), Value: uint8(l & 1)}
	}
	for _, l := range zeros[1:min(len(zeros), 1+nearest)] {
		c := core.Combination{assignment(min(zeros[0], l^1)), assignment(max(zeros[0], l^1))}
		if !t.found.Settled(int(l/2)) && !p.known[c] {
			p.known[c], p.implied = true, append(p.implied, c)
		}
	}
}
