package structure

import (
	"math"
	"slices"

	"qpbf/core/internal/model"
)

const (
	// conflictGap is how many times heavier than the objective a pair must be to count as a constraint.
	conflictGap = 8
	// There are at most mostConflicts, whose weights span at most widestSpread powers of two.
	mostConflicts, widestSpread = 1 << 21, 6
	// One conflict for each of so many variables is no obstacle to single flips.
	variablesPerConflict = 8
)

// findConflicts finds the heavy pairs that forbid one combination, where a lighter objective lies under them.
func (r *recovery) findConflicts() {
	q := r.Objective
	least := q.lightestConflict()
	if least == 0 {
		return
	}
	noise, lighter := 1e-9*max(least, r.leastCoupling), q.heaviestBelow(least)
	if lighter <= noise && len(r.Rows) == 0 || conflictGap*lighter > 2*least {
		return
	}
	penalties := q.conflicts(least)
	if lighter <= noise {
		lighter = r.spreadWithout(penalties)
	}
	if variablesPerConflict*len(penalties) < q.N() || lighter <= noise || conflictGap*lighter > 2*least {
		return
	}
	rows := make([]model.Row, len(penalties))
	for k, p := range penalties {
		rows[k] = model.Row{Constraint: model.Counting(math.Inf(-1), 1, p.a, p.b), Penalty: p.weight}
	}
	r.takeOut(rows, penalties)
}

// conflicts lists the pairs that charge at least so much when both ends leave their resting labels.
func (q *Quadratic) conflicts(least float64) (penalties []product) {
	// A variable's resting label is the one that its indicator edge prefers, which
	// keeps it out of more conflicts.
	resting := make([]uint8, q.N())
	for u := range resting {
		others, couplings := q.Row(int32(u))
		indicator := q.Linear[u]
		for k := range others {
			indicator += couplings[k] / 2
		}
		resting[u] = model.Negative(indicator)
	}
	for u := range int32(q.N()) {
		others, couplings := q.Row(u)
		for k, v := range others {
			a, b := model.LiteralOf(u, resting[u]), model.LiteralOf(v, resting[v])
			if size := couplings[k] * a.Sign() * b.Sign(); v > u && size >= least {
				penalties = append(penalties, product{a, b, size})
			}
		}
	}
	return penalties
}

// lightestConflict is the power of two below the cluster of the heaviest pairs, or 0 if they are none or too many.
func (q *Quadratic) lightestConflict() float64 {
	var counts [1 << 11]int
	for _, coupling := range q.coupling {
		counts[math.Float64bits(coupling)>>52&(1<<11-1)]++
	}
	top := len(counts) - 1
	for top > 0 && counts[top] == 0 {
		top--
	}
	// Penalties have one weight, or a small multiple of it.
	heavy, highest := 0, top
	for ; top > 0 && counts[top]+counts[top-1] > 0; top-- {
		heavy += counts[top]
	}
	if heavy == 0 || heavy > mostConflicts || highest-top > widestSpread {
		return 0
	}
	return math.Ldexp(1, top+1-1023)
}

func (q *Quadratic) heaviestBelow(limit float64) (size float64) {
	for _, coupling := range q.coupling {
		if own := math.Abs(coupling); own < limit && own > size {
			size = own
		}
	}
	return size
}

// spreadWithout is how far the linear terms of a typical row lie apart, once the penalties are taken out.
func (r *recovery) spreadWithout(penalties []product) float64 {
	linear := slices.Clone(r.Objective.Linear)
	for _, p := range penalties {
		linear[p.a.Variable()] -= p.weight * p.a.Sign() * float64(p.b.Opposite())
		linear[p.b.Variable()] -= p.weight * p.b.Sign() * float64(p.a.Opposite())
	}
	var spreads []float64
	for _, row := range r.Rows {
		var costs []float64
		for _, t := range row.Terms {
			costs = append(costs, linear[t.Variable]*math.Copysign(1, t.Weight))
		}
		spreads = append(spreads, slices.Max(costs)-slices.Min(costs))
	}
	return median(spreads)
}
