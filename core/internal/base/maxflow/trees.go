package maxflow

import "math"

// The parents of nodes that have none.
const (
	root   = -1
	orphan = -2
)

// A branch is a node's place in a tree.
type branch struct {
	parent int32
	link   int32 // the arc to the parent
	// depth was right at the time stamp. Towards the root, stamps never fall,
	// and depths never rise while the stamp stays the same.
	stamp uint32
	depth int32
}

// toChild tests whether an arc can lead from a node of the tree to a child.
func toChild(tree Side) uint64 { return outward ^ uint64(int64(tree)>>1) }

// plant makes u the root of a tree if it has an excess or a deficit.
func (g *Graph) plant(u int32) {
	g.work++
	if excess := g.nodes[u].excess; excess != 0 && g.marks[u].tree == Free {
		g.roots++
		g.marks[u].tree = Side(excess>>63 | 1)
		g.branches[u] = branch{parent: root, stamp: g.clock}
		g.activate(u)
	}
}

func (g *Graph) activate(u int32) {
	if m := &g.marks[u]; !m.queued {
		m.queued = true
		g.queue = append(g.queue, u)
	}
}

// augmentLongPaths grows trees from the excesses and the deficits, and augments
// where they meet, until none can grow (Boykov and Kolmogorov 2004).
func (g *Graph) augmentLongPaths() bool {
	for len(g.queue) > 0 {
		for _, u := range g.nextRound() {
			m := &g.marks[u]
			m.queued = false
			if m.tree == Free || g.roots == 0 {
				continue
			}
			finished := g.grow(u, m.tree)
			if !finished {
				return false
			}
		}
	}
	return true
}

func (g *Graph) grow(u int32, tree Side) bool {
	marks, branches, open := g.marks, g.branches, toChild(tree)
	row, at := g.scan(u), &branches[u]
	for i := 0; i < len(row); i++ {
		a := &row[i]
		if a.state&open == 0 {
			continue
		}
		switch v := a.head; marks[v].tree {
		case Free:
			marks[v].tree = tree
			branches[v] = branch{u, a.sister, at.stamp, at.depth + 1}
			g.activate(v)
		case tree:
			if b := &branches[v]; b.depth > at.depth+1 && b.stamp <= at.stamp {
				*b = branch{u, a.sister, at.stamp, at.depth + 1}
			}
		case -tree:
			finished := g.augment(a, tree)
			if !finished {
				return false
			}
			if marks[u].tree != tree || g.roots == 0 {
				return true
			}
			i-- // The arc may still be open.
		}
	}
	return !g.interrupted()
}

// augment fills the path through bridge, an arc out of the given kind of tree
// into the other kind, and repairs the trees.
func (g *Graph) augment(bridge *arc, tree Side) bool {
	back := &g.arcs[bridge.sister]
	if tree == Sink {
		bridge, back = back, bridge
	}
	amount := min(bridge.residual(), g.room(back.head, Source), g.room(bridge.head, Sink))
	push(bridge, back, amount)
	g.orphans = g.orphans[:0]
	g.drain(back.head, Source, amount)
	g.drain(bridge.head, Sink, amount)
	g.tick()
	for k := 0; k < len(g.orphans) && g.roots > 0; k++ {
		g.adopt(g.orphans[k])
		if g.interrupted() {
			return false
		}
	}
	return !g.interrupted()
}

// room is how much can flow between u and its root.
func (g *Graph) room(u int32, tree Side) int64 {
	arcs, branches := g.arcs, g.branches
	room, steps := int64(math.MaxInt64), int64(1)
	for b := &branches[u]; b.parent != root; b = &branches[u] {
		a := &arcs[b.link]
		if tree == Source {
			a = &arcs[a.sister]
		}
		room, u = min(room, a.residual()), b.parent
		steps++
	}
	g.work += 2 * steps
	return min(room, g.nodes[u].excess*int64(tree))
}

// drain moves amount between u and its root, and orphans the nodes that this cuts off.
func (g *Graph) drain(u int32, tree Side, amount int64) {
	arcs, branches := g.arcs, g.branches
	for b := &branches[u]; b.parent != root; b = &branches[u] {
		a := &arcs[b.link]
		back, parent := &arcs[a.sister], b.parent
		if tree == Source {
			a, back = back, a
		}
		push(a, back, amount)
		if a.state&outward == 0 {
			g.abandon(u)
		}
		u = parent
	}
	g.nodes[u].excess -= amount * int64(tree)
	if g.nodes[u].excess == 0 {
		g.roots--
		g.abandon(u)
	}
}

func (g *Graph) abandon(u int32) {
	g.branches[u].parent = orphan
	g.orphans = append(g.orphans, u)
}

// tick puts all stamps out of date.
func (g *Graph) tick() {
	g.clock++
	if g.clock == 0 {
		for u := range g.branches {
			g.branches[u].stamp, g.branches[u].depth = 0, 0
		}
		g.clock = 1
	}
}

// adopt gives the orphan u the parent nearest to a root, or frees it.
func (g *Graph) adopt(u int32) {
	marks, branches := g.marks, g.branches
	tree, first, row := marks[u].tree, g.nodes[u].first, g.scan(u)
	toParent, nearest, link := toChild(-tree), int32(math.MaxInt32), 0
	for i := range row {
		if a := &row[i]; a.state&toParent != 0 && marks[a.head].tree == tree {
			depth := g.depth(a.head)
			if depth < nearest {
				nearest, link = depth, i
			}
		}
	}
	if nearest < math.MaxInt32 {
		branches[u] = branch{row[link].head, first + int32(link), g.clock, nearest + 1}
		return
	}
	marks[u].tree = Free
	for i := range row {
		if a := &row[i]; marks[a.head].tree == tree {
			if a.state&toParent != 0 {
				g.activate(a.head)
			}
			if branches[a.head].parent == u {
				g.abandon(a.head)
			}
		}
	}
}

// depth is the distance from u to its root, or MaxInt32 if it hangs from an
// orphan. It stamps the path, so that the next walk ends sooner.
func (g *Graph) depth(u int32) int32 {
	branches, now := g.branches, g.clock
	steps, top := int32(0), &branches[u]
	for ; top.stamp != now && top.parent >= 0; top = &branches[top.parent] {
		steps++
	}
	g.work += int64(steps)
	if top.parent == orphan {
		return math.MaxInt32
	}
	top.stamp = now
	for b, left := &branches[u], steps; left > 0; b, left = &branches[b.parent], left-1 {
		b.stamp, b.depth = now, top.depth+left
	}
	return top.depth + steps
}
