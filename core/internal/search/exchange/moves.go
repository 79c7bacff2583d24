package exchange

import (
	"math"
	"math/rand/v2"
	"sync"

	"qpbf/core/internal/search/annealing"
)

// A metropolis hands out random thresholds at one temperature.
type metropolis struct {
	temperature float64
	// base is 0, unless there is a shortlist: then it is what the cheapest move so far costs.
	base      float64
	shortlist *shortlist
	// stretches is set to move stretches of sequences too.
	stretches bool
	noise     []float32
	dice      uint32
	// tried and uphill count the moves, and those that were accepted at a cost.
	tried, uphill int
}

const noiseBits = 12

func (b *metropolis) roll() uint32 {
	b.dice = b.dice*747796405 + 1
	return b.dice >> (32 - noiseBits)
}

// threshold follows the Metropolis rule: a move is accepted when its cost is below it.
func (b *metropolis) threshold() float64 {
	return b.base + float64(b.temperature*float64(b.noise[b.roll()]))
}

// gumbels, taken from some costs, make each the lowest with its Boltzmann probability.
var gumbels = sync.OnceValue(func() []float32 {
	noise := make([]float32, 2<<noiseBits)
	rng := rand.New(rand.NewPCG(2, 2))
	for k := range noise {
		noise[k] = float32(-math.Log(rng.ExpFloat64()))
	}
	return noise
})

// A region is the part of a model that a sweep visits.
type region struct {
	// firsts are first groups, and singles the variables that are in no group and follow no others.
	firsts, singles []int32
	// swappers are the variables of long rows that a swap may start from.
	swappers []int32
}

// sweep offers each variable of a region one move, and then tries so many batches of swaps.
func (w *Walker) sweep(r *region, b *metropolis, swaps int) {
	b.noise, b.dice = annealing.Exponentials(), w.effort.Rand.Uint32()
	w.effort.Spend(30)
	for _, g := range r.firsts {
		switch {
		case w.effort.Poll():
			return
		case w.second[w.groups[g].members[0]] != w.noGroup():
			w.sweepGridRow(g, b)
		case b.shortlist == nil && len(w.long)+len(w.gadgets) == 0 && len(w.groups[g].members) <= 1<<noiseBits:
			w.redraw(g, b)
		default:
			w.sweepGroup(g, b)
		}
	}
	for k := 0; k < len(w.sequences) && b.stretches; k++ {
		w.sweepSequence(w.sequences[k], b)
	}
	w.sweepSingles(r.singles, b)
	if len(w.hops.Items) > 0 {
		w.sweepHops(r.swappers, b)
	}
	for k := 0; k < swaps && len(r.swappers) > 0 && !w.effort.Poll(); k++ {
		w.swap(r.swappers, b)
	}
}

// staysFilled reports whether no move may leave a group empty.
func (w *Walker) staysFilled(g int32) bool {
	return w.groups[g].required || w.strict && w.groups[g].emptyCost > 0
}

// Each sweep below screens its moves by a lower bound on their cost, from their
// variables' own fields and rowField. Gadgets rule that out.

func (w *Walker) sweepSingles(singles []int32, b *metropolis) {
	field, rowField, y, screens := w.field, w.rowField, w.y, len(w.gadgets) == 0
	for _, u := range singles {
		threshold := b.threshold()
		if !screens || signs[y[u]&1]*field[u]+float64(w.scale*rowField[u])-w.longCost < threshold {
			w.flips = append(w.flips[:0], u)
			w.try(b, threshold)
			if w.effort.Ended() {
				return
			}
		}
	}
	b.tried += len(singles)
	w.effort.Spend(int64(2 * len(singles)))
}

// redraw picks the group's choice afresh from all its members at once (a heat bath).
func (w *Walker) redraw(g int32, b *metropolis) {
	own, field, rowField, holder := &w.groups[g], w.field, w.rowField, w.holder[g]
	noise := gumbels()[b.roll():][:len(own.members)+1]
	// The holder's rowField is for its fall, which every other choice pays.
	leaving := float64(w.scale * rowField[holder])
	rowField[holder] = -rowField[holder]
	chosen, lowest := holder, math.Inf(1)
	if !w.staysFilled(g) {
		chosen, lowest = w.n, -b.temperature*float64(noise[len(own.members)])
	}
	for k, u := range own.members {
		if cost := field[u] + float64(w.scale*rowField[u]) - float64(b.temperature*float64(noise[k])); cost < lowest {
			chosen, lowest = u, cost
		}
	}
	rowField[holder] = -rowField[holder]
	b.tried++
	w.effort.Spend(int64(8 + 3*len(own.members)/2))
	if chosen != holder {
		w.propose(holder, chosen)
		w.commit(b, field[chosen]-field[holder]+float64(w.scale*rowField[chosen])+leaving)
	}
}

// sweepGroup offers the group's choice to each member, and offers its holder to leave it empty.
func (w *Walker) sweepGroup(g int32, b *metropolis) {
	own, field, rowField, screens := &w.groups[g], w.field, w.rowField, len(w.gadgets) == 0
	for _, u := range own.members {
		holder, threshold := w.holder[g], b.threshold()
		if u == holder {
			if w.staysFilled(g) {
				continue
			}
			u = w.n
		}
		if screens && field[u]-field[holder]+float64(w.scale*(rowField[u]+rowField[holder]))-w.longCost >= threshold {
			continue
		}
		w.propose(holder, u)
		w.try(b, threshold)
	}
	b.tried += len(own.members)
	w.effort.Spend(int64(3 * len(own.members)))
}

// sweepGridRow offers each column to a row of a grid. The row that had it takes the column that is given up.
func (w *Walker) sweepGridRow(g int32, b *metropolis) {
	own, field, rowField, screens := &w.groups[g], w.field, w.rowField, len(w.gadgets) == 0
	for _, u := range own.members {
		holder, rival := w.holder[g], w.holder[w.second[u]]
		if holder == w.n || rival == w.n || u == holder {
			w.tryWithVacancy(g, u, b, b.threshold())
			continue
		}
		threshold, partner := b.threshold(), w.groups[w.first[rival]].members[w.column[holder]]
		cost := field[u] + field[partner] - field[holder] - field[rival]
		if len(w.rows) > 0 {
			cost += float64(w.scale*(rowField[u]+rowField[partner]+rowField[holder]+rowField[rival])) - w.longCost
		}
		if screens && (cost+w.least[u]+w.least[holder] >= threshold || cost+w.pair(holder, rival)+w.pair(u, partner) >= threshold) {
			continue
		}
		w.flips = append(w.flips[:0], holder, rival, u, partner)
		w.try(b, threshold)
	}
	b.tried += len(own.members)
	w.effort.Spend(int64(6 * len(own.members)))
}

// tryWithVacancy flips u where that fills an empty group of a grid, or leaves one empty.
func (w *Walker) tryWithVacancy(g, u int32, b *metropolis, threshold float64) {
	holder, rival := w.holder[g], w.holder[w.second[u]]
	switch {
	case u == holder && (w.staysFilled(g) || w.staysFilled(w.second[u])):
		return
	case u == holder:
		w.propose(u)
	case w.staysFilled(w.second[holder]) || w.staysFilled(w.first[rival]):
		return
	default:
		w.propose(holder, rival, u)
	}
	w.try(b, threshold)
}
