package alternatives

import (
	"qpbf/core"
	"qpbf/internal/stated"
)

// A value past farthest stays out of the rows, whose sums must not round.
const farthest = 1 << 24

// A ramp is slope·x + offset.
type ramp struct{ slope, offset int64 }

// rampFrom is at least 1 where x differs from the centre, and is exactly that count of differences unless the domain has more than two values.
func rampFrom(centre int64, d stated.Domain) ramp {
	switch {
	case d.Lowest == d.Highest && centre == d.Lowest:
		return ramp{}
	case max(centre, -centre) > farthest:
	case centre == d.Lowest:
		return ramp{1, -centre}
	case centre == d.Highest:
		return ramp{-1, centre}
	}
	return ramp{0, 1}
}

// distanceRows hold for every labeling in the domains that is far enough from those chosen. On bits they hold for no other.
func (t *partition) distanceRows(domains []stated.Domain) (rows []core.Constraint) {
	for _, x := range t.chosen {
		if t.budget.Spend(int64(len(domains))); t.budget.Poll() {
			break
		}
		var terms []core.Term
		var constant float64
		for u, d := range domains {
			r := rampFrom(t.value(x, u), d)
			bits, lowest := t.linear(u)
			for k := 0; k < len(bits) && r.slope != 0; k++ {
				terms = append(terms, core.Term{Variable: bits[k].Variable, Weight: float64(r.slope) * bits[k].Weight})
			}
			constant += float64(r.offset + r.slope*int64(lowest))
		}
		rows = append(rows, t.apart(t.distance, terms, constant))
	}
	return rows
}

// overcounted is for a labeling that meets those rows, but is too near to a chosen one. It finds
// a variable that counts for too much, and the value at which a split makes its count exact.
func (t *partition) overcounted(domains []stated.Domain, y core.Labeling) (u int, value int64) {
	for _, x := range t.chosen {
		var differences int
		u = -1
		for v, d := range domains {
			centre, own, count := t.value(x, v), t.value(y, v), int64(0)
			if own != centre {
				differences, count = differences+1, 1
			}
			if r := rampFrom(centre, d); r.slope*own+r.offset > count {
				u, value = v, centre
			}
		}
		if differences < t.distance {
			return u, value
		}
	}
	return -1, 0
}
