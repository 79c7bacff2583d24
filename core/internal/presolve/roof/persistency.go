package roof

import (
	"qpbf/core"
	"qpbf/core/internal/base/maxflow"
	"qpbf/core/internal/model"
	"qpbf/core/internal/presolve/reduce"
)

// unlabelled marks a variable to which roof duality gives no value.
const unlabelled = 2

// labels returns the strong and weak persistencies of the scaled function:
// writing them into any labeling never raises its value. It returns nil if the
// budget ran out.
func (net *network) labels() core.Labeling {
	if !net.maximal {
		return nil
	}
	g, labels := &net.graph, make(core.Labeling, net.scaled.Graph.N())
	if net.flips != nil {
		for u, flip := range net.flips {
			labels[u] = flip
			if g.Side(u) == maxflow.Sink {
				labels[u] ^= 1
			}
		}
		return labels
	}
	// As in 2-satisfiability, of two free literals the one further downstream is 0.
	component, ok := g.Components(0, func(l int32) bool { return g.Side(int(l)) == maxflow.Free })
	if !ok {
		return nil
	}
	for u := range labels {
		switch side := g.Side(2 * u); {
		case side == maxflow.Source || component[2*u] > component[2*u+1]:
			labels[u] = 0
		case side == maxflow.Sink || component[2*u] < component[2*u+1]:
			labels[u] = 1
		default:
			labels[u] = unlabelled
		}
	}
	return labels
}

// certain returns what labels prove about the true function.
//
// Without rounding that is all of them. Otherwise, a labeling that cuts an arc
// at a labelled variable gains that arc's residual capacity by taking on the
// labels. So no true minimum cuts such an arc of more than the margin.
func (net *network) certain(labels core.Labeling) *reduce.Ties {
	found := reduce.NewTies(len(labels))
	if net.margin == 0 {
		for u, label := range labels {
			if label != unlabelled {
				found.Fix(model.LiteralOf(int32(u), label))
			}
		}
		return found
	}
	net.fixZeros(found)
	if net.flips != nil {
		ones, _ := net.graph.Reach(maxflow.Sink, net.margin)
		for _, node := range ones {
			found.Fix(net.literal(node).Not())
		}
	}
	net.mergeCycles(labels, found)
	return found
}

func (net *network) fixZeros(found *reduce.Ties) {
	// Even a search that is cut short lists only what it has reached.
	zeros, _ := net.graph.Reach(maxflow.Source, net.margin)
	for _, node := range zeros {
		found.Fix(net.literal(node))
	}
}

// mergeCycles merges the labelled variables on each cycle of wide arcs.
func (net *network) mergeCycles(labels core.Labeling, found *reduce.Ties) {
	included := func(node int32) bool {
		l := net.literal(node)
		return !found.Settled(int(l.Variable())) && (net.flips != nil || l.At(labels) == 0)
	}
	component, _ := net.graph.Components(net.margin, included)
	// first has 1 + the first node of each component.
	first := make([]int32, len(component)+1)
	for node := range int32(len(component)) {
		switch c := component[node]; {
		case int(c) >= len(first):
		case first[c] == 0:
			first[c] = node + 1
		default:
			found.Merge(net.literal(node), net.literal(first[c]-1))
		}
	}
}
