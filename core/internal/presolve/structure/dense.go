package structure

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/model"
)

const (
	// The search ends after denseTriesInVain variables in a row that are in no such equality.
	denseTriesInVain = 6
	// A row has at least shortestDenseRow terms, whose weights are estimated from denseProbes heavy neighbours.
	shortestDenseRow, denseProbes = 12, 7
	// leastDenseFit of its pairs must have about the coupling that its square gives them.
	leastDenseFit = 0.75
	// Its unit is its typical weight in up to mostDenseParts. One of misfitParts of the weights may be more than unitNoise from a multiple.
	mostDenseParts, misfitParts, unitNoise = 256, 16, 0.2
)

// findDenseRows finds long squared equalities without slack, whose couplings
// are products of the row's weights but for the objective's noise.
func (r *recovery) findDenseRows() {
	taken, failures := make([]bool, r.Objective.N()), 0
	var rows []model.Row
	for _, u := range r.rng.Perm(len(taken)) {
		if failures == denseTriesInVain || r.stopped() {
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
	q := r.Objective
	others, couplings := q.Row(u)
	if len(others) < shortestDenseRow {
		return model.Row{}
	}
	// Scaled so that its coupling to u is its weight, each pair of the row has the coupling a·b/own.
	top := heaviest(couplings, denseProbes)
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
		if v != u && weight != 0 && (near(estimates[1], estimates[denseProbes-3], noiseShare) || near(estimates[2], estimates[denseProbes-2], noiseShare)) {
			row.Terms = append(row.Terms, core.Term{Variable: int(v), Weight: weight})
		}
	}
	if len(row.Terms) < shortestDenseRow {
		return model.Row{}
	}
	unit := snap(row.Terms)
	row.Penalty = unit / own * unit / 2
	if unit == 0 || r.fit(row) < leastDenseFit {
		return model.Row{}
	}
	row.Penalty = q.shortestPenalty(row)
	row.Upper = r.sideOf(row)
	row.Lower = row.Upper
	// A group that was not convincing before is not now. Nor is a row that local minima ignore, unless it gives its pairs exactly.
	least, most := model.Reach(row.Terms)
	if row.Counts() && min(row.Upper-least, most-row.Upper) <= 1 || !r.mostlyMet(row) && (row.Counts() || !q.hasExactly(row)) {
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

// snap rounds noisy weights to integer multiples of the largest unit that suits
// nearly all, and returns that unit, or 0 if there is none.
func snap(terms []core.Term) (unit float64) {
	sizes := sizesOf(terms)
	typical := median(sizes)
	for parts := 1.0; parts <= mostDenseParts; parts++ {
		unit = typical / parts
		off := 0
		for _, size := range sizes {
			off += bit(math.Abs(math.Remainder(size/unit, 1)) > unitNoise || size < unit/2)
		}
		if misfitParts*off <= len(terms) {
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
	if r.groups != nil {
		return r.typicalSum(row) // The fields of a stated group are known only up to a constant.
	}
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

// typicalSum is the row's at the local minima, rounded.
func (r *recovery) typicalSum(row model.Row) float64 {
	var sums []float64
	for _, x := range r.minima() {
		sums = append(sums, row.Sum(x))
	}
	return math.Round(median(sums))
}
