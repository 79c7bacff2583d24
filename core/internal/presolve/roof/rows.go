package roof

import (
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/maxflow"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/presolve/reduce"
)

// BesideRows fixes the variables that roof duality labels whatever the labels in the rows are.
func BesideRows(free *reduce.Reduction, b *budget.Budget) reduce.Findings {
	return free.Findings().With(free, fixedBeside(free.Graph, free.Slack, free.InRows, b))
}

// fixedBeside ties both literals of each open variable to the sink, which is the worst case
// for each other literal: one that is 0 even then is 0 in every minimum, whatever labels the open ones get.
func fixedBeside(g *view.Graph, slack float64, open []bool, b *budget.Budget) *reduce.Ties {
	b.Spend(buildCost(g))
	net, ties := newNetwork(g, slack, nil, b), reduce.NewTies(g.N())
	if net == nil {
		return ties
	}
	for u := range open {
		if open[u] {
			net.graph.SetTerminal(2*u, -maxflow.Limit)
			net.graph.SetTerminal(2*u+1, -maxflow.Limit)
		}
	}
	if net.solve(); net.maximal {
		net.fixZeros(ties)
	}
	return ties
}
