package exchange

import (
	"cmp"
	"math"
	"slices"

	"qpbf/core/internal/base/lists"
	"qpbf/core/internal/model"
)

// layOutHops lists, for each single variable of a long row, the few others in it
// whose coupling most favours a swap. Where the objective repels what is near,
// those swaps are the only cheap ones, and random partners seldom find them.
func (m *Model) layOutHops(stopped func() bool) {
	const most = 8
	hops, weights := make([][]term, m.n), make([]float64, m.n)
	for _, k := range m.long {
		for _, t := range m.terms.At(k) {
			if m.first[t.index] == m.noGroup() && !m.follows[t.index] {
				weights[t.index] = t.weight
			}
		}
		for place, t := range m.terms.At(k) {
			if place%64 == 0 && stopped() {
				return
			}
			if weights[t.index] != 0 && m.longRows.At(t.index)[0].index == k {
				hops[t.index] = m.likeliestHops(t.index, weights, most)
			}
		}
		for _, t := range m.terms.At(k) {
			weights[t.index] = 0
		}
	}
	m.hops = lists.Gather(int(m.n), func(add func(int32, term)) {
		for v, own := range hops {
			for _, hop := range own {
				add(int32(v), hop)
			}
		}
	})
}

// likeliestHops gives partners of v with their couplings, if they stand out from the rest. weights has a row at its variables.
func (m *Model) likeliestHops(v int32, weights []float64, most int) (hops []term) {
	var total, count float64
	for u, coupling := range m.coupled(v) {
		if weights[u] == 0 {
			continue
		}
		total, count = total+math.Abs(coupling), count+1
		if coupling*weights[u]*weights[v] > 0 && (len(hops) < most || math.Abs(coupling) > math.Abs(hops[most-1].weight)) {
			at, _ := slices.BinarySearchFunc(hops, math.Abs(coupling), func(t term, size float64) int { return cmp.Compare(size, math.Abs(t.weight)) })
			hops = slices.Insert(hops[:min(len(hops), most-1)], at, term{u, coupling})
		}
	}
	if count > 4*float64(most) {
		hops = slices.DeleteFunc(hops, func(t term) bool { return math.Abs(t.weight) < 3*total/count })
	}
	return hops
}

// sweepHops offers each variable that is 1 its listed swaps.
func (w *Walker) sweepHops(swappers []int32, b *metropolis) {
	for _, v := range swappers {
		if w.effort.Poll() {
			return
		}
		hops := w.hops.At(v)
		if w.y[v] == 1 && len(hops) > 0 {
			w.hop(v, hops, b)
		}
	}
	w.effort.Spend(int64(len(swappers)))
}

func (w *Walker) hop(v int32, hops []term, b *metropolis) {
	least := float64(w.scale*w.rowField[v]) - w.field[v] - w.longCost
	w.effort.Spend(int64(4 + 3*len(hops)))
	b.tried += len(hops)
	for _, t := range hops {
		u, threshold := t.index, b.threshold()
		sign := signs[w.y[u]&1]
		if model.Bit(least+sign*(w.field[u]-t.weight)+float64(w.scale*w.rowField[u]) < threshold)&model.Bit(sign*t.weight > 0) == 0 {
			continue
		}
		w.propose(v, u)
		made := w.try(b, threshold)
		if made {
			return
		}
	}
}
