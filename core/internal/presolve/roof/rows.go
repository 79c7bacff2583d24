package roof

import (
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/maxflow"
	"qpbf/core/internal/presolve/reduce"
)

// BesideRows fixes the variables that roof duality labels whatever the labels in the
// rows are. Both literals of a variable in a row are tied to the sink, which is the
// worst case for each other literal: one that is 0 even then is 0 in every minimum.
func BesideRows(free *reduce.Reduction, b *budget.Budget) reduce.Findings {
	b.Spend(buildCost(free.Graph))
	net, ties := newNetwork(free.Graph, free.Slack, nil, b), reduce.NewTies(free.N())
	if net == nil {
		return free.Findings()
	}
	for u, inRows := range free.InRows {
		if inRows {
			net.graph.SetTerminal(2*u, -maxflow.Limit)
			net.graph.SetTerminal(2*u+1, -maxflow.Limit)
		}
	}
	if net.solve(); net.maximal {
		net.fixZeros(ties)
	}
	return free.Findings().With(free, ties)
}
