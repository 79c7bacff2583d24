package maxflow

import (
	"math"
	"math/bits"
)

// The links of nodes that have no parent.
const rootLink, orphanLink = math.MaxUint8, math.MaxUint8 - 1

// A treeNode is a [branch] and a [mark] on a grid.
type treeNode struct {
	stamp uint32
	depth int32
	// link is the number of the arc to the parent.
	link   uint8
	tree   Side
	queued bool
}

// A strip is consecutive nodes of a grid, and the search trees on the arcs among them. The method is that of trees.go.
type strip[T Capacity] struct {
	steps             []int32
	residuals, excess []T
	trees             []treeNode
	first, end        int32
	longest           int32

	queue, round, orphans []int32
	clock                 uint32
	work, nextPoll, limit int64
	stopped               func() bool
	finished              bool
	_                     [64]byte // Two threads must not write to one cache line.
}

func (s *strip[T]) begin(g *Grid[T], first, end int, stopped func() bool) {
	*s = strip[T]{
		steps: g.steps, residuals: g.residuals, excess: g.excess, trees: g.trees, first: int32(first), end: int32(end), longest: int32(g.longest),
		queue: s.queue[:0], round: s.round[:0], orphans: s.orphans[:0], limit: math.MaxInt64, stopped: stopped,
	}
}

func (s *strip[T]) holds(u int32) bool { return uint32(u-s.first) < uint32(s.end-s.first) }

// toChild is the residual capacity that would make the neighbour on arc d a child of u, in the given kind of tree.
func (s *strip[T]) toChild(u int32, d int, tree Side) T {
	if tree == Sink {
		u, d = u+s.steps[d], d^1
	}
	return s.residuals[int(u)*len(s.steps)+d]
}

func (s *strip[T]) interrupted() bool { return s.work >= s.nextPoll && s.poll() }

func (s *strip[T]) poll() bool {
	if s.work > s.limit || s.stopped() {
		return true
	}
	s.nextPoll = s.work + pollEvery
	return false
}

// start routes the flow that needs no search, and plants a tree at each excess and deficit that is left.
func (s *strip[T]) start() bool {
	for from := s.first; from < s.end; from += stripNodes {
		if s.pushOnwards(from, min(s.end, from+stripNodes)); s.interrupted() {
			return false
		}
	}
	trees := s.trees[s.first:s.end]
	for k, excess := range s.excess[s.first:s.end] {
		trees[k] = treeNode{link: rootLink, tree: sideOf(excess)}
	}
	return s.activateBorders(s.first, s.end)
}

// pushOnwards moves each excess and deficit along each shift in turn, as far as the capacities let it. On
// the way most of them cancel, and the rest gather in fewer roots, which saves many short augmentations.
func (s *strip[T]) pushOnwards(from, to int32) {
	arcs := len(s.steps)
	for d := 0; d < arcs; d += 2 {
		shift := s.steps[d]
		if last := min(to, s.end-shift); from < last {
			here, there := s.excess[from:last], s.excess[from+shift:last+shift]
			out, back := s.residuals[int(from)*arcs+d:], s.residuals[int(from+shift)*arcs+d+1:]
			for k, own := range here {
				amount := max(-back[k*arcs], min(own, out[k*arcs]))
				here[k] = own - amount
				there[k] += amount
				out[k*arcs] -= amount
				back[k*arcs] += amount
			}
		}
	}
	s.work += int64(to-from) * int64(arcs/2)
}

// activateBorders looks at the edges from some nodes onwards, and activates the ends that could grow along one.
func (s *strip[T]) activateBorders(from, to int32) bool {
	for ; from < to; from += stripNodes {
		for d := 0; d < len(s.steps); d += 2 {
			shift := s.steps[d]
			for u, last := from, min(to, from+stripNodes, s.end-shift); u < last; u++ {
				own, other := s.trees[u].tree, s.trees[u+shift].tree
				if own == other {
					continue
				}
				if own != Free && s.toChild(u, d, own) > 0 {
					s.activate(u)
				}
				if other != Free && s.toChild(u+shift, d+1, other) > 0 {
					s.activate(u + shift)
				}
			}
		}
		if s.work += int64(min(to-from, stripNodes)) * int64(len(s.steps)/2); s.interrupted() {
			return false
		}
	}
	return true
}

// join takes over the next strip, with its trees.
func (s *strip[T]) join(next *strip[T]) bool {
	seam := s.end
	s.end, s.clock = next.end, max(s.clock, next.clock)
	return s.activateBorders(max(s.first, seam-s.longest), seam)
}

func (s *strip[T]) activate(u int32) {
	if at := &s.trees[u]; !at.queued {
		at.queued, s.queue = true, append(s.queue, u)
	}
}

func (s *strip[T]) augmentAll() bool {
	for len(s.queue) > 0 {
		s.round, s.queue = s.queue, s.round[:0]
		for _, u := range s.round {
			if s.trees[u].queued = false; s.trees[u].tree != Free && !s.grow(u) {
				return false
			}
		}
	}
	return true
}

// scan has a bit for each arc of u that leads to a node of its own kind of tree, and one for each that has residual capacity
// in the given direction, which is 0 for outwards and 1 for inwards. Neither can be foreseen, so it does not branch.
func (s *strip[T]) scan(u int32, inwards int) (kin, open uint64) {
	trees, residuals, arcs, tree := s.trees, s.residuals, len(s.steps), s.trees[u].tree
	for d := arcs - 1; d >= 0; d-- {
		kin, open = 2*kin, 2*open
		if v := u + s.steps[d]; s.holds(v) {
			tail := int(u) + int(s.steps[d])&-inwards
			kin += (uint64(uint8(trees[v].tree^tree)) - 1) >> 63
			open += uint64(-int64(residuals[tail*arcs+d^inwards])) >> 63
		}
	}
	s.work += int64(arcs)
	return kin, open
}

// towardsChildren is the direction in which a tree's residual capacities lead.
func towardsChildren(tree Side) int { return int(uint8(tree) >> 7) }

func (s *strip[T]) grow(u int32) bool {
	at := &s.trees[u]
	tree := at.tree
	kin, open := s.scan(u, towardsChildren(tree))
	for rest := open &^ kin; rest != 0; {
		d := bits.TrailingZeros64(rest)
		v := u + s.steps[d]
		if other := &s.trees[v]; other.tree == Free {
			other.tree, other.link, other.stamp, other.depth = tree, uint8(d^1), at.stamp, at.depth+1
			s.activate(v)
			rest &= rest - 1
			continue
		}
		if tree == Source && !s.augment(u, d) || tree == Sink && !s.augment(v, d^1) {
			return false
		}
		if at.tree != tree {
			break
		}
		if s.toChild(u, d, tree) == 0 {
			rest &= rest - 1
		}
	}
	return !s.interrupted()
}

// augment fills the path through arc d of u, which leads from a source's tree into a sink's, and repairs the trees.
func (s *strip[T]) augment(u int32, d int) bool {
	arcs, v := len(s.steps), u+s.steps[d]
	bridge := &s.residuals[int(u)*arcs+d]
	amount := min(*bridge, s.room(u, Source), s.room(v, Sink))
	*bridge -= amount
	s.residuals[int(v)*arcs+d^1] += amount
	s.drain(u, Source, amount)
	s.drain(v, Sink, amount)
	return s.adoptAll()
}

// adoptAll first puts all stamps out of date.
func (s *strip[T]) adoptAll() bool {
	if s.clock++; s.clock == 0 {
		for u := s.first; u < s.end; u++ {
			s.trees[u].stamp, s.trees[u].depth = 0, 0
		}
		s.clock = 1
	}
	for k := 0; k < len(s.orphans); k++ { //nolint:intrange // The list grows.
		if s.adopt(s.orphans[k]); s.interrupted() {
			return false
		}
	}
	s.orphans = s.orphans[:0]
	return true
}

// replant mends the trees after a change of the terminal at u.
func (s *strip[T]) replant(u int32) bool {
	at, tree := &s.trees[u], sideOf(s.excess[u])
	switch {
	case tree == Free && at.tree != Free && at.link == rootLink:
		s.abandon(u)
	case tree != Free && at.tree == -tree:
		kin, open := s.scan(u, 1-towardsChildren(at.tree))
		s.leave(u, kin, open)
		fallthrough
	case tree != Free:
		at.tree, at.link, at.depth = tree, rootLink, 0
		s.activate(u)
	}
	return s.adoptAll()
}

func sideOf[T Capacity](excess T) Side { return Side(int64(excess)>>63 - int64(-excess)>>63) }

// room is how much can flow between u and its root.
func (s *strip[T]) room(u int32, tree Side) T {
	room, length := ^T(0), int64(1)
	for link := s.trees[u].link; link != rootLink; link = s.trees[u].link {
		if residual := s.toChild(u, int(link), -tree); uint64(residual) < uint64(room) {
			room = residual
		}
		u, length = u+s.steps[link], length+1
	}
	s.work += 2 * length
	return T(min(uint64(room), uint64(s.excess[u]*T(tree))))
}

// drain moves amount between u and its root, and orphans the nodes that this cuts off.
func (s *strip[T]) drain(u int32, tree Side, amount T) {
	arcs := len(s.steps)
	for link := s.trees[u].link; link != rootLink; link = s.trees[u].link {
		parent := u + s.steps[link]
		along, back := &s.residuals[int(u)*arcs+int(link)], &s.residuals[int(parent)*arcs+int(link^1)]
		if tree == Source {
			along, back = back, along
		}
		*back += amount
		if *along -= amount; *along == 0 {
			s.abandon(u)
		}
		u = parent
	}
	if s.excess[u] -= amount * T(tree); s.excess[u] == 0 {
		s.abandon(u)
	}
}

func (s *strip[T]) abandon(u int32) {
	s.trees[u].link, s.orphans = orphanLink, append(s.orphans, u)
}

// adopt gives the orphan u the parent nearest to a root, or frees it.
func (s *strip[T]) adopt(u int32) {
	at := &s.trees[u]
	kin, open := s.scan(u, 1-towardsChildren(at.tree))
	nearest, link := int32(math.MaxInt32), 0
	for rest := kin & open; rest != 0 && nearest > 0; rest &= rest - 1 {
		d := bits.TrailingZeros64(rest)
		if depth := s.depth(u + s.steps[d]); depth < nearest {
			nearest, link = depth, d
		}
	}
	if nearest < math.MaxInt32 {
		at.link, at.stamp, at.depth = uint8(link), s.clock, nearest+1
		return
	}
	s.leave(u, kin, open)
}

// leave frees u. Its children become orphans, and the nodes of its tree that have an open arc to it become active.
func (s *strip[T]) leave(u int32, kin, open uint64) {
	s.trees[u].tree = Free
	for rest := kin; rest != 0; rest &= rest - 1 {
		d := bits.TrailingZeros64(rest)
		v := u + s.steps[d]
		if open>>d&1 == 1 {
			s.activate(v)
		}
		if int(s.trees[v].link) == d^1 {
			s.abandon(v)
		}
	}
}

// depth is the distance from u to its root, or MaxInt32 if it hangs from an orphan. It stamps the path, so that the next walk ends sooner.
func (s *strip[T]) depth(u int32) int32 {
	trees, now := s.trees, s.clock
	length, top := int32(0), u
	for ; trees[top].stamp != now && trees[top].link < orphanLink; length++ {
		top += s.steps[trees[top].link]
	}
	s.work += int64(length)
	if trees[top].link == orphanLink {
		return math.MaxInt32
	}
	trees[top].stamp = now
	depth := trees[top].depth + length
	for left := depth; u != top; u, left = u+s.steps[trees[u].link], left-1 {
		trees[u].stamp, trees[u].depth = now, left
	}
	return depth
}
