package bound

import (
	"cmp"
	"math"
	"slices"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/bound/tree"
)

const (
	// A relaxation whose gap is below another's forecast goes on for so many times its work, but for at most one of so many parts of the head start.
	extensionFactor, extensionParts = 4, 8
	// It branches through the whole head start if its gap is tightFactor times smaller than the forecast.
	tightFactor = 5
	// While roots take turns, one that has done under half the leader's work gets one of rivalParts of that, if its gap is within rivalGap times the leader's.
	rivalGap, rivalParts = 3, 3
	// Of two relaxations, the cheaper wins if its gap is at most cheaperWins times the other's, and loses if it is above cheaperLoses times.
	cheaperWins, cheaperLoses = 0.5, 4
	// In between they race. Each tree gets raceWork, and half as much as has been done.
	raceWork = 5e7
)

// A candidate is one relaxation at the root of a part.
type candidate struct {
	*relaxation
	tree.Outcome
	// work is 0 until it has been tried.
	work int64
	// unfinished is set if more work would have raised its bound.
	unfinished bool
	// branched is the tree that goes on from it, once there is one.
	branched *tree.Tree
}

func (a *candidate) tried() bool { return a.work > 0 }

// A chooser finds the best relaxation for a part. No rule tells that for sure, so where it is in doubt it tries several.
type chooser struct {
	*decomposition
	part       *part
	root       *tree.Tree
	share      *budget.Budget
	candidates []*candidate
}

// solveRoot solves a part outright if that is cheap. Otherwise it leaves the part with a tree that is ready to be searched.
func (d *decomposition) solveRoot(p *part, share *budget.Budget) {
	tried := p.SolveOutright(cheapWork, d.limit)
	if tried || p.Done() {
		d.tally(p)
		return
	}
	c := chooser{decomposition: d, part: p, root: p.Tree, share: share}
	least, _ := p.Model.Graph.Range()
	for k := range d.relaxations {
		r := &d.relaxations[k]
		c.candidates = append(c.candidates, &candidate{relaxation: r, Outcome: tree.Outcome{Bound: least, Next: r.start()}})
	}
	c.tryRoots()
	if leader := c.leader(); leader != nil {
		c.logTightRows(leader.Multipliers)
	}
	if !c.over() {
		c.branchOn(c.winner())
	}
}

func (c *chooser) over() bool { return c.part.Done() || c.decomposition.over() }

func (c *chooser) gap(a *candidate) float64 { return c.part.Value().Sub(a.Bound).Float() }

// leader has the best bound of those tried, and is the latest among equals. It is nil before any try.
func (c *chooser) leader() (leader *candidate) {
	for _, a := range c.candidates {
		if a.tried() && (leader == nil || c.gap(a) <= c.gap(leader)) {
			leader = a
		}
	}
	return leader
}

func (c *chooser) mostWork() int64 {
	return slices.MaxFunc(c.candidates, func(a, b *candidate) int { return cmp.Compare(a.work, b.work) }).work
}

func (c *chooser) tryRoots() {
	m, edgewiseGap := profileOf(c.root.Model), c.gap(c.candidates[0])
	for _, a := range c.candidates {
		if leader := c.leader(); leader != nil && a.forecast != nil {
			work, gapLeft := a.forecast(m)
			c.headStart(leader, work, gapLeft*edgewiseGap)
		}
		if !c.over() && a.applies(m, c.share.Stopped) {
			c.try(a, a.firstWork(m, c.mostWork()), c.share.Share(a.shareOfTime))
		}
	}
	if slices.ContainsFunc(c.candidates[1:], (*candidate).tried) {
		c.takeTurns()
	} else {
		c.finish(c.candidates[0])
	}
}

// headStart lets a relaxation that looks tight go on, for up to the work that the next one's root would take.
func (c *chooser) headStart(a *candidate, work int64, gapToBeat float64) {
	if a.unfinished && c.gap(a) < gapToBeat {
		c.try(a, min(work/extensionParts, extensionFactor*a.work), c.share.Share(a.shareOfTime))
	}
	if c.gap(a) < gapToBeat/tightFactor && (len(c.root.Model.Rows) == 0 || a.knowsRows) || a.Shrinks(c.root.Graph) {
		c.finish(a)
		for !c.over() && !c.share.Stopped() && c.part.Work < work {
			c.branchOn(a)
			c.advance(c.part)
		}
	}
}

func (c *chooser) finish(a *candidate) {
	if a.unfinished || !a.tried() {
		c.try(a, math.MaxInt64, c.share)
	}
}

// takeTurns doubles the work of the leader until it has finished. The others get about half as much, while they are close.
func (c *chooser) takeTurns() {
	for !c.over() && !c.share.Stopped() {
		leader := c.leader()
		rival := slices.IndexFunc(c.candidates, func(a *candidate) bool {
			return a.unfinished && 2*a.work < leader.work && c.gap(a) < rivalGap*c.gap(leader)
		})
		switch {
		case rival >= 0:
			c.try(c.candidates[rival], leader.work/rivalParts, c.share)
		case leader.unfinished:
			c.try(leader, leader.work, c.share)
		default:
			return
		}
	}
}

func (c *chooser) try(a *candidate, work int64, b *budget.Budget) {
	if c.over() || c.share.Stopped() && c.mostWork() > 0 {
		return
	}
	c.switchTo(c.root)
	p := c.part
	before := p.Work
	outcome := p.Relax(a.Next, work, b, func() (enough bool) {
		c.publishBound(p)
		return c.withinGap()
	})
	if outcome.Bound.Less(a.Bound) {
		outcome.Bound, outcome.Multipliers = a.Bound, a.Multipliers
	}
	a.Outcome = outcome
	a.work, a.unfinished = a.work+1+p.Work-before, p.Work-before > work || b.Stopped()
	c.publish(p)
	c.Logf("the %s relaxation on %d nodes and %d edges gives %.10g",
		a.name, p.Graph.N, len(p.Model.Graph.Edges), c.exact.Bound(c.total.Add(a.Bound.Sub(p.tallied.bound))))
}

// switchTo lets a tree carry on the part's labeling and counts.
func (c *chooser) switchTo(t *tree.Tree) {
	t.Offer(c.part.Best)
	t.Tolerance, t.Nodes, t.Work = c.part.Tolerance, c.part.Nodes, c.part.Work
	c.part.Tree = t
}

func (c *chooser) branchOn(a *candidate) {
	if a.branched == nil {
		c.Logf("branching on the %s relaxation", a.name)
		a.branched = c.root.Branched(a.Outcome)
	}
	c.switchTo(a.branched)
}

// contenders are the leader, and those that it does not beat clearly at the root.
func (c *chooser) contenders() (contenders []*candidate) {
	leader, cheaper := c.leader(), true
	for _, a := range c.candidates {
		switch {
		case a == leader:
			contenders, cheaper = append(contenders, a), false
		case !a.tried():
		case cheaper && c.gap(a) <= cheaperLoses*c.gap(leader), !cheaper && c.gap(leader) > cheaperWins*c.gap(a):
			contenders = append(contenders, a)
		}
	}
	return contenders
}

// winner settles a close call by a race.
func (c *chooser) winner() *candidate {
	contenders := c.contenders()
	winner, allowed := contenders[0], raceWork+c.part.Work/2
	if len(contenders) == 1 {
		return winner
	}
	for _, a := range contenders {
		c.branchOn(a)
		for until := c.part.Work + allowed; c.part.Work < until && !c.over() && !c.share.Stopped(); {
			c.advance(c.part)
		}
		if c.part.Done() {
			return a
		}
		if winner.branched.Bound().Less(a.branched.Bound()) {
			winner = a
		}
	}
	return winner
}
