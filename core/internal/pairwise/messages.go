package pairwise

import (
	"math"
	"math/rand/v2"
	"slices"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/kernel"
)

// batchBytes is the room for a batch's rows. About half is used, and two such sets should stay in the first cache.
const batchBytes = 24 << 10

// A passer holds the messages of a model, in either type of cost. A method that reports false was stopped, and leaves them valid.
type passer interface {
	// iterate passes the messages forward and back. It also fills in the candidates, unless they are nil.
	iterate(near *candidates, b *budget.Budget) bool
	// round labels the nodes in order, each by the labels before it and the messages after it, and by noise of a temperature.
	round(x []int32, temperature float64, rng *rand.Rand, b *budget.Budget) bool
	// sample draws each label in turn from the Gibbs distribution, given all the others.
	sample(x []int32, temperature float64, rng *rand.Rand, b *budget.Budget) bool
	// read has the message on an edge in the fixed point's numbers.
	read(into []int64, edge int32, f *fixedPoint)
	// reweigh sets the shares of the beliefs, from 0 for TRW-S to 1 for belief propagation.
	reweigh(towardsBP float64)
	// refined has the same messages in float32, or is nil if they are in that already, would take more than so many bytes, or the budget ran out.
	refined(s scales, bytes int, b *budget.Budget) passer
	iterationWork() int64
}

// messages are those of TRW-S (Kolmogorov 2006) on a copy of the model in narrow numbers. Each edge holds the last that crossed it.
type messages[T kernel.Cost] struct {
	*model
	network kernel.Network[T]
	// A cost of 1 is scale here.
	scale float64
	// Each table has one of the transforms. potts is set if no message needs any.
	transforms  []transform[T]
	transformOf []int32
	potts       bool
	// belief is the choice by all messages, without noise.
	belief  kernel.Choice[T]
	threads int
	// margin is the room between the rows of a batch.
	margin     int
	workspaces []workspace[T]
	// sweepWork is about the nanoseconds of a sweep for each node, and choiceWork those of a rounding.
	sweepWork, choiceWork int
}

// A workspace is one thread's. Its two buffers have rows between margins.
type workspace[T kernel.Cost] struct {
	kernel.Batch[T]
	buffers [2][]T
	// No two threads write to one cache line.
	_ [64]byte
}

func (m *messages[T]) workspace(thread int) *workspace[T] {
	w := &m.workspaces[thread]
	if w.Belief != nil {
		return w
	}
	w.Belief, w.Stride = make([]T, m.network.Width), m.network.Width+m.margin
	if !m.potts {
		rows := max(m.degree, min(4*longestVisit, batchBytes/bytesOf[T](w.Stride)))
		for k := range w.buffers {
			w.buffers[k] = make([]T, m.margin+rows*w.Stride)
			fill(w.buffers[k], barred[T]())
		}
		w.Drafts, w.Rows = make([]kernel.Draft[T], rows), w.buffers[0][m.margin:]
	}
	return w
}

func (m *messages[T]) iterationWork() int64 { return 2 * int64(m.nodes()) * int64(m.sweepWork) }

func (m *messages[T]) iterate(near *candidates, b *budget.Budget) bool {
	send := func(side int) func(thread, first, end int) {
		return func(thread, first, end int) {
			if near != nil && side == backward {
				m.markNear(m.workspace(thread), first, end, near)
			}
			m.send(m.workspace(thread), first, end, side)
		}
	}
	backWork := m.sweepWork + mark(near != nil)*(20+m.choiceWork+m.labels)
	b.Spend(int64(m.nodes()) * int64(m.sweepWork+backWork))
	return m.sweep(forward, len(m.workspaces), m.sweepWork, b.Stopped, send(forward)) && m.sweep(backward, len(m.workspaces), backWork, b.Stopped, send(backward))
}

// send passes the messages of nodes that share no edge.
func (m *messages[T]) send(w *workspace[T], first, end, side int) {
	if m.potts {
		m.network.Draft(&w.Batch, first, end, side)
		return
	}
	if arcs := int(m.starts[2*end] - m.starts[2*first]); arcs > cap(w.Drafts) {
		halves := [...]int{first, (first + end) / 2, end}
		m.send(w, halves[1-side], halves[2-side], side)
		m.send(w, halves[side], halves[side+1], side)
		return
	}
	m.network.Draft(&w.Batch, first, end, side)
	for from, to := 0, 0; from < len(w.Drafts); from = to {
		kind := m.transformOf[m.arcTables[w.Drafts[from].Arc]]
		if len(m.transforms) == 1 {
			to = len(w.Drafts)
		}
		for to < len(w.Drafts) && m.transformOf[m.arcTables[w.Drafts[to].Arc]] == kind {
			to++
		}
		m.transforms[kind].apply(&m.network, w.Drafts[from:to], w.buffers[0][from*w.Stride:], w.buffers[1][from*w.Stride:], m.margin)
	}
}

func (m *messages[T]) round(x []int32, temperature float64, rng *rand.Rand, b *budget.Budget) bool {
	return m.choose(x, &kernel.Choice[T]{Labeled: [2]int{0, 1}, Informed: [2]int{1, 2}}, temperature, rng, b)
}

func (m *messages[T]) sample(x []int32, temperature float64, rng *rand.Rand, b *budget.Budget) bool {
	return m.choose(x, &kernel.Choice[T]{Labeled: [2]int{0, 2}}, temperature, rng, b)
}

// choose samples by taking the least of the costs plus Gumbel noise.
func (m *messages[T]) choose(x []int32, c *kernel.Choice[T], temperature float64, rng *rand.Rand, b *budget.Budget) bool {
	b.Spend(int64(m.nodes()) * int64(m.choiceWork))
	if c.Noise = m.belief.Noise; temperature > 0 {
		c.Amplitude, c.Seed = T(min(temperature*noiseSpan*m.scale, 1.5*mostRange[T]())), rng.Uint64()
	}
	return m.sweep(forward, len(m.workspaces), m.choiceWork, b.Stopped, func(thread, first, end int) {
		m.network.Choose(x, m.workspace(thread).Belief, first, end, c)
	})
}

// markNear is for the moment before the nodes send, when all the messages on their edges are those that come to them.
func (m *messages[T]) markNear(w *workspace[T], first, end int, near *candidates) {
	for u := first; u < end; u++ {
		m.network.Choose(near.cheapest, w.Belief, u, u+1, &m.belief)
		var ranges float64
		for _, edge := range m.edges[m.starts[2*u]:m.starts[2*u+2]] {
			ranges += float64(m.network.Ranges[edge])
		}
		limit := T(min(float64(w.Belief[near.labeling[u]])+float64(near.slack*ranges), 0.999*float64(barred[T]())))
		for word := range near.words {
			var set uint64
			costs := w.Belief[64*word : min(64*word+64, m.labels)]
			for _, cost := range slices.Backward(costs) {
				set = 2*set + uint64(mark(cost <= limit))
			}
			near.sets[word*m.nodes()+u] = set
		}
	}
}

func (m *messages[T]) read(into []int64, edge int32, f *fixedPoint) {
	factor, most := min(f.scale/m.scale, math.MaxFloat32), float64(f.most)
	for a, cost := range m.network.Messages[int(edge)*m.network.Width:][:len(into)] {
		value := float64(cost) * factor
		if !(value < most) {
			value = most
		}
		into[a] = int64(value)
	}
}

func (m *messages[T]) reweigh(towardsBP float64) {
	for u := range m.network.Shares {
		share := 1 / float64(m.chains(int32(u)))
		m.network.Shares[u] = kernel.Fraction[T](share + float64(towardsBP*(1-share)))
	}
}

// chains is the number of monotonic chains through a node.
func (g *graph) chains(u int32) int32 {
	return max(1, g.starts[2*u+1]-g.starts[2*u], g.starts[2*u+2]-g.starts[2*u+1])
}

func fill[T any](s []T, value T) {
	for k := range s {
		s[k] = value
	}
}
