package matchings

import (
	"math"
	"slices"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model/matching"
)

// A walker is a matching that changes by one or two labels at a time. It never uses a point twice, but may leave out one that must be used.
type walker struct {
	*matching.Model
	effort *budget.Effort
	x      matching.Matching
	// owner has the left point of each right point, or none.
	owner []int32
	// field is what each label costs beside the labels of all other points.
	field []float64
	// linkTo has the links of the point that is being visited, by their other ends.
	linkTo []*matching.Link
	work   int
}

func newWalker(m *matching.Model, x matching.Matching, effort *budget.Effort) *walker {
	w := &walker{Model: m, effort: effort, x: slices.Clone(x), owner: owners(m, x), field: slices.Clone(m.Cost), linkTo: make([]*matching.Link, len(x))}
	for point, label := range x {
		w.shiftFields(int32(point), m.Unmatched(int32(point)), label)
	}
	w.work += 2 * len(w.field)
	return w
}

// stopped also counts the work done.
func (w *walker) stopped() bool {
	w.effort.Spend(int64(w.work))
	w.work = 0
	return w.effort.Poll()
}

func (w *walker) shiftFields(point, from, to int32) {
	lost, gained := w.Row(from), w.Row(to)
	for _, link := range w.Links.At(point) {
		field := w.field[link.First:][:link.Count]
		switch {
		case len(lost) > 0 && len(gained) > 0:
			lost, gained := lost[link.Offset:][:len(field)], gained[link.Offset:][:len(field)]
			for k := range field {
				field[k] += float64(gained[k]) - float64(lost[k])
			}
		case len(gained) > 0:
			for k, cost := range gained[link.Offset:][:len(field)] {
				field[k] += float64(cost)
			}
		case len(lost) > 0:
			for k, cost := range lost[link.Offset:][:len(field)] {
				field[k] -= float64(cost)
			}
		}
	}
	w.work += 20 + len(lost) + len(gained) + 4*len(w.Links.At(point))
}

// set gives a point a label. Whoever has its right point must get another label next.
func (w *walker) set(point, label int32) {
	old := w.x[point]
	if right := w.Right[old]; right != matching.None && w.owner[right] == point {
		w.owner[right] = matching.None
	}
	if right := w.Right[label]; right != matching.None {
		w.owner[right] = point
	}
	w.x[point] = label
	w.shiftFields(point, old, label)
}

// visit gives a point the label that costs least once each has had its noise subtracted, and reports whether that is a new one.
// A label whose right point is taken costs too what it makes the owner pay to move. That is looked up only if it could win within slack.
func (w *walker) visit(point int32, noise []float32, temperature, slack float64) (changed bool) {
	first, current := w.First[point], w.x[point]
	fields := w.field[first:w.First[point+1]]
	noise = noise[:len(fields)]
	best, refuge, least := current, int32(matching.None), w.field[current]-float64(temperature*float64(noise[current-first]))
	linked := false
	for k, field := range fields {
		cost := field - float64(temperature*float64(noise[k]))
		if cost >= least+slack || first+int32(k) == current {
			continue
		}
		label, elsewhere := first+int32(k), int32(matching.None)
		if right := w.Right[label]; right != matching.None && w.owner[right] != matching.None && w.owner[right] != point {
			if !linked {
				linked = true
				w.markLinks(point, true)
			}
			var price float64
			elsewhere, price = w.displace(w.owner[right], point, label)
			cost += price
		}
		if cost < least {
			best, refuge, least = label, elsewhere, cost
		}
	}
	if w.work += 15 + 3*len(fields)/2; linked {
		w.markLinks(point, false)
	}
	if best == current {
		return false
	}
	if w.set(point, best); refuge != matching.None {
		w.set(w.Left[refuge], refuge)
	}
	return true
}

func (w *walker) markLinks(point int32, on bool) {
	links := w.Links.At(point)
	for k := range links {
		if w.linkTo[links[k].Point] = nil; on {
			w.linkTo[links[k].Point] = &links[k]
		}
	}
	w.work += len(links)
}

// displace finds the best free label for an owner whose right point another point takes, and what that adds to the other's field.
// The right point that the other gives up counts as free.
func (w *walker) displace(owner, by, label int32) (refuge int32, price float64) {
	link, held, given := w.linkTo[owner], w.x[owner], w.x[by]
	price = math.Inf(1)
	first := w.First[owner]
	for k, cost := range w.field[first:w.First[owner+1]] {
		if link == nil && cost >= price {
			continue
		}
		own := first + int32(k)
		if right := w.Right[own]; right != matching.None && w.owner[right] != matching.None && w.owner[right] != by {
			continue
		}
		if link != nil {
			cost += w.Pair(label, link, own) - w.Pair(given, link, own)
		}
		if cost < price {
			refuge, price = own, cost
		}
	}
	if link != nil {
		price += w.Pair(given, link, held)
	}
	w.work += 20 + 3*int(w.First[owner+1]-first)
	return refuge, price - w.field[held]
}
