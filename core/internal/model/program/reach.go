package program

import (
	"math"

	"qpbf/core/internal/model"
)

// Times is the range of a weight times a value of d.
func Times(w int64, d model.Range) model.Range {
	if w < 0 {
		return model.Range{Lower: w * d.Upper, Upper: w * d.Lower}
	}
	return model.Range{Lower: w * d.Lower, Upper: w * d.Upper}
}

// Plus is the range of a sum.
func Plus(a, b model.Range) model.Range {
	return model.Range{Lower: a.Lower + b.Lower, Upper: a.Upper + b.Upper}
}

// Nearest is the value of d that is nearest to the one given.
func Nearest(d model.Range, value int64) int64 { return max(d.Lower, min(d.Upper, value)) }

// Largest is the greatest size of a value of d.
func Largest(d model.Range) int64 { return max(-d.Lower, d.Upper) }

// Reach is the range of a product's values.
func (t Product) Reach(domains []model.Range) model.Range {
	a, b := domains[t.U], domains[t.V]
	low, high := Times(a.Lower, b), Times(a.Upper, b)
	both := model.Range{Lower: min(low.Lower, high.Lower), Upper: max(low.Upper, high.Upper)}
	if t.U == t.V {
		least := Nearest(a, 0)
		both.Lower = least * least
	}
	return Times(t.Weight, both)
}

// Reach is the range of the sum of some entries.
func Reach(entries []Entry, domains []model.Range) (reach model.Range) {
	for _, e := range entries {
		reach = Plus(reach, Times(e.Weight, domains[e.Index]))
	}
	return reach
}

// ObjectiveReach has every value of the objective within these domains.
func (p *Program) ObjectiveReach(domains []model.Range) model.Range {
	reach := model.Range{Lower: p.Constant, Upper: p.Constant}
	for u, w := range p.Cost {
		reach = Plus(reach, Times(w, domains[u]))
	}
	for _, t := range p.ProductsOf(Objective) {
		reach = Plus(reach, t.Reach(domains))
	}
	return reach
}

// Shifted adds to the sides that are there.
func Shifted(sides model.Range, by int64) model.Range {
	if sides.Lower > -Infinite {
		sides.Lower += by
	}
	if sides.Upper < Infinite {
		sides.Upper += by
	}
	return sides
}

// AtMost has no lower side.
func AtMost(side int64) model.Range { return model.Range{Lower: -Infinite, Upper: side} }

// AtLeast has no upper side.
func AtLeast(side int64) model.Range { return model.Range{Lower: side, Upper: Infinite} }

// Only is the range of one value.
func Only(value int64) model.Range { return model.Range{Lower: value, Upper: value} }

// Float is a side as a float64, in which one that is absent is infinite.
func Float(side int64) float64 {
	if max(side, -side) == Infinite {
		return math.Inf(int(side / Infinite))
	}
	return float64(side)
}

// Cheapest is the end of a domain at which a cost is least, or without a cost the value nearest to 0.
func Cheapest(cost int64, d model.Range) int64 {
	switch {
	case cost > 0:
		return d.Lower
	case cost < 0:
		return d.Upper
	}
	return Nearest(d, 0)
}
