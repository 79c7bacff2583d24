package dual

import (
	"slices"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model/matching"
)

// floors has for each label a bound on the matchings that use it. It is nil unless the last pass was finished, or if it is stopped.
func (d *Dual) floors(b *budget.Budget) []float64 {
	if !d.settled {
		return nil
	}
	floors, leastLent := make([]float64, len(d.held)), make([]int64, len(d.MustBeTaken))
	for right := range leastLent {
		leastLent[right] = d.leastLent(int32(right), matching.None)
	}
	var excess, scratch []int64
	for point := range d.Points() {
		first := d.First[point]
		excess = append(excess[:0], d.held[first:d.First[point+1]]...)
		scratch = append(scratch[:0], excess...)
		least := slices.Min(excess)
		for _, e := range d.ends.At(point) {
			t := &d.tables[e.table]
			t.least(e.side, scratch)
			for k, shift := range t.shifts[e.side] {
				excess[k] += scratch[k] - shift
			}
			b.Spend(int64(10 + len(t.costs)))
		}
		for k, own := range excess {
			a := first + int32(k)
			if right := d.Right[a]; right != matching.None {
				own += d.lent[a] - leastLent[right]
			}
			floors[a] = d.inEnergy(d.last.AddInt(own - least))
		}
		if b.Spend(int64(20 * len(excess))); b.Poll() {
			return nil
		}
	}
	return floors
}

// Pruned drops the labels that only hopeless matchings use, which are those above some value. Its bound then holds for
// the others. It is nil if there are none, and d itself if too few labels would go, or if it was stopped.
func (d *Dual) Pruned(hopeless func(bound float64) bool, b *budget.Budget) *Dual {
	const worthwhileParts = 16
	if hopeless(d.bound) {
		return nil
	}
	floors, dropped := d.floors(b), 0
	for _, floor := range floors {
		if hopeless(floor) {
			dropped++
		}
	}
	if dropped == 0 || worthwhileParts*dropped < len(floors)-int(d.Points()) {
		return d
	}
	rest, empty := d.restricted(func(label int32) bool { return !hopeless(floors[label]) }, b)
	if rest == nil && !empty {
		return d
	}
	return rest
}

// Decided reports whether each point has one label left.
func (d *Dual) Decided() bool { return len(d.held) == int(d.Points()) }

// restricted is a copy with some of the labels. It is nil if a point is left empty, or if it was stopped.
func (d *Dual) restricted(keep func(label int32) bool, b *budget.Budget) (rest *Dual, empty bool) {
	rest = &Dual{model: d.model, exponent: d.exponent, passes: d.passes, bound: d.bound, least: d.least}
	// places has those of the kept labels among their points'.
	var places []int32
	for point := range d.Points() {
		before := len(places)
		for a := d.First[point]; a < d.First[point+1]; a++ {
			if keep(a) {
				rest.Add(point, d.Right[a], d.Variable[a])
				places, rest.origin = append(places, a-d.First[point]), append(rest.origin, d.origin[a])
				rest.held, rest.lent = append(rest.held, d.held[a]), append(rest.lent, d.lent[a])
			}
		}
		if len(places) == before {
			return nil, true
		}
	}
	b.Spend(int64(40 * len(d.held)))
	rest.tables = make([]table, 0, len(d.tables))
	for _, old := range d.tables {
		t := rest.addTable(old.points[0], old.points[1])
		var kept [2][]int32
		for side, point := range old.points {
			kept[side] = places[rest.First[point]:rest.First[point+1]]
			for k, place := range kept[side] {
				t.shifts[side][k] = old.shifts[side][place]
			}
		}
		for k, place := range kept[0] {
			from, to := old.row(place), t.row(int32(k))
			for l, column := range kept[1] {
				to[l] = from[column]
			}
		}
		if b.Spend(int64(150 + 2*len(t.costs))); b.Poll() {
			return nil, false
		}
	}
	rest.finish(d.MustBeTaken)
	return rest, false
}

// branchingVariable is the best label's, at the point with the most tables for each of its labels. It is none if no point has a choice.
func (d *Dual) branchingVariable(b *budget.Budget) int32 {
	point, most := int32(matching.None), -1.0
	for other := range d.Points() {
		if ratio := float64(len(d.ends.At(other))) / float64(d.count(other)); d.count(other) > 1 && ratio > most {
			point, most = other, ratio
		}
	}
	if point == matching.None {
		return matching.None
	}
	// Only a point's last label can be without a variable.
	best, floors := d.First[point], d.floors(b)
	for a := best + 1; a < d.First[point+1] && floors != nil; a++ {
		if floors[a] < floors[best] && d.Variable[a] != matching.None {
			best = a
		}
	}
	return d.Variable[best]
}
