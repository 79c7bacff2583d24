package search

import (
	"cmp"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/flipping"
	"qpbf/core/internal/ssp"
)

// randomCut is the paper's ESSP on the champion: suppression, then cuts under
// random orders. It pays where little of the function is supermodular.
func (t *task) randomCut() {
	const patience, mostGains = 2, 8
	c := t.window()
	if c == nil {
		return
	}
	procedure := ssp.Decompose(c.function, flipping.Flips(c.function, t.Stopped), t.Stopped)
	if procedure == nil {
		return
	}
	y, gains := c.origin(), 0
	procedure.Descend(y, patience, t.Rand, func(better core.Labeling) bool {
		y, gains = better, gains+1
		return gains < mostGains
	})
	t.Work += procedure.Work() + 10*int64(c.function.M())
	t.propose(c.expand(y))
}

// guidedCut takes the champion as the flips. First in the order come the
// variables in which a member of the pool differs, so the bound is exact on
// both; within each group, the cheapest flips come first.
func (t *task) guidedCut() {
	c := t.window()
	if c == nil || len(t.members) == 0 {
		return
	}
	proposal := aligned(t.members[t.Rand.IntN(len(t.members))].x, t.champion.x)
	later := make([]uint8, c.function.N())
	for u, k := range c.block {
		if k != held {
			later[k] = 1 ^ proposal[u] ^ t.champion.x[u]
		}
	}
	gain, order := c.function.In(core.Product).Linear(), make([]int32, c.function.N())
	for k := range order {
		order[k] = int32(k)
	}
	slices.SortFunc(order, func(u, v int32) int {
		return cmp.Or(cmp.Compare(later[u], later[v]), cmp.Compare(gain[u], gain[v]), cmp.Compare(u, v))
	})
	procedure := ssp.Decompose(c.function, c.origin(), t.Stopped)
	if procedure == nil {
		return
	}
	if y := procedure.Step(order, 1); y != nil {
		t.propose(c.expand(y))
	}
	t.Work += procedure.Work() + int64(8*c.function.M()+200*len(order))
}

// windowTerms caps the size of a cut, and so its time and memory.
const windowTerms = 1 << 18

// window is the paper's local refinement. In a large function it frees one
// region and holds the rest at the champion's labels. It is nil if the work was stopped.
func (t *task) window() *contraction {
	block, count := slices.Repeat([]int32{held}, t.function.N()), 0
	for u, inside := range t.furnace.model.Region(windowTerms, t.Rand) {
		if inside {
			block[u] = int32(count)
			count++
		}
	}
	return contract(t.function, t.champion.x, block, count, &t.Effort)
}
