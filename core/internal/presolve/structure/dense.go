package structure

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/model"
)

// findDenseRows finds long squared equalities without slack, whose couplings
// are products of the row's weights but for the objective's noise.
func (r *recovery) findDenseRows() {
	const triesInVain = 6
	taken, failures := make([]bool, r.Objective.N()), 0
	var rows []model.Row
	for _, u := range r.rng.Perm(len(taken)) {
		if failures == triesInVain || r.stopped() {
			break
		}
		if taken[u] {
			continue
		}
		row := r.denseRowAt(int32(u))
		if row.Terms == nil || slices.ContainsFunc(row.Terms, func(t core.Term) bool { return taken[t.Variable] }) {
			failures++
			continue
		}
		for _, t := range row.Terms {
			taken[t.Variable] = true
		}
		rows, failures = append(rows, row), 0
	}
	r.takeOut(rows, nil)
}

// denseRowAt has no terms if u is in no such row.
func (r *recovery) denseRowAt(u int32) model.Row {
	const probes, shortest = 7, 12
	q := r.Objective
	others, couplings := q.Row(u)
	if len(others) < shortest {
		return model.Row{}
	}
	// Scaled so that its coupling to u is its weight, each pair of the row has the coupling a·b/own.
	top := heaviest(couplings, probes)
	if math.Abs(couplings[top[0]]) < r.leastCoupling {
		return model.Row{}
	}
	var estimates []float64
	for i, j := range top {
		for _, k := range top[:i] {
			estimates = append(estimates, q.at(others[j], others[k])/couplings[j]/couplings[k])
		}
	}
	own := 1 / median(estimates)
	if !(own > 0) || math.IsInf(own, 0) {
		return model.Row{}
	}
	row := model.Row{Constraint: core.Constraint{Terms: []core.Term{{Variable: int(u), Weight: own}}}}
	for v := range int32(q.N()) {
		estimates = estimates[:0]
		for _, k := range top {
			estimates = append(estimates, q.at(others[k], v)/couplings[k]*own)
		}
		weight := median(estimates)
		if v != u && weight != 0 && (near(estimates[1], estimates[probes-3], 0.25) || near(estimates[2], estimates[probes-2], 0.25)) {
			row.Terms = append(row.Terms, core.Term{Variable: int(v), Weight: weight})
		}
	}
	if len(row.Terms) < shortest {
		return model.Row{}
	}
	unit := snap(row.Terms)
	row.Penalty = unit / own * unit / 2
	if unit == 0 || r.fit(row) < 0.75 {
		return model.Row{}
	}
	row.Penalty = q.shortestPenalty(row)
	row.Upper = r.sideOf(row)
	row.Lower = row.Upper
	// A group that was not convincing before is not now, and nor is a row that local minima ignore.
	least, most := model.Reach(row.Terms)
	if row.Counts() && min(row.Upper-least, most-row.Upper) <= 1 || !r.mostlyMet(row) {
		return model.Row{}
	}
	return row
}

// mostlyMet reports whether most local minima are within half a typical weight of the row's side.
func (r *recovery) mostlyMet(row model.Row) bool {
	least, most := model.Reach(row.Terms)
	met := 0
	for _, x := range r.minima() {
		met += bit(math.Abs(row.Sum(x)-row.Upper) <= (most-least)/float64(len(row.Terms))/2+math.Floor(float64(len(row.Terms))/64))
	}
	return 4*met >= 3*len(r.minima())
}

// snap rounds noisy weights to whole multiples of the largest unit that suits
// nearly all, and returns that unit, or 0 if there is none.
func snap(terms []core.Term) (unit float64) {
	const mostParts = 256
	sizes := make([]float64, len(terms))
	for k, t := range terms {
		sizes[k] = math.Abs(t.Weight)
	}
	typical := median(sizes)
	for parts := 1.0; parts <= mostParts; parts++ {
		unit = typical / parts
		off := 0
		for _, size := range sizes {
			off += bit(math.Abs(math.Remainder(size/unit, 1)) > 0.2 || size < unit/2)
		}
		if 16*off <= len(terms) {
			for k, t := range terms {
				terms[k].Weight = math.Copysign(max(1, math.Round(math.Abs(t.Weight)/unit)), t.Weight)
			}
			return unit
		}
	}
	return 0
}

// sideOf is the right-hand side that leaves the least for the objective to explain at the local minima.
func (r *recovery) sideOf(row model.Row) float64 {
	var sides []float64
	x := r.minima()[0]
	sum := row.Sum(x)
	// The square adds penalty·a·(2·(the others' sum - side) + a) to the field of a variable of weight a.
	for _, t := range row.Terms {
		others := sum - float64(t.Weight*float64(x[t.Variable]))
		sides = append(sides, others+t.Weight/2-r.Objective.field(int32(t.Variable), x)/(2*row.Penalty*t.Weight))
	}
	return math.Round(median(sides))
}
