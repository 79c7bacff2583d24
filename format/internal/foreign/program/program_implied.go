package program

import (
	"math"

	"qpbf/core"
)

// A halfRow is one side of a row: the terms, times sign, add up to at most limit.
type halfRow struct {
	terms       []core.Term
	sign, limit float64
	// open counts the terms that can still fall without end.
	open int
}

// An end is one bound of a column.
type end struct {
	column int
	upper  bool
}

// lowestEnd is the bound at which the term adds least.
func (h *halfRow) lowestEnd(t core.Term) end { return end{t.Variable, h.sign*t.Weight < 0} }

// in is the bound. That of a constant's column is 1.
func (e end) in(columns []column) float64 {
	switch {
	case e.column == none:
		return 1
	case e.upper:
		return columns[e.column].upper
	}
	return columns[e.column].lower
}

// implyBounds replaces infinite bounds of integer columns by those that the rows
// imply. A half row is read only once at most one of its terms is open, so at most twice.
func implyBounds(columns []column, rows []core.Constraint) {
	var ready []*halfRow
	waiting := map[end][]*halfRow{}
	for _, row := range rows {
		for _, h := range []*halfRow{{terms: row.Terms, sign: 1, limit: row.Upper}, {terms: row.Terms, sign: -1, limit: -row.Lower}} {
			if math.IsInf(h.limit, 0) {
				continue
			}
			for _, t := range h.terms {
				if e := h.lowestEnd(t); math.IsInf(e.in(columns), 0) {
					h.open, waiting[e] = h.open+1, append(waiting[e], h)
				}
			}
			if h.open <= 1 {
				ready = append(ready, h)
			}
		}
	}
	for len(ready) > 0 {
		found := map[end]float64{}
		for _, h := range ready {
			h.imply(columns, found)
		}
		ready = ready[:0]
		for e := range found {
			adopt(columns, e.column, found)
			for _, h := range waiting[e] {
				if h.open--; h.open <= 1 {
					ready = append(ready, h)
				}
			}
		}
	}
}

// imply notes in found the tightest bound for each end that has none.
func (h *halfRow) imply(columns []column, found map[end]float64) {
	least := func(t core.Term) float64 { return float64(h.sign * t.Weight * h.lowestEnd(t).in(columns)) }
	room, size, unit := h.limit, math.Abs(h.limit), 1.0
	for _, t := range h.terms {
		if !isConstant(t) {
			unit = min(unit, math.Abs(t.Weight))
		}
		if w := least(t); !math.IsInf(w, 0) {
			room, size = room-w, size+math.Abs(w)
		}
	}
	// A bound that is a little loose costs nothing, since the row stays.
	room += float64(1e-9 * (size + unit))
	for _, t := range h.terms {
		e, own := end{t.Variable, !h.lowestEnd(t).upper}, least(t)
		if math.IsInf(own, 0) {
			own = 0
		} else if h.open > 0 {
			continue
		}
		bound := (room + own) / (h.sign * t.Weight)
		earlier, seen := found[e]
		if math.IsInf(e.in(columns), 0) && math.Abs(bound) < infiniteBound && (!seen || e.upper == (bound < earlier)) {
			found[e] = bound
		}
	}
}

// adopt leaves a column at least two values, so that an implied bound never fixes
// or refuses it: whether the rows can be met is the solver's question.
func adopt(columns []column, u int, found map[end]float64) {
	c := &columns[u]
	if lower, ok := found[end{u, false}]; ok {
		c.lower = math.Ceil(lower)
	}
	if upper, ok := found[end{u, true}]; ok {
		c.upper = max(math.Floor(upper), c.lower+1)
	} else {
		c.lower = min(c.lower, c.upper-1)
	}
}
