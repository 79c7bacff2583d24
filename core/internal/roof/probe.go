package roof

import (
	"qpbf/core/internal/maxflow"
	"qpbf/core/internal/reduce"
	"qpbf/core/internal/run"
)

// Probe is Reduce followed by QPBO-P. It forces each variable to 0 and to 1 in
// turn, and sees what roof duality then labels. A variable with the same label
// both times is fixed, and one that follows the probe is merged with it. A value
// whose bound is above the known energy is ruled out, and the lower of the two
// bounds holds for the whole problem.
//
// It also reports whether it ended because a whole pass found nothing.
func Probe(r *run.Run, reduction *reduce.Reduction, work int64) (rest *reduce.Reduction, converged bool, err error) {
	s := &solver{Run: r, reduction: reduction, left: Unlimited}
	if err := s.update(); err != nil {
		return nil, false, err
	}
	for s.left = work; !converged && s.spend(buildCost(s.reduction.Function)); {
		net, trial := s.newTrial()
		if trial == nil {
			break
		}
		found, finished := net.probeAll(trial)
		if s.commit(found); found.any {
			err = s.update()
		}
		if err != nil {
			return nil, false, err
		}
		converged = finished && !found.any
	}
	return s.reduction, converged, nil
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

// A prober holds one pass over the variables.
type prober struct {
	*network
	trial *maxflow.Trial
	found *findings
	// zeros lists the literals that are 0 when the probe is 0, and when it is 1.
	zeros [2][]int32
	// stamp has, for each literal, 1 + the last probe whose zeros[0] held it.
	stamp []int32
	// rise is the most by which both values of one probe have raised the cut.
	rise int64
	// hopeless is about the rise that takes the bound to the known energy.
	hopeless float64
}

// probeAll finds only what holds in every minimum, so that it all holds at once.
func (net *network) probeAll(trial *maxflow.Trial) (found *findings, finished bool) {
	n := net.scaled.Function.N()
	p := prober{network: net, trial: trial, found: newFindings(n), stamp: make([]int32, 2*n)}
	p.hopeless = 2 * (net.Energy() - net.bound(0)) / net.scaled.Unit
	defer func() { net.RaiseBound(net.bound(p.rise)) }()
	// A random order spreads a short budget over the whole problem.
	for _, u := range net.Rand(probeStream).Perm(n) {
		if !p.found.settled(u) && net.graph.Side(2*u) == maxflow.Free && !p.probe(int32(u)) {
			return p.found, false
		}
	}
	return p.found, true
}

func (p *prober) probe(u int32) bool {
	var rises [2]int64
	for value := range int32(2) {
		var ok bool
		l := 2*u + value
		if rises[value], ok = p.trial.Separate(l, l^1); !ok {
			return false
		}
		if p.zeros[value], ok = p.trial.Reach(p.zeros[value], p.margin); !ok || !p.trial.Undo() {
			return false
		}
	}
	p.rise = max(p.rise, min(rises[0], rises[1]))
	for value, rise := range rises {
		if float64(rise) >= p.hopeless && p.bound(rise) > p.Energy() {
			for _, l := range p.zeros[1-value] {
				p.found.fix(l)
			}
		}
	}
	p.compare(u)
	return true
}

func (p *prober) compare(u int32) {
	for _, l := range p.zeros[0] {
		p.stamp[l] = u + 1
	}
	for _, l := range p.zeros[1][1:] {
		if p.stamp[l] == u+1 {
			p.found.fix(l)
		} else if p.stamp[l^1] == u+1 {
			p.found.merge(l^1, 2*u)
		}
	}
}
