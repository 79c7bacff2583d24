package discrete

import (
	"math"

	"qpbf/internal/exact"
)

// doubtShare of a sum's size covers its rounding, and the tolerance of a row.
const doubtShare = 1e-9

// A tally is a sum in floating point that knows how far it may be off. All its infinite terms have one sign.
type tally struct {
	sum, size  float64
	fractional bool
	infinite   int
}

// add takes w times a value.
func (t *tally) add(w, value float64) {
	switch {
	case w == 0 || value == 0:
	case math.IsInf(w*value, 0):
		t.infinite++
	default:
		t.sum, t.size = t.sum+float64(w*value), t.size+math.Abs(float64(w*value))
	}
	t.fractional = t.fractional || !exact.IsInteger(w) || value != math.Trunc(value)
}

// doubt is 0 if nothing was rounded.
func (t *tally) doubt() float64 {
	if !t.fractional && t.size < 1<<52 {
		return 0
	}
	return float64(doubtShare * t.size)
}

// towards is at or beyond the exact sum.
func (t *tally) towards(e end) float64 {
	if t.infinite > 0 || !(t.size <= math.MaxFloat64) {
		return math.Inf(int(e.sign()))
	}
	return t.sum + float64(e.sign()*t.doubt())
}

// extreme is an end of the range of the product of two columns, either of which may be none.
func (p *Program) extreme(u, v int32, e end) float64 {
	switch {
	case u == none:
		return 1
	case v == none:
		return p.Columns[u].Bounds[e]
	}
	a, b := p.Columns[u].Bounds, p.Columns[v].Bounds
	if u == v && e == lower {
		nearest := min(max(0, a[lower]), a[upper])
		return nearest * nearest
	}
	furthest := math.Inf(-1)
	for _, x := range a {
		for _, y := range b {
			if x == 0 || y == 0 {
				furthest = max(furthest, 0)
			} else {
				furthest = max(furthest, e.sign()*x*y)
			}
		}
	}
	return e.sign() * furthest
}

// valueFor is the value of the term's columns at which the term reaches the end of its range.
func (p *Program) valueFor(t Term, e end) float64 {
	return p.extreme(t.U, t.V, endOf(e.sign()*float64(t.W)))
}

// reach is at or beyond an end of the range of the terms' sum.
func (p *Program) reach(terms []Term, e end) float64 {
	var total tally
	for _, t := range terms {
		total.add(t.W, p.valueFor(t, e))
	}
	return total.towards(e)
}

// derivative is that of a term in u, which it has.
func derivative(t Term, u int32) Term {
	switch t.U {
	case t.V:
		return Term{U: u, V: none, W: 2 * t.W}
	case u:
		return Term{U: t.V, V: none, W: t.W}
	}
	return Term{U: t.U, V: none, W: t.W}
}

// gains reports whether the terms, which all have u, never rise as u moves towards the end.
func (p *Program) gains(terms []Term, u int32, e end) bool {
	var slope tally
	for _, t := range terms {
		t = derivative(t, u)
		slope.add(t.W, p.valueFor(t, e))
	}
	return e.sign()*slope.towards(e) <= 0
}
