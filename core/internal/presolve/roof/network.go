package roof

import (
	"math"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/maxflow"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/view"
	"qpbf/internal/exact"
)

// A network is the graph whose minimum cut is the roof dual of a function.
//
// Each [model.Literal] is a node. The literals on the source's side are 0. If some flipping makes the function
// submodular, the two halves are not joined, and one is enough.
type network struct {
	budget *budget.Budget
	scaled *maxflow.Scaled
	graph  maxflow.Graph
	// flips is nil unless there is just one half. Node u is then literal 2u+flips[u].
	flips core.Labeling
	// twiceBound is twice the scaled function's bound, once solve has returned.
	twiceBound exact.Wide
	// maximal is set once solve has finished.
	maximal bool
	// margin is the residual capacity that rounding could fake, or 0 with no rounding.
	margin int64
}

// buildCost is the work of making a network of g, in arcs scanned.
func buildCost(g *view.Graph) int64 { return 8 * int64(g.N()+g.M()) }

// newNetwork allows for a function that is up to slack from the true one. It
// returns nil if the budget runs out or the function is too large.
func newNetwork(g *view.Graph, slack float64, flips core.Labeling, b *budget.Budget) *network {
	if g.M() > maxflow.MaxEdges/2 || g.N() >= maxflow.MaxEdges || b.Stopped() {
		return nil
	}
	net := &network{budget: b, flips: flips, scaled: maxflow.Scale(g, b.Stopped)}
	if net.scaled == nil {
		return nil
	}
	net.addEdges()
	if b.Stopped() {
		return nil
	}
	net.addTerminals()
	net.margin = net.roundingMargin(slack)
	return net
}

// roundingMargin is twice the error, which is how far rounding can move the
// difference of two energies. A cut of both halves counts each energy twice.
func (net *network) roundingMargin(slack float64) int64 {
	units := net.scaled.Error
	if slack > 0 {
		units += int64(min(slack/net.scaled.Unit, maxflow.Limit)) + 1
	}
	if net.flips == nil {
		units *= 2
	}
	if units >= maxflow.Limit {
		return math.MaxInt64
	}
	return 2 * units
}

// addEdges uses c·[x ≠ y] = c + |c|·[x ≠ ¬y] where c is negative.
func (net *network) addEdges() {
	s, g := net.scaled, &net.graph
	degrees := s.Degrees
	if net.flips == nil {
		degrees = make([]int32, 2*len(s.Degrees))
		for l := range degrees {
			degrees[l] = s.Degrees[l/2]
		}
	}
	g.Reset(degrees)
	for variable := range s.Graph.Variables(net.budget.Stopped) {
		others, weights := s.Graph.Row(variable)
		u, negative := int32(variable), int64(0)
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
func (net *network) literal(node int32) model.Literal {
	if net.flips == nil {
		return model.Literal(node)
	}
	return model.LiteralOf(node, net.flips[node])
}

// solve finds the flow, which gives a bound even if the budget ends it early.
// All later work on the graph is paid from the budget too.
func (net *network) solve() {
	var paid int64
	net.maximal = net.graph.Solve(func() bool {
		net.budget.Spend(net.graph.Work() - paid)
		paid = net.graph.Work()
		return net.budget.Stopped()
	})
	cut := net.graph.Bound()
	net.twiceBound = net.twiceBound.Add(cut)
	if net.flips != nil {
		net.twiceBound = net.twiceBound.Add(cut)
	}
}

// bound is a lower bound on the function's exact values, given that the minimum
// cut has risen by rise since solve.
func (net *network) bound(rise int64) (sum exact.Sum) {
	s := net.scaled
	sum.Add(s.Graph.Constant())
	for _, part := range net.twiceBound.AddInt(rise).AddInt(-2 * s.Error).Pieces(0) {
		sum.Add(part * (s.Unit / 2))
	}
	return sum
}
