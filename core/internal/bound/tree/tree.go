// Package tree is branch and bound on a signed graph. A branch ties two nodes
// together or apart, so each subproblem is a contraction of the graph.
//
// Subproblems are taken in batches, which run in parallel and are absorbed in
// order. The number of threads therefore changes nothing but the speed.
package tree

import (
	"container/heap"
	"math"
	"math/big"
	"sync"
	"sync/atomic"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/signed"
	"qpbf/internal/exact"
)

const (
	// An outcome whose ties remove one of shrinkingParts of the nodes is not branched on.
	shrinkingParts = 8
	// mostSimplifications is the rounds of contracting and propagating at a node.
	mostSimplifications = 8
	// densestLeaf is the most edges for each node at which a subproblem's treewidth is looked at.
	densestLeaf = 8
	// An elimination order costs planningWork for each node. None is sought for more than
	// mostNodesToEliminate, or where enumeration takes less than cheapEnumeration.
	planningWork, mostNodesToEliminate, cheapEnumeration = 2000, 1 << 18, 1e6
	// An enumeration of more than pieceNodes is cut into pieces for the threads, by the labels of at most mostSplitNodes.
	pieceNodes, mostSplitNodes = 29, 8
)

// A Config is the same for all trees of one problem.
type Config struct {
	Seed    uint64
	Threads int
	// Batch is how many subproblems are taken at once.
	Batch int
	// Memory is the bytes that open subproblems may hold. Past it, the search goes depth first.
	Memory int
	// LeafNodes is the most nodes of a subproblem that is enumerated.
	LeafNodes int
	// LeafWork is the most work for solving a larger subproblem outright, and Outright for the whole graph.
	LeafWork, Outright int64
}

// A Tree is the search on one graph.
type Tree struct {
	Graph *signed.Graph
	Model Model
	// Best is the best feasible labeling, or nil.
	Best core.Labeling
	// Tolerance is by how much a bound may stay below the best value.
	Tolerance exact.Wide
	// Nodes counts the subproblems that were bounded, and Work is in about nanoseconds.
	Nodes, Work int64

	config       Config
	restrictions Restrictions
	plan         exactPlan
	value, step  exact.Wide
	// floor bounds what was given up within the tolerance.
	floor exact.Wide
	open  queue
	// deep has the subproblems that did not fit into the memory. They go first, newest first.
	deep  []*node
	bytes int
}

// New has one open subproblem, with the bound that each edge gives alone. restrictions may be nil.
func New(g *signed.Graph, rows []SpinRow, restrictions Restrictions, c Config) *Tree {
	least, most := g.Range()
	t := &Tree{Graph: g, Model: modelOf(g, rows), config: c, restrictions: restrictions, step: g.Step()}
	t.value = t.roundedUp(most.AddInt(1))
	t.floor = t.value
	unpenalised, _ := t.Model.Graph.Range()
	least = least.Max(unpenalised)
	t.open = queue{{parent: &subproblem{graph: g, model: t.Model, into: model.Identity(g.N)}, bound: least}}
	t.bytes = t.open[0].bytes()
	return t
}

// roundedUp is the least value on the graph's lattice that is not below a bound.
func (t *Tree) roundedUp(bound exact.Wide) exact.Wide {
	var short, step big.Int
	return bound.Add(exact.FromBig(short.Mod(t.Graph.Constant.Sub(bound).Big(&short), t.step.Big(&step))))
}

// Offer keeps x, which may be nil, if it is feasible and the best so far.
func (t *Tree) Offer(x core.Labeling) {
	if x == nil {
		return
	}
	if value := t.Graph.Value(x); value.Less(t.value) && (t.restrictions == nil || t.restrictions.Allows(x)) {
		t.Best, t.value = x, value
	}
}

// Bound is at most the value of each feasible labeling.
func (t *Tree) Bound() exact.Wide {
	bound := t.value.Min(t.floor)
	if len(t.open) > 0 {
		bound = bound.Min(t.open[0].bound)
	}
	for _, n := range t.deep {
		bound = bound.Min(n.bound)
	}
	return t.roundedUp(bound)
}

// Value is that of the best labeling. Without one, it is above all values.
func (t *Tree) Value() exact.Wide { return t.value }

// Done reports whether nothing is left to search. Without a best labeling, none is then feasible.
func (t *Tree) Done() bool { return len(t.open)+len(t.deep) == 0 || !t.Bound().Less(t.goal()) }

func (t *Tree) goal() exact.Wide {
	if t.Best == nil {
		return t.value
	}
	return t.roundedUp(t.value.Sub(t.Tolerance))
}

// detached allows the work that b has left, but does not spend from it, so that several can run at once.
func detached(b *budget.Budget, stopped func() bool) *budget.Budget {
	return budget.Until(stopped).Allowing(b.Left())
}

func (t *Tree) spend(b *budget.Budget, work int64) {
	t.Work += work
	b.Spend(work)
}

func (t *Tree) job(b *budget.Budget) *Job {
	t.Nodes++
	t.floor = t.floor.Min(t.goal())
	return &Job{
		Goal: t.goal(), Step: t.step, Threads: 1, Allowed: math.MaxInt64,
		Effort: budget.Effort{Budget: b, Rand: random.New(t.config.Seed, uint64(t.Nodes))},
	}
}

// Relax bounds the root by a relaxation, in about so much work, and within b. It calls raised whenever
// the tree's bound has risen, and stops if that is enough. It is for a tree that has not branched.
func (t *Tree) Relax(r Relaxation, work int64, b *budget.Budget, raised func() (enough bool)) Outcome {
	var enough atomic.Bool
	root, job := t.open[0], t.job(detached(b, func() bool { return enough.Load() || b.Stopped() }))
	job.Model, job.From, job.Threads, job.Allowed = t.Model, root.parent.into, t.config.Threads, work
	job.Raised = func(bound exact.Wide) {
		if root.bound.Less(bound) {
			root.bound = bound
			enough.Store(raised())
		}
	}
	outcome := r.Tighten(job)
	t.spend(b, job.Spent())
	t.Offer(t.improved(t.Graph, outcome.Guess))
	outcome.Bound = outcome.Bound.Min(job.Goal)
	job.Raised(outcome.Bound)
	return outcome
}

// Branched is a tree that goes on from an outcome of [Tree.Relax].
func (t *Tree) Branched(outcome Outcome) *Tree {
	branched, root := *t, t.open[0]
	branched.open, branched.bytes = nil, 0
	for _, child := range root.parent.children(outcome, root.bound) {
		branched.push(child)
	}
	return &branched
}

// Advance works through one batch of subproblems. Those that are stopped stay open.
func (t *Tree) Advance(b *budget.Budget) {
	var visits []*visit
	for goal := t.goal(); len(visits) < t.config.Batch && len(t.open)+len(t.deep) > 0; {
		n := t.pop()
		if t.roundedUp(n.bound).Less(goal) {
			visits = append(visits, &visit{tree: t, node: n, Job: t.job(detached(b, b.Stopped))})
		} else {
			t.floor = t.floor.Min(goal)
		}
	}
	t.inParallel(len(visits), func(k int) { visits[k].run() })
	for _, v := range visits {
		t.Offer(v.found)
		t.spend(b, v.Spent())
		for _, child := range v.children {
			t.push(child)
		}
	}
}

func (t *Tree) inParallel(count int, do func(k int)) {
	var next atomic.Int64
	work := func() {
		for k := next.Add(1) - 1; k < int64(count); k = next.Add(1) - 1 {
			do(int(k))
		}
	}
	var workers sync.WaitGroup
	for range min(t.config.Threads, count) - 1 {
		workers.Go(work)
	}
	work()
	workers.Wait()
}

func (t *Tree) push(n *node) {
	t.bytes += n.bytes()
	if t.bytes > t.config.Memory {
		t.deep = append(t.deep, n)
	} else {
		heap.Push(&t.open, n)
	}
}

func (t *Tree) pop() (n *node) {
	if last := len(t.deep) - 1; last >= 0 {
		n, t.deep[last], t.deep = t.deep[last], nil, t.deep[:last]
	} else {
		n = heap.Pop(&t.open).(*node)
	}
	t.bytes -= n.bytes()
	return n
}

// A queue has the lowest bound first.
type queue []*node

func (q queue) Len() int           { return len(q) }
func (q queue) Less(i, j int) bool { return q[i].bound.Less(q[j].bound) }
func (q queue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *queue) Push(n any)        { *q = append(*q, n.(*node)) }

func (q *queue) Pop() any {
	last := len(*q) - 1
	n := (*q)[last]
	(*q)[last], *q = nil, (*q)[:last]
	return n
}
