package tree

import (
	"slices"

	"qpbf/core"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/signed"
	"qpbf/internal/exact"
)

// A subproblem is a contraction of the tree's graph. It is read-only.
type subproblem struct {
	graph      *signed.Graph
	model      Model
	into       model.Substitution
	relaxation Relaxation
}

// A node is an open subproblem: its parent, with some more ties.
type node struct {
	parent *subproblem
	ties   []signed.Tie
	bound  exact.Wide
}

// bytes counts the parent in full, since a node may be the last to hold it.
func (n *node) bytes() int {
	bytes := 100 + 8*len(n.ties) + 4*len(n.parent.into) + n.parent.model.bytes()
	if n.parent.relaxation != nil {
		bytes += n.parent.relaxation.Bytes()
	}
	return bytes
}

// children has the likelier case last.
func (s subproblem) children(outcome Outcome, bound exact.Wide) []*node {
	s.relaxation, bound = outcome.Next, bound.Max(outcome.Bound)
	if outcome.Shrinks(s.graph) {
		return []*node{{&s, outcome.Ties, bound}}
	}
	return []*node{
		{&s, append(slices.Clip(outcome.Ties), outcome.Branch.Not()), bound},
		{&s, append(slices.Clip(outcome.Ties), outcome.Branch), bound},
	}
}

// A visit works on one node, and changes nothing in the tree.
type visit struct {
	*Job
	tree *Tree
	node *node
	// graph is the node's whole function, and into maps the tree's to it.
	graph *signed.Graph
	into  model.Substitution

	found    core.Labeling
	children []*node
}

func (v *visit) run() {
	v.children = []*node{v.node}
	if v.Stopped() {
		return
	}
	parent := v.node.parent
	v.graph, v.into, v.From = parent.graph, parent.into, model.Identity(parent.graph.N)
	v.simplify(v.node.ties)
	finished := v.graph == nil || v.solveExactly()
	if finished {
		v.children = nil
		return
	}
	if v.graph.N <= v.tree.config.LeafNodes || v.Stopped() {
		return
	}
	v.Model = parent.model.mapped(v.From, v.graph)
	outcome := parent.relaxation.Tighten(v.Job)
	if guess := v.tree.improved(v.graph, outcome.Guess); guess != nil {
		v.found = v.into.Expand(guess)
	}
	v.children = nil
	if outcome.Bound.Less(v.Target()) {
		v.children = subproblem{graph: v.graph, model: v.Model, into: v.into}.children(outcome, v.node.bound)
	}
}

// simplify contracts the ties and all that follows from them. The graph is then nil if it has nothing of interest.
func (v *visit) simplify(ties []signed.Tie) {
	for round := 0; round == 0 || len(ties) > 0; round++ {
		v.Spend(int64(1000 + 30*len(v.graph.Edges)))
		g, m := v.graph.Contract(ties)
		if g == nil {
			v.graph = nil
			return
		}
		v.graph, v.into, v.From = g, v.into.Then(m), v.From.Then(m)
		least, _ := g.Range()
		feasible := least.Less(v.Target())
		switch {
		case !feasible || round == mostSimplifications:
			ties = nil
		case v.tree.restrictions == nil:
			ties = g.Dominant()
		default:
			ties, feasible = v.tree.restrictions.Implied(v.into, v.Budget)
			for k, tie := range ties {
				ties[k] = signed.Tie{v.into.Of(tie[0]), v.into.Of(tie[1])}
			}
		}
		if !feasible {
			v.graph = nil
			return
		}
	}
}

// solveExactly reports whether the graph or its treewidth was small enough, and it was not stopped.
func (v *visit) solveExactly() (finished bool) {
	g, c := v.graph, v.tree.config
	if g.N > c.LeafNodes && (len(g.Edges) > densestLeaf*g.N || planningWork*int64(g.N) > c.LeafWork) {
		return false
	}
	plan := v.tree.planExact(g, v.Stopped)
	v.Spend(planningWork * int64(g.N))
	if g.N > c.LeafNodes && plan.work > c.LeafWork {
		return false
	}
	v.found, finished = v.tree.execute(plan, g, v.into, v.Budget)
	return finished
}

// improved is a guess after a descent, where single flips cannot make it infeasible.
func (t *Tree) improved(g *signed.Graph, guess core.Labeling) core.Labeling {
	if guess != nil && t.restrictions == nil {
		g.Descend(guess)
	}
	return guess
}
