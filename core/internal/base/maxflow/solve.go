package maxflow

// pollEvery is the work between two calls of stopped: under a millisecond.
const pollEvery = 1 << 14

// Solve makes the flow maximal, and reports whether it finished before stopped
// returned true. If not, the flow is valid and another call goes on from it.
// stopped may be nil.
func (g *Graph) Solve(stopped func() bool) bool {
	g.stopped, g.entered, g.roots = stopped, nil, 0
	g.queue = resize(g.queue, len(g.nodes))[:0]
	clear(g.marks)
	finished := g.pushShortPaths()
	if !finished {
		return false
	}
	for u := range int32(len(g.nodes)) {
		g.plant(u)
		if g.interrupted() {
			return false
		}
	}
	finished = g.augmentLongPaths()
	if !finished {
		return false
	}
	for u := range int32(len(g.nodes)) {
		g.settle(u)
	}
	return true
}

// A mark is the little that a scan needs to know of each neighbour.
type mark struct {
	// tree is Source or Sink while a search has the node in such a tree, and
	// that times settled once the search has finished.
	tree   Side
	queued bool
}

const settled = 2

// settle takes u out of all later searches if it has a side. When the last
// root goes, the trees are dropped here rather than an orphan at a time.
func (g *Graph) settle(u int32) {
	if m := &g.marks[u]; m.tree == Source || m.tree == Sink {
		m.tree *= settled * Side(min(1, g.roots))
	}
}

// nextRound empties the queue, and returns what it held.
func (g *Graph) nextRound() []int32 {
	g.round, g.queue = g.queue, g.round[:0]
	if g.entered != nil {
		g.entered = append(g.entered, g.round...)
	}
	return g.round
}

func (g *Graph) interrupted() bool { return g.work >= g.nextPoll && g.poll() }

func (g *Graph) poll() bool {
	if g.stopped != nil && g.stopped() {
		return true
	}
	g.nextPoll = g.work + pollEvery
	return false
}
