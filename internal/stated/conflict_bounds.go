package stated

import (
	"math"
	"slices"
)

// No bound is derived past farthestBound.
const farthestBound = 1 << 50

// bounds has a lower and an upper one for each variable, which may be infinite.
type bounds struct {
	*System
	ends [][2]float64
}

func (s *System) statedBounds(conditions []int) bounds {
	b := bounds{s, make([][2]float64, s.m.n)}
	for u := range b.ends {
		d := s.m.Domain(u)
		b.ends[u] = [2]float64{float64(d.Lowest), float64(d.Highest)}
		if o := s.m.origins; o.lower != nil && Origin(o.lower[u]) != Stated {
			b.ends[u][0] = math.Inf(-1)
		}
		if o := s.m.origins; o.upper != nil && Origin(o.upper[u]) != Stated {
			b.ends[u][1] = math.Inf(1)
		}
	}
	for _, k := range conditions {
		if k >= s.m.Observed() {
			break
		}
		if u, value := int(s.m.evidence.variables[k]), s.m.evidence.values[k]; b.isOpen(u) || s.isContinuous(u) {
			b.ends[u] = [2]float64{value, value}
		}
	}
	return b
}

func (b bounds) isOpen(u int) bool { return math.IsInf(b.ends[u][1]-b.ends[u][0], 0) }

func (b bounds) leavesOpen(row int) (open bool) {
	b.Factors(row, func(u int) { open = open || b.isOpen(u) })
	return open
}

// derive closes what ends the rows can. A row is read again only when one of its variables has gained an end.
func (b bounds) derive(rows []int) {
	waiting, queued := map[int][]int{}, map[int]bool{}
	var queue []int
	push := func(k int) {
		if !queued[k] {
			queue, queued[k] = append(queue, k), true
		}
	}
	for _, k := range rows {
		_, restated := b.switchOf(k)
		b.Factors(k, func(u int) {
			if b.isOpen(u) && !restated {
				waiting[u] = append(waiting[u], k)
				push(k)
			}
		})
	}
	for ; len(queue) > 0; queue = queue[1:] {
		row := b.m.Rows[queue[0]]
		queued[queue[0]] = false
		for _, u := range slices.Concat(b.imply(queue[0], 1, row.Upper), b.imply(queue[0], -1, -row.Lower)) {
			for _, k := range waiting[u] {
				push(k)
			}
		}
	}
}

// imply takes the side at which the row, times sign, is at most the limit. It returns the variables that gain an end.
func (b bounds) imply(row int, sign, limit float64) (closed []int) {
	terms, room, size, unit, open := b.m.Rows[row].Terms, limit, math.Abs(limit), 1.0, 0
	for _, w := range b.m.RowConstants.of(row) {
		room, size = room-float64(sign*w), size+math.Abs(w)
	}
	least := make([]float64, len(terms))
	for k, t := range terms {
		if t.Weight == 0 {
			continue
		}
		span := b.span(t.Variable)
		if least[k], unit = min(sign*t.Weight*span[0], sign*t.Weight*span[1]), min(unit, math.Abs(t.Weight)); math.IsInf(least[k], 0) {
			open++
		} else {
			room, size = room-least[k], size+math.Abs(least[k])
		}
	}
	// That is more than rounding and a row's tolerance. A bound that is too loose costs nothing, since the row stays.
	room += float64(1e-9*size) + float64(0.01*unit)
	for k, t := range terms {
		own, others, w := least[k], open, sign*t.Weight
		if math.IsInf(own, 0) {
			own, others = 0, open-1
		}
		if u := t.Variable; others == 0 && w != 0 && u < b.m.n && b.close(u, w > 0, (room+own)/w) {
			closed = append(closed, u)
		}
	}
	return closed
}

// close never empties a domain. The row then fails at the one value that is left.
func (b bounds) close(u int, upper bool, bound float64) bool {
	ends, down, up := &b.ends[u], math.Floor, math.Ceil
	if b.isContinuous(u) {
		down, up = up, down
	}
	switch {
	case !(math.Abs(bound) < farthestBound) || !math.IsInf(ends[mark(upper)], 0):
		return false
	case upper:
		ends[1] = max(down(bound), ends[0])
	default:
		ends[0] = min(up(bound), ends[1])
	}
	return true
}

// span has the least and the greatest value of a variable of a row.
func (b bounds) span(u int) [2]float64 {
	switch k := u - b.m.n; {
	case k < 0:
		return b.ends[u]
	case k < len(b.products):
		return [2]float64{0, 1}
	}
	first, second := b.m.RowPairs.At(u - b.m.n - len(b.products))
	span := [2]float64{math.Inf(1), math.Inf(-1)}
	for _, x := range b.ends[first] {
		for _, y := range b.ends[second] {
			var corner float64
			if x != 0 && y != 0 {
				corner = x * y
			}
			span = [2]float64{min(span[0], corner), max(span[1], corner)}
		}
	}
	if first == second {
		span[0] = max(span[0], 0)
	}
	return span
}

// size bounds the distance of a row's sum from its sides, as far as that is finite.
func (b bounds) size(row int) float64 {
	r := b.m.Rows[row]
	size := finiteSize(r.Lower, r.Upper)
	for _, w := range b.m.RowConstants.of(row) {
		size += math.Abs(w)
	}
	for _, t := range r.Terms {
		span := b.span(t.Variable)
		size += float64(math.Abs(t.Weight) * finiteSize(span[:]...))
	}
	return size
}

// reach is about the furthest that a row may push a variable which has no bound.
func (b bounds) reach(row int) float64 {
	unit := math.Inf(1)
	for _, t := range b.m.Rows[row].Terms {
		if span := b.span(t.Variable); t.Weight != 0 && math.IsInf(span[1]-span[0], 0) {
			unit = min(unit, math.Abs(t.Weight))
		}
	}
	return b.size(row) / unit
}

func finiteSize(numbers ...float64) (size float64) {
	for _, x := range numbers {
		if !math.IsInf(x, 0) {
			size = max(size, math.Abs(x))
		}
	}
	return size
}

// box is the variable's domain, with each end that it lacks so far beyond the model's.
func (b bounds) box(u int, width float64) Domain {
	d, ends := b.m.Domain(u), b.ends[u]
	if math.IsInf(ends[0], 0) {
		ends[0] = min(float64(d.Lowest), ends[1]) - width
	}
	if math.IsInf(ends[1], 0) {
		ends[1] = max(float64(d.Highest), ends[0]) + width
	}
	return Domain{int64(ends[0]), int64(ends[1]), d.Labels}
}
