package exchange

import (
	"math"
	"slices"

	"qpbf/core/internal/model"
)

// propose sets the move to try. The variables that fall must come first.
func (w *Walker) propose(variables ...int32) {
	w.flips = w.flips[:0]
	for _, u := range variables {
		if u != w.n {
			w.flips = append(w.flips, u)
		}
	}
}

// try makes the proposed move, with the variables that follow it, if it costs less than the threshold.
// Every sweep polls here, since one move may be as long as the model.
func (w *Walker) try(b *metropolis, threshold float64) (made bool) {
	if w.effort.Poll() {
		return false
	}
	if len(w.gadgets) > 0 {
		w.addFollowers()
	}
	cost := w.objectiveCost()
	if len(w.rows) > 0 {
		for _, u := range w.flips {
			cost += float64(w.scale * w.rowField[u])
		}
		cost += w.longRowsCost()
	}
	switch {
	case !(cost < threshold):
	case b.shortlist != nil:
		w.consider(b, cost, threshold)
	default:
		w.commit(b, cost)
		return true
	}
	return false
}

func (w *Walker) commit(b *metropolis, cost float64) {
	// Rounding must not count as a cost.
	b.uphill += int(model.Bit(cost > b.temperature*0x1p-10))
	for _, u := range w.flips {
		w.flip(u)
	}
	w.remember()
}

// longMove is the number of flips from which it is quicker to read their couplings than to look up each two.
const longMove = 64

func (w *Walker) objectiveCost() (cost float64) {
	if len(w.flips) >= longMove && w.matrix == nil {
		return w.longMoveCost()
	}
	for k, u := range w.flips {
		field := w.field[u]
		for _, v := range w.flips[:k] {
			field += signs[w.y[v]&1] * w.pair(u, v)
		}
		cost += signs[w.y[u]&1] * field
	}
	w.effort.Spend(int64(5 + len(w.flips)*(1+len(w.flips))))
	return cost
}

func (w *Walker) longMoveCost() (cost float64) {
	for _, u := range w.flips {
		field := w.field[u]
		for v, coupling := range w.coupled(u) {
			if w.marked[v] {
				field += signs[w.y[v]&1] * coupling
			}
		}
		cost, w.marked[u] = cost+signs[w.y[u]&1]*field, true
		w.effort.Spend(int64(5 + 2*(w.start[u+1]-w.start[u])))
	}
	for _, u := range w.flips {
		w.marked[u] = false
	}
	return cost
}

func (w *Walker) longRowsCost() (cost float64) {
	for _, u := range w.flips {
		for _, in := range w.longRows.At(u) {
			if w.change[in.index] == 0 {
				w.changed = append(w.changed, in.index)
			}
			w.change[in.index] += signs[w.y[u]&1] * in.weight
		}
	}
	for _, k := range w.changed {
		cost += w.wall(k, w.gap[k]+w.change[k]) - w.wall(k, w.gap[k])
		w.change[k] = 0
	}
	w.effort.Spend(int64(6 * len(w.changed)))
	w.changed = w.changed[:0]
	return cost
}

// addFollowers extends the move by the outputs of the gadgets that it would break.
func (w *Walker) addFollowers() {
	y, own := w.y, len(w.flips)
	for _, u := range w.flips {
		w.toggle(u)
	}
	for k := 0; k < len(w.flips); k++ {
		fed := w.feeds.At(w.flips[k])
		for _, in := range fed {
			if output := w.gadgets[in.Variable()].Output; output.At(y) != model.Bit(w.lacking[in.Variable()] <= 0) {
				w.toggle(output.Variable())
				w.flips = append(w.flips, output.Variable())
			}
		}
		w.effort.Spend(int64(3 + 4*len(fed)))
	}
	// An output can flip twice, when its inputs change one after the other.
	for _, u := range w.flips {
		w.toggle(u)
		w.marked[u] = !w.marked[u]
	}
	kept := w.flips[:0]
	for k, u := range w.flips {
		if k < own || w.marked[u] {
			kept = append(kept, u)
		}
		w.marked[u] = false
	}
	w.flips = kept
}

// typicalCost is a high quantile of what the objective charges for a move, or 0 if it is flat.
func (w *Walker) typicalCost() float64 {
	var costs []float64
	for u := int32(0); u < w.n && !w.effort.Poll(); u += 1 + w.n/1024 {
		if w.follows[u] || w.holder[w.first[u]] == u {
			continue
		}
		holder, rival, partner := w.holder[w.first[u]], w.holder[w.second[u]], w.n
		if holder != w.n && rival != w.n {
			partner = w.groups[w.first[rival]].members[w.column[holder]]
		}
		w.propose(holder, rival, u, partner)
		if len(w.gadgets) > 0 {
			w.addFollowers()
		}
		if cost := math.Abs(w.objectiveCost()); cost > 0 {
			costs = append(costs, cost)
		}
	}
	if len(costs) == 0 {
		return 0
	}
	slices.Sort(costs)
	return costs[len(costs)*9/10]
}
