package maxflow

import "math"

// A forest holds shortest residual paths from the nodes with an excess, or to
// those with a deficit.
type forest struct {
	sign int32 // of its levels, and of its roots' excess
	// toChild and toParent test whether an arc can lead to a child or a parent.
	toChild, toParent uint64
	// depth is the size of the deepest level. Its nodes, which have yet to be
	// scanned, are in frontier, along with some that have left.
	depth    int32
	frontier []int32
}

// pollEvery is the work between two calls of stopped: under a millisecond.
const pollEvery = 1 << 14

// Solve makes the flow maximal, and reports whether it finished before stopped
// returned true. If not, the flow is valid and another call goes on from it.
// stopped may be nil.
func (g *Graph) Solve(stopped func() bool) bool {
	g.stopped, g.entered = stopped, nil
	g.clearForests()
	if !g.pushToNeighbours() {
		return false
	}
	clear(g.level)
	for u := range g.nodes {
		if excess := g.nodes[u].excess; excess > 0 {
			g.plant(&g.source, int32(u))
		} else if excess < 0 {
			g.plant(&g.sink, int32(u))
		}
	}
	return g.search()
}

func (g *Graph) clearForests() {
	g.source = forest{sign: 1, toChild: outward, toParent: inward, depth: 1, frontier: g.source.frontier[:0]}
	g.sink = forest{sign: -1, toChild: inward, toParent: outward, depth: 1, frontier: g.sink.frontier[:0]}
}

func (g *Graph) plant(f *forest, root int32) {
	g.level[root], g.nodes[root].parent = f.sign, none
	f.frontier = append(f.frontier, root)
}

func (g *Graph) interrupted() bool { return g.work >= g.nextPoll && g.poll() }

func (g *Graph) poll() bool {
	if g.stopped != nil && g.stopped() {
		return true
	}
	g.nextPoll = g.work + pollEvery
	return false
}

// pushToNeighbours fills the paths of one edge, which need no forest.
func (g *Graph) pushToNeighbours() bool {
	nodes, arcs := g.nodes, g.arcs
	for u := range nodes {
		from := &nodes[u]
		i := from.first
		for ; i < from.end && from.excess > 0; i++ {
			a := &arcs[i]
			to := &nodes[a.head]
			if amount := min(from.excess, -to.excess, a.residual()); amount > 0 {
				push(a, &arcs[a.sister], amount)
				from.excess -= amount
				to.excess += amount
			}
		}
		if g.work += int64(i-from.first) + 1; g.interrupted() {
			return false
		}
	}
	return true
}

// search grows the forests, a level at a time, until neither can grow.
func (g *Graph) search() bool {
	for {
		f, other := &g.source, &g.sink
		if len(f.frontier) == 0 || len(other.frontier) > 0 && len(other.frontier) < len(f.frontier) {
			f = other
		}
		if len(f.frontier) == 0 {
			return true
		}
		if !g.grow(f) {
			return false
		}
	}
}

// grow adds a level to f, and augments wherever it meets the other forest.
func (g *Graph) grow(f *forest) bool {
	g.scanning, f.frontier = f.frontier, g.scanning[:0]
	at := f.depth * f.sign
	f.depth++
	if g.entered != nil {
		g.entered = append(g.entered, g.scanning...)
	}
	nodes, arcs, level := g.nodes, g.arcs, g.level
	for _, u := range g.scanning {
		if level[u] != at {
			continue
		}
		first, end := nodes[u].first, nodes[u].end
		if g.work += int64(end-first) + 1; g.interrupted() {
			return false
		}
		for i := first; i < end; i++ {
			a := &arcs[i]
			theirs := level[a.head]
			if theirs*f.sign > 0 || a.state&f.toChild == 0 {
				continue
			}
			if theirs == 0 {
				child := &nodes[a.head]
				level[a.head], child.parent, child.link = at+f.sign, u, a.sister
				f.frontier = append(f.frontier, a.head)
				continue
			}
			if !g.augment(f, a) {
				return false
			}
			if level[u] != at {
				break
			}
			i-- // The arc may still be open.
		}
	}
	return true
}

// augment fills the path through bridge, an arc from f to the other forest, and
// repairs both forests.
func (g *Graph) augment(f *forest, bridge *arc) bool {
	back := &g.arcs[bridge.sister]
	if f.sign < 0 {
		bridge, back = back, bridge
	}
	amount := min(bridge.residual(), g.room(&g.source, back.head), g.room(&g.sink, bridge.head))
	push(bridge, back, amount)
	return g.drain(&g.source, back.head, amount) && g.drain(&g.sink, bridge.head, amount)
}

// room is how much can flow between u and its root.
func (g *Graph) room(f *forest, u int32) int64 {
	nodes, arcs := g.nodes, g.arcs
	room := int64(math.MaxInt64)
	at := &nodes[u]
	for ; at.parent != none; at = &nodes[at.parent] {
		a := &arcs[at.link]
		if f.sign > 0 {
			a = &arcs[a.sister]
		}
		room = min(room, a.residual())
	}
	return min(room, at.excess*int64(f.sign))
}

// drain moves amount between u and its root, and repairs f.
func (g *Graph) drain(f *forest, u int32, amount int64) bool {
	nodes, arcs := g.nodes, g.arcs
	g.work += int64(g.level[u] * f.sign * 2)
	g.orphans = g.orphans[:0]
	for nodes[u].parent != none {
		at := &nodes[u]
		a := &arcs[at.link]
		back := &arcs[a.sister]
		if f.sign > 0 {
			a, back = back, a
		}
		push(a, back, amount)
		next := at.parent
		if a.state&outward == 0 {
			at.parent = none
			g.orphans = append(g.orphans, u)
		}
		u = next
	}
	if nodes[u].excess -= amount * int64(f.sign); nodes[u].excess == 0 {
		g.orphans = append(g.orphans, u)
	}
	for k := 0; k < len(g.orphans); k++ {
		g.adopt(f, g.orphans[k])
	}
	return true
}

// adopt finds the orphan u a parent as near a root as can be, or frees it.
func (g *Graph) adopt(f *forest, u int32) {
	arcs, level, orphan := g.arcs, g.level, &g.nodes[u]
	at := level[u]
	if above := at - f.sign; above != 0 {
		for i := orphan.first; i < orphan.end; i++ {
			if a := &arcs[i]; level[a.head] == above && a.state&f.toParent != 0 {
				orphan.parent, orphan.link = a.head, i
				return
			}
		}
	}
	g.work += int64(orphan.end-orphan.first) + 1
	level[u] = 0
	if at*f.sign == f.depth {
		return
	}
	nearest := f.depth
	for i := orphan.first; i < orphan.end; i++ {
		a := &arcs[i]
		theirs := level[a.head] * f.sign
		if theirs <= 0 {
			continue
		}
		if child := &g.nodes[a.head]; child.parent == u {
			child.parent = none
			g.orphans = append(g.orphans, a.head)
		}
		if theirs < nearest && a.state&f.toParent != 0 {
			nearest, orphan.parent, orphan.link = theirs, a.head, i
		}
	}
	if nearest == f.depth {
		return
	}
	if level[u] = (nearest + 1) * f.sign; nearest+1 == f.depth {
		f.frontier = append(f.frontier, u)
	}
}
