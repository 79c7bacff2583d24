package discrete

import (
	"math"
	"slices"
)

// mostPieces is how many lines a piecewise linear cost may have.
const mostPieces = 32

// A piece says that a column is slope times some form, plus rest.
type piece struct {
	slope ratio
	rest  map[[2]int32]ratio
}

// takeEpigraphs makes a follower of each column that only pays for a convex piecewise linear function of one form, such as
// an absolute value. Between two breakpoints that cost is linear, so the form with its breakpoints as sides stands for its lines.
func (w *wholeness) takeEpigraphs() (forms []form) {
	taken := make([]bool, len(w.lines))
	for u := range int32(len(w.Columns)) {
		if !w.isOpen(u) || w.zeroed[u] || len(w.uses[u]) > mostPieces {
			continue
		}
		uses := w.liveUses(u)
		if slices.ContainsFunc(w.uses[u], func(at use) bool { return taken[at.line] }) || !w.onlyPays(u, uses, lower) && !w.onlyPays(u, uses, upper) {
			continue
		}
		if f, ok := w.breakpoints(u, uses); ok {
			for _, at := range uses {
				w.dropped[at.line], taken[at.line] = true, true
			}
			forms, w.followers, w.follows[u] = append(forms, f), append(w.followers, follower{u, uses}), true
		}
	}
	return forms
}

// onlyPays reports whether the cost of u is linear, and its lines do nothing but stop it towards the end.
func (w *wholeness) onlyPays(u int32, uses []use, e end) bool {
	return !slices.ContainsFunc(uses, func(at use) bool {
		l := &w.lines[at.line]
		return l.blocks(at.w, e.opposite()) || slices.ContainsFunc(l.terms, w.isOpenPair)
	}) && !slices.ContainsFunc(w.costs[u], func(t Term) bool {
		return t.V != none && w.Columns[t.U].Continuous && w.Columns[t.V].Continuous
	})
}

// breakpoints fails unless the lines have multiples of one form, and not all the same.
func (w *wholeness) breakpoints(u int32, uses []use) (f form, ok bool) {
	var pieces []piece
	var first ratio
	for _, at := range uses {
		own, entries := w.pieceOf(u, at)
		if len(entries) > 0 {
			if own.slope = entries[0].weight; f.entries == nil {
				f, first = form{line: &w.lines[at.line], entries: entries, step: zero}, own.slope
			}
			factor := own.slope.over(first)
			if !factor.held() || !slices.EqualFunc(entries, f.entries, func(a, b entry) bool { return a == entry{b.column, b.weight.times(factor)} }) {
				return f, false
			}
			own.slope, ok = factor, ok || factor != one
		}
		pieces = append(pieces, own)
	}
	for _, bound := range withoutLoose(w.Columns[u].Bounds) {
		if !math.IsInf(bound, 0) {
			pieces = append(pieces, piece{zero, map[[2]int32]ratio{{none, none}: ratioOf(bound)}})
		}
	}
	for k, a := range pieces {
		for _, b := range pieces[:k] {
			if ok && a.slope != b.slope {
				f.step = f.step.common(stepBetween(a, b).over(a.slope.minus(b.slope)))
			}
		}
	}
	return f, ok
}

// pieceOf solves a line for u. The rest is in steps of the settled columns.
func (w *wholeness) pieceOf(u int32, at use) (own piece, entries []entry) {
	l, divisor := &w.lines[at.line], ratioOf(at.w)
	side := l.row.Sides[endOf(boolSign(l.has(upper)))]
	own = piece{zero, map[[2]int32]ratio{{none, none}: ratioOf(side).over(divisor)}}
	for _, t := range l.terms {
		switch key := [2]int32{t.U, t.V}; {
		case t.U == u:
		case w.isOpen(t.U):
			entries = append(entries, entry{t.U, ratioOf(-t.W).over(divisor)})
		default:
			own.rest[key] = own.at(key).minus(w.stepOf(t).over(divisor))
		}
	}
	return own, entries
}

func (p piece) at(key [2]int32) ratio {
	if weight, found := p.rest[key]; found {
		return weight
	}
	return zero
}

// stepBetween is what the difference of two rests is a multiple of.
func stepBetween(a, b piece) ratio {
	step := zero
	for _, either := range [...]piece{a, b} {
		for key := range either.rest {
			step = step.common(a.at(key).minus(b.at(key)))
		}
	}
	return step
}
