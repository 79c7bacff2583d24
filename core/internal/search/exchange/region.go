package exchange

import (
	"math"
	"math/rand/v2"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/search/annealing"
)

const (
	// A region has from smallestRegion groups and single variables to half of all, and is annealed for so many sweeps.
	smallestRegion, fewestRegionSweeps, mostRegionSweeps = 4, 8, 128
	// Its run starts between these multiples of the temperature that is tried.
	coolestRegion, hottestRegion = 0.5, 3
	// It takes a temperature of about this share of a cost to be rid of that.
	costTemperature = 0.25
	// A region grows from the costliest of up to 2^mostSeedDoublings groups, to the most heavily coupled of neighbourDraws variables.
	mostSeedDoublings, neighbourDraws = 5, 4
)

// include adds a single variable, or its first group, to a region.
func (m *Model) include(r *region, u int32) {
	members := []int32{u}
	if g := m.first[u]; g != m.noGroup() {
		r.firsts, members = append(r.firsts, g), m.groups[g].members
	} else {
		r.singles = append(r.singles, u)
	}
	for _, v := range members {
		if m.second[v] == m.noGroup() && len(m.longRows.At(v)) > 0 {
			r.swappers = append(r.swappers, v)
		}
	}
}

func (r *region) size() int { return len(r.firsts) + len(r.singles) }

// SearchNeighbourhoods improves x one region at a time, until so much work is done. It anneals a
// region with the rest held, and keeps the result unless that is worse. One
// large run would need luck everywhere at once.
func (a *Annealer) SearchNeighbourhoods(x core.Labeling, from float64, work int64, effort *budget.Effort) *Walker {
	w, rng, until := a.NewWalker(effort), effort.Rand, effort.Spent()+work
	w.Set(x)
	w.adopt(a.rungBelow(from).weighting, 2*from)
	for effort.Spent() < until && a.all.size() > 0 && !effort.Stopped() {
		size := int(annealing.Between(float64(min(smallestRegion, a.all.size())), float64(max(smallestRegion, a.all.size()/2)), rng.Float64()))
		seed := w.costly(rng)
		r := w.grow(seed, size)
		share := annealing.Between(fewestRegionSweeps, mostRegionSweeps, rng.Float64()) * float64(r.size()) / float64(a.all.size())
		tried := from
		switch excess := w.excessAt(seed); rng.IntN(3) {
		case 0:
			tried = a.DrawTemperature(rng)
		case 1:
			if excess > a.cold {
				tried = min(a.hot, costTemperature*excess)
			}
		}
		c, before := drawSchedule(coolestRegion*tried, hottestRegion*tried, 1+int64(share*float64(a.SweepWork)), rng), w.lowest
		c.allowed = 0
		a.cool(w, r, c)
		w.sweep(r, &metropolis{}, 0)
		if w.lowest.Beats(before) {
			from = tried
		}
		// An equal labeling is a fresh start for the next region.
		if now := w.score(); !w.lowest.Beats(now) {
			w.keep(now)
		}
		w.backToBest()
	}
	w.quench(a.cold)
	return w
}

// grow makes a region of about so many groups and single variables, along heavy pairs and rows.
func (w *Walker) grow(seed int32, size int) *region {
	rng, r := w.effort.Rand, &region{}
	var reached []int32
	reach := func(u int32) {
		if u = w.leader(u); u != w.n && !w.marked[u] && !w.follows[u] {
			w.marked[u], reached = true, append(reached, u)
			w.include(r, u)
		}
	}
	reach(seed)
	for draws := 0; len(reached) < size && draws < 8*size; draws++ {
		reach(w.neighbour(w.standIn(reached[rng.IntN(len(reached))], rng), rng))
		w.effort.Spend(60)
	}
	for _, u := range reached {
		w.marked[u] = false
	}
	return r
}

// excessAt is by how much the choice in u's group costs more than it must, or 0 if that is unknown.
func (w *Walker) excessAt(u int32) float64 {
	g := w.first[u]
	if g == w.noGroup() || math.IsInf(w.floor[g], -1) {
		return 0
	}
	return w.field[w.holder[g]] - w.bias[w.holder[g]] - w.floor[g]
}

// standIn is u, or a member of its group: the holder as often as not.
func (w *Walker) standIn(u int32, rng *rand.Rand) int32 {
	g := w.first[u]
	switch {
	case g == w.noGroup():
		return u
	case w.holder[g] != w.n && rng.IntN(2) == 0:
		return w.holder[g]
	}
	return w.groups[g].members[rng.IntN(len(w.groups[g].members))]
}

// costly is a variable to grow a region from: in a broken row, or else in the costliest of a few groups.
func (w *Walker) costly(rng *rand.Rand) (u int32) {
	if len(w.violated) > 0 {
		if terms := w.terms.At(w.violated[rng.IntN(len(w.violated))]); len(terms) > 0 {
			u = terms[rng.IntN(len(terms))].index
			if !w.follows[u] {
				return u
			}
		}
	}
	k := rng.IntN(w.all.size())
	if k < len(w.all.singles) {
		return w.all.singles[k]
	}
	highest := math.Inf(-1)
	for range 1 << rng.IntN(mostSeedDoublings+1) {
		g := w.all.firsts[rng.IntN(len(w.all.firsts))]
		member := w.groups[g].members[0]
		if cost := w.field[w.holder[g]] - w.linear[member]; cost > highest {
			u, highest = member, cost
		}
	}
	return u
}

// neighbour shares a hinge or a row with u, or is the most heavily coupled to it of a few. It may be none.
func (w *Walker) neighbour(u int32, rng *rand.Rand) int32 {
	if at := w.hingesAt.At(u); len(at) > 0 && rng.IntN(2) == 0 {
		inputs := w.inputs.At(at[rng.IntN(len(at))].index)
		return inputs[rng.IntN(len(inputs))].index
	}
	short, long := w.shortRows.At(u), w.longRows.At(u)
	if len(short)+len(long) > 0 && rng.IntN(2) == 0 {
		k := rng.IntN(len(short) + len(long))
		rows := short
		if k >= len(short) {
			rows, k = long, k-len(short)
		}
		terms := w.terms.At(rows[k].index)
		return terms[rng.IntN(len(terms))].index
	}
	heaviest, size := w.n, 0.0
	for range neighbourDraws {
		v := rng.Int32N(w.n)
		if w.matrix == nil && w.start[u] < w.start[u+1] {
			v = w.other[w.start[u]+rng.IntN(w.start[u+1]-w.start[u])]
		}
		if own := math.Abs(w.pair(u, v)); own > size {
			heaviest, size = v, own
		}
	}
	return heaviest
}
