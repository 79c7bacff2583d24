package prove

import (
	"math"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/bound/cycles"
	"qpbf/core/internal/bound/semidefinite"
	"qpbf/core/internal/bound/tree"
	"qpbf/core/internal/model/signed"
)

// An attempt is one relaxation at the root of a part.
type attempt struct {
	name string
	tree.Outcome
	work int64
	// unfinished is set if more work would have raised its bound.
	unfinished bool
	// grown is the tree that goes on from it, once there is one.
	grown *tree.Tree
}

// A chooser finds the better relaxation for a part. No rule tells that for sure, so where it is in doubt it tries both.
type chooser struct {
	*forest
	part           *part
	root           *tree.Tree
	share          *budget.Budget
	linear, vector *attempt
}

// plant solves a part outright if that is cheap. Otherwise it leaves the part with a tree that is ready to be searched.
func (f *forest) plant(p *part, share *budget.Budget) {
	const cheap = 1e7
	tried := p.Finish(cheap, f.limit.Stopped)
	if tried || p.Done() {
		f.hear(p)
		return
	}
	least, _ := p.Model.Graph.Range()
	c := chooser{
		f, p, p.Tree, share,
		&attempt{name: "cycle", Outcome: tree.Outcome{Bound: least, Next: &cycles.Relaxation{}}},
		&attempt{name: "semidefinite", Outcome: tree.Outcome{Bound: least, Next: &semidefinite.Relaxation{}}},
	}
	c.tryRoots()
	if !c.over() {
		c.follow(c.winner())
	}
}

func (c *chooser) over() bool { return c.part.Done() || c.forest.over() }

func (c *chooser) gap(a *attempt) float64 { return c.part.Value().Sub(a.Bound).Float() }

func (c *chooser) tryRoots() {
	const densestForCycles = 48
	model, linear := c.root.Model, c.linear
	// On random graphs, the plain semidefinite bound leaves about this share of the gap that single edges leave.
	n, degree := int64(model.Graph.N), effectiveDegree(model.Graph)
	expected := 0.55 / math.Sqrt(degree) * c.gap(linear)
	if c.cycles && (degree < densestForCycles || len(model.Rows) > 0) {
		c.try(linear, 1e7+2000*int64(len(model.Graph.Edges)), c.share.Share(0.5))
	}
	// Cycles that look tight get a head start, of about what the other root would cost.
	headStart := 3000 * n * min(n, 1<<20)
	if linear.unfinished && c.gap(linear) < expected {
		c.try(linear, min(headStart/8, 4*linear.work), c.share.Share(0.5))
	}
	if c.gap(linear) < expected/5 && len(model.Rows) == 0 || 8*int64(len(linear.Ties)) > n {
		c.finish(linear)
		for !c.over() && !c.share.Stopped() && c.part.Work < headStart {
			c.follow(linear)
			c.advance(c.part)
		}
	}
	if !c.semidefinite || c.over() || !semidefinite.Fits(model, c.share.Stopped) {
		c.finish(linear)
		return
	}
	c.try(c.vector, max(1e9, linear.work), c.share)
	c.takeTurns()
}

func (c *chooser) finish(a *attempt) {
	if a.unfinished || a.work == 0 {
		c.try(a, math.MaxInt64, c.share)
	}
}

// takeTurns doubles the work of the leader until it has finished. The other gets about half as much, while it is close.
func (c *chooser) takeTurns() {
	for !c.over() && !c.share.Stopped() {
		leader, other := c.vector, c.linear
		if c.gap(other) < c.gap(leader) {
			leader, other = other, leader
		}
		switch {
		case other.unfinished && 2*other.work < leader.work && c.gap(other) < 3*c.gap(leader):
			c.try(other, leader.work/3, c.share)
		case leader.unfinished:
			c.try(leader, leader.work, c.share)
		default:
			return
		}
	}
}

func (c *chooser) try(a *attempt, work int64, b *budget.Budget) {
	if c.over() || c.share.Stopped() && c.linear.work+c.vector.work > 0 {
		return
	}
	c.switchTo(c.root)
	p := c.part
	before := p.Work
	outcome := p.Try(a.Next, work, func() bool { return b.Stopped() || c.gapClosed.Load() }, func() { c.publishBound(p) })
	outcome.Bound = outcome.Bound.Max(a.Bound)
	a.Outcome = outcome
	a.work, a.unfinished = a.work+1+p.Work-before, p.Work-before > work || b.Stopped()
	c.publish(p)
	c.Logf("the %s bound on %d nodes and %d edges gives %.10g",
		a.name, p.Graph.N, len(p.Model.Graph.Edges), c.exact.Bound(c.total.Add(a.Bound.Sub(p.heard.bound))))
}

// switchTo lets a tree carry on the part's labeling and counts.
func (c *chooser) switchTo(t *tree.Tree) {
	t.Offer(c.part.Best)
	t.Tolerance, t.Nodes, t.Work = c.part.Tolerance, c.part.Nodes, c.part.Work
	c.part.Tree = t
}

func (c *chooser) follow(a *attempt) {
	if a.grown == nil {
		c.Logf("branching on the %s bound", a.name)
		a.grown = c.root.Planted(a.Outcome)
	}
	c.switchTo(a.grown)
}

// winner settles a close call by a race, in which each tree gets half as much work as has been done.
func (c *chooser) winner() *attempt {
	switch {
	case c.vector.work == 0 || c.linear.work > 0 && c.gap(c.linear) <= c.gap(c.vector)/2:
		return c.linear
	case c.linear.work == 0 || c.gap(c.linear) > 4*c.gap(c.vector):
		return c.vector
	}
	allowed := 5e7 + c.part.Work/2
	for _, a := range [2]*attempt{c.linear, c.vector} {
		c.follow(a)
		for until := c.part.Work + allowed; c.part.Work < until && !c.over() && !c.share.Stopped(); {
			c.advance(c.part)
		}
		if c.part.Done() {
			return a
		}
	}
	if c.linear.grown.Bound().Less(c.vector.grown.Bound()) {
		return c.vector
	}
	return c.linear
}

// effectiveDegree is the mean number of edges at a node that matter, given their weights.
func effectiveDegree(g *signed.Graph) float64 {
	sums, squares := make([]float64, g.N), make([]float64, g.N)
	for _, e := range g.Edges {
		size := e.Weight.Abs().Float()
		for _, u := range [2]int32{e.U, e.V} {
			sums[u], squares[u] = sums[u]+size, squares[u]+float64(size*size)
		}
	}
	mean := 0.0
	for u, sum := range sums {
		mean += max(1, sum*sum/(squares[u]+1)) / float64(g.N)
	}
	return mean
}
