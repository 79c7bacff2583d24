package roof

import (
	"sort"

	"qpbf/core"
	"qpbf/core/internal/maxflow"
	"qpbf/core/internal/reduce"
	"qpbf/core/internal/run"
)

// Probe is Settle followed by QPBO-P. It forces each variable to 0 and to 1 in
// turn, and sees what roof duality then labels. A variable with the same label
// both times is fixed, and one that follows the probe is merged with it. A label
// that only one value brings is kept as a constraint, which helps later probes.
// A value whose bound is above the known energy is ruled out, and the lower of
// the two bounds holds for the whole problem.
//
// It reports whether it ended because no probe finds any more.
func Probe(r *run.Run, reduction *reduce.Reduction, work int64) (converged bool, err error) {
	p := &prober{solver: &solver{Run: r, reduction: reduction, left: Unlimited}, known: map[core.Combination]bool{}}
	if err := p.update(); err != nil {
		return false, err
	}
	for p.left = work; !converged && !p.stale && p.spend(p.rebuildCost()); {
		net, trial := p.newTrial()
		if trial == nil {
			break
		}
		if converged = p.sweep(net, trial); p.stale && p.left > 0 {
			if err := p.update(); err != nil {
				return false, err
			}
		}
	}
	// The constraints' penalties bring rounding, which can hide ties.
	if p.stale || len(p.implied) > 0 {
		p.implied, p.stale, p.left = nil, true, Unlimited
		err = p.settle()
	}
	return converged, err
}

// newTrial solves the network with both halves. trial is nil if it cannot.
func (s *solver) newTrial() (net *network, trial *maxflow.Trial) {
	if net = s.solved; net == nil {
		if net = s.newNetwork(nil); net == nil || !net.solve() {
			return nil, nil
		}
	}
	return net, maxflow.NewTrial(&net.graph)
}

const (
	// patience is how many times the cost of a new network is spent on the old
	// one before findings are taken in.
	patience = 8
	// nearest caps the constraints that one value of a probe adds.
	nearest = 16
)

// A prober goes round and round the variables.
type prober struct {
	*solver
	next  int                       // the problem's variable at which to go on
	known map[core.Combination]bool // those in implied
}

// rebuildCost is the work of taking findings in, which starts from the whole problem.
func (p *prober) rebuildCost() int64 {
	return 4*buildCost(p.Problem.Function) + 64*int64(len(p.implied))
}

// sweep probes until its findings are worth a new network, and commits them. It
// reports whether it got all the way round without any.
func (p *prober) sweep(net *network, trial *maxflow.Trial) (converged bool) {
	n, known := p.reduction.Function.N(), len(p.implied)
	first := sort.Search(n, func(u int) bool { return p.reduction.Variable(u) >= p.next })
	t := newTester(net, trial)
	enough, done := p.left-patience*p.rebuildCost(), 0
	for ; done < n && (p.left > enough || !t.found.any && len(p.implied) == known); done++ {
		u := (first + done) % n
		if t.found.settled(u) || net.graph.Side(2*u) != maxflow.Free {
			continue
		}
		if !t.probe(int32(u)) {
			break
		}
		p.next = p.reduction.Variable(u) + 1
		if !t.found.settled(u) {
			p.constrain(t, t.zeros[0])
			p.constrain(t, t.zeros[1])
		}
	}
	p.commit(t.found)
	p.RaiseBound(net.bound(t.rise))
	p.stale = p.stale || len(p.implied) > known
	return done == n && !p.stale
}

// constrain keeps, for the literals nearest to it, that they are 0 if zeros[0] is.
func (p *prober) constrain(t *tester, zeros []int32) {
	assignment := func(l int32) core.Assignment {
		return core.Assignment{Variable: p.reduction.Variable(int(l / 2)), Value: uint8(l & 1)}
	}
	for _, l := range zeros[1:min(len(zeros), 1+nearest)] {
		c := core.Combination{assignment(min(zeros[0], l^1)), assignment(max(zeros[0], l^1))}
		if !t.found.settled(int(l/2)) && !p.known[c] {
			p.known[c], p.implied = true, append(p.implied, c)
		}
	}
}
