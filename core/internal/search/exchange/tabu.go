package exchange

import (
	"math"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model"
	"qpbf/core/internal/search/annealing"
)

const (
	// The constraint weights are those of a temperature down to this share of the given one.
	coolestTabu = 1.0 / 8
	// The tenure is a draw up to tenureSpread, and a share of the costly groups that is at least leastTenureShare.
	tenureSpread, leastTenureShare = 10, 0.02
)

// A shortlist makes a sweep keep its cheapest allowed move, and not make any.
type shortlist struct {
	// until has the step before which a variable may not flip back.
	until []int32
	step  int32
	flips []int32
}

// Tabu makes the cheapest allowed move again and again (Glover 1989), until so
// much work is done. It spends no time on groups that cost nothing, and never
// waits for a costly move to be accepted.
func (a *Annealer) Tabu(x core.Labeling, from float64, work int64, effort *budget.Effort) *Walker {
	w, rng, until := a.NewWalker(effort), effort.Rand, effort.Spent()+work
	c := drawSchedule(coolestTabu*from, from, work, rng)
	w.Set(x)
	w.adopt(a.rungBelow(c.hot).weighting, c.hot)
	w.strict = c.strict
	list, costly := &shortlist{until: make([]int32, a.n)}, a.all
	costly.firsts = nil
	patience := annealing.Between(leastTenureShare, 1, rng.Float64())
	for ; effort.Spent() < until && !effort.Poll(); list.step++ {
		costly.firsts = w.costlyGroups(costly.firsts[:0])
		// Thresholds just below the cheapest so far break ties at random.
		b := metropolis{temperature: -0x1p-20 * a.cold, base: math.Inf(1), shortlist: list}
		list.flips = list.flips[:0]
		w.sweep(&costly, &b, int(c.swaps*float64(len(costly.swappers))/4))
		w.flips = append(w.flips[:0], list.flips...)
		tenure := int32(1 + rng.IntN(tenureSpread) + int(patience*float64(len(costly.firsts)+len(costly.singles)/4)))
		for _, u := range w.flips {
			if w.y[u] == 1 || w.first[u] == w.noGroup() {
				list.until[u] = list.step + 1 + tenure
			}
		}
		w.commit(&b, 0)
		if len(a.rows) > 0 {
			w.adapt(policy{temperature: c.hot, loose: c.loose})
		}
		effort.Spend(30)
	}
	w.quench(a.cold)
	return w
}

// costlyGroups appends the first groups whose choice costs more than any member must.
func (w *Walker) costlyGroups(firsts []int32) []int32 {
	for g, floor := range w.floor {
		holder := w.holder[g]
		if w.field[holder]-w.bias[holder] > floor || w.rowField[holder] < 0 || w.longCost > 0 {
			firsts = append(firsts, int32(g))
		}
	}
	w.effort.Spend(int64(len(w.floor)))
	return firsts
}

// layOutFloors finds the least that each first group's choice can cost, where its couplings only ever add.
func (m *Model) layOutFloors() {
	for _, g := range m.groups[:m.firsts] {
		floor := math.Inf(1)
		if !g.required {
			floor = 0
		}
		for _, u := range g.members {
			floor = min(floor, m.linear[u])
			if m.least[u] < 0 || m.second[u] != m.noGroup() {
				floor = math.Inf(-1)
			}
		}
		m.floor = append(m.floor, floor+0x1p12) // That allows for the rounding in the fields.
	}
}

// consider lists the proposed move unless it is tabu. A move to a new best labeling never is.
func (w *Walker) consider(b *metropolis, cost, threshold float64) {
	list, tabu := b.shortlist, 0
	for _, u := range w.flips {
		tabu += int(model.Bit(list.until[u] > list.step && !w.follows[u]))
	}
	// An exchange in a grid is tabu only if it undoes both its halves.
	if len(w.flips) == 4 && w.second[w.flips[0]] != w.noGroup() {
		tabu /= 2
	}
	if tabu > 0 && (len(w.rows) > 0 || w.energy+cost >= w.lowest.Energy-0x1p12) {
		return
	}
	list.flips = append(list.flips[:0], w.flips...)
	if !math.IsInf(threshold, 1) {
		cost += b.base - threshold
	}
	b.base = cost - b.temperature*float64(model.Bit(math.IsInf(threshold, 1)))
}
