package multilevel

import (
	"math/bits"
	"slices"
	"time"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
)

const (
	// A level whose blocks are more than this share of its variables is the coarsest.
	mostShare = 0.9
	// With less time for each arc, a level is not annealed, since most of the gain is on the coarser ones.
	timePerArc = 50 * time.Nanosecond
)

// A schedule says how far the replicas of a cycle stray.
type schedule struct {
	// These shares of the variables end up in dispute, on this level and on the coarser ones.
	disputed, coarser float64
	sweeps            int
}

// An outcome is about what a cycle gained. plain is set if the first replica was better than the start all by itself.
type outcome struct {
	gain  float64
	plain bool
}

// cycle improves x. It anneals replicas of x, and contracts into blocks the neighbours that moved
// together. Among the blocks it takes the better regions of each replica, and then cycles again. A flip there moves a whole
// cluster at once, which single flips could do only across a barrier. If it is stopped, x has what the levels have gained so far.
func (l *level) cycle(x core.Labeling, h schedule, effort *budget.Effort) (o outcome) {
	moved := make([]uint16, l.n())
	if effort.Affords(time.Duration(l.length()/2) * timePerArc) {
		moved = l.anneal(x, l.temperature(x, h.disputed, effort), h.sweeps, effort)
	}
	if effort.Poll() {
		return o
	}
	heeded := append([]uint16(nil), moved...)
	block, count := l.blocks(x, heeded, effort)
	if float64(count) > mostShare*float64(l.free()) {
		o = l.mergeReplicas(x, moved, effort)
		o.gain += l.finish(x, l.everywhere(), effort)
		return o
	}
	coarse := l.contract(x, block, count, effort)
	if coarse == nil {
		return o
	}
	y, movedBlocks := make(core.Labeling, count), make([]uint16, count)
	for place, b := range block {
		movedBlocks[b] = heeded[l.from+place]
	}
	h.disputed = h.coarser
	o = coarse.mergeReplicas(y, movedBlocks, effort)
	o.gain += coarse.finish(y, coarse.everywhere(), effort)
	o.gain += coarse.cycle(y, h, effort).gain
	f := l.newFrontier()
	for place, b := range block {
		if u := int32(l.from + place); y[b] == 1 {
			f.add(u)
			l.flip(x, u, f)
		}
	}
	o.gain += l.finish(x, f, effort)
	return o
}

// mergeReplicas merges into x each labeling that differs from it, as it is now, where one lane of moved says.
func (l *level) mergeReplicas(x core.Labeling, moved []uint16, effort *budget.Effort) (o outcome) {
	base, y := append(core.Labeling(nil), x...), make(core.Labeling, len(x))
	for lane, lanes := 0, bits.Len16(slices.Max(moved)); lane < lanes && !effort.Poll(); lane++ {
		for u, label := range base {
			y[u] = label ^ uint8(moved[u]>>lane&1)
		}
		gain, cost := l.merge(x, y, nil, effort.Budget)
		o.gain, o.plain = o.gain+gain, o.plain || lane == 0 && cost < 0
	}
	return o
}

// finish is a descent that goes on past a stop, so that a cycle that is cut short still ends at a local minimum. It has little to mend.
func (l *level) finish(x core.Labeling, f *frontier, effort *budget.Effort) (gain float64) {
	const mostPasses = 4
	uninterrupted(effort, mostPasses*int64(10*l.n()+len(l.program)), func(b *budget.Budget) { gain = l.descend(x, f, b) })
	return gain
}

// uninterrupted lets a step do so much work, even if the effort is spent.
func uninterrupted(effort *budget.Effort, work int64, step func(*budget.Budget)) {
	own := budget.Until(budget.Never).Allowing(work)
	step(own)
	effort.Spend(own.Spent())
}

func (l *level) everywhere() *frontier {
	f := l.newFrontier()
	for u := l.from; u < l.to; u++ {
		f.add(int32(u))
	}
	return f
}
