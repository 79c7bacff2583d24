package roof

import (
	"math"

	"qpbf/core"
	"qpbf/core/internal/exact"
	"qpbf/core/internal/maxflow"
)

// A network is the graph whose minimum cut is the roof dual of a reduction.
//
// It has a node for each literal: 2u for x[u] and 2u+1 for its opposite. The
// literals on the source's side are 0. If some flipping makes the function
// submodular, the two halves are not joined, and one is enough.
type network struct {
	*solver
	scaled *maxflow.Scaled
	graph  maxflow.Graph
	// flips is nil unless there is just one half. Node u is then literal 2u+flips[u].
	flips core.Labeling
	// twiceBound is twice the scaled function's bound, once solve has returned.
	twiceBound exact.Wide
	// margin is the residual capacity that rounding could fake, or 0 with no rounding.
	margin int64
}

// buildCost is the work of making a network of f, in arcs scanned.
func buildCost(f *core.Function) int64 { return 8 * int64(f.N()+f.M()) }

// newNetwork returns nil if the run stops or the function is too large.
func (s *solver) newNetwork(flips core.Labeling) *network {
	f := s.reduction.Function
	if f.M() > maxflow.MaxEdges/2 || f.N() >= maxflow.MaxEdges {
		return nil
	}
	net := &network{solver: s, flips: flips, scaled: maxflow.Scale(f, s.Stopped)}
	if net.scaled == nil || !net.addEdges() {
		return nil
	}
	net.addTerminals()
	net.margin = net.roundingMargin()
	return net
}

// roundingMargin is twice the error, which is how far rounding can move the
// difference of two energies. A cut of both halves counts each energy twice.
func (net *network) roundingMargin() int64 {
	units := float64(net.scaled.Error)
	if slack := net.reduction.Slack; slack > 0 {
		units += math.Floor(slack/net.scaled.Unit) + 1
	}
	if net.flips == nil {
		units *= 2
	}
	if units >= maxflow.Limit {
		return math.MaxInt64
	}
	return int64(math.Ceil(2 * units * (1 + 1e-9)))
}

// addEdges uses c·[x ≠ y] = c + |c|·[x ≠ ¬y] where c is negative.
func (net *network) addEdges() bool {
	s, g, pacer := net.scaled, &net.graph, maxflow.Pacer{Stopped: net.Stopped}
	degrees := s.Degrees
	if net.flips == nil {
		degrees = make([]int32, 2*len(s.Degrees))
		for l := range degrees {
			degrees[l] = s.Degrees[l/2]
		}
	}
	g.Reset(degrees)
	for u := range int32(len(s.Degrees)) {
		others, weights := s.Function.Row(int(u))
		if pacer.Stop(4 * len(others)) {
			return false
		}
		var negative int64
		for k, v := range others {
			c := s.Capacity(weights[k])
			negative += min(c, 0)
			if net.flips != nil {
				g.AddEdge(u, v, max(c, -c))
				continue
			}
			l := 2*v + int32(uint64(c)>>63)
			g.AddEdge(2*u, l, max(c, -c))
			g.AddEdge(2*u+1, l^1, max(c, -c))
		}
		net.twiceBound = net.twiceBound.AddInt(2 * negative)
	}
	return true
}

func (net *network) addTerminals() {
	for u, a := range net.scaled.Linear {
		switch {
		case net.flips == nil:
			net.graph.SetTerminal(2*u, a)
			net.graph.SetTerminal(2*u+1, -a)
			net.twiceBound = net.twiceBound.AddInt(a)
		case net.flips[u] == 0:
			net.graph.SetTerminal(u, a)
		default:
			net.graph.SetTerminal(u, -a)
			net.twiceBound = net.twiceBound.AddInt(2 * a)
		}
	}
}

// literal is the literal that a node stands for.
func (net *network) literal(node int32) int32 {
	if net.flips == nil {
		return node
	}
	return 2*node + int32(net.flips[node])
}

// solve finds the flow, and reports whether it is maximal. Even if it is not,
// it gives a bound. All later work on the graph is paid from the budget too.
func (net *network) solve() bool {
	var paid int64
	finished := net.graph.Solve(func() bool {
		work := net.graph.Work() - paid
		paid += work
		return !net.spend(work)
	})
	cut := net.graph.Bound()
	if net.twiceBound = net.twiceBound.Add(cut); net.flips != nil {
		net.twiceBound = net.twiceBound.Add(cut)
	}
	return finished
}

// bound is a lower bound on the problem's energies, given that the minimum cut
// has risen by rise since solve.
func (net *network) bound(rise int64) float64 {
	twice, s := net.twiceBound, net.scaled
	twice = twice.AddInt(rise)
	twice = twice.AddInt(-2 * s.Error)
	var sum exact.Sum
	sum.Add(s.Function.Constant())
	for _, part := range twice.Pieces(0) {
		sum.Add(part * (s.Unit / 2))
	}
	if s.Function == net.Problem.Function {
		// Energies are rounded to nearest too, and rounding keeps order.
		return sum.Nearest()
	}
	return net.reduction.Bound(sum.Below())
}
