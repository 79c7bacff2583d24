package stated

import (
	"math"
	"slices"

	"qpbf/core"
)

// countRows starts a count with all that the terms do not add.
func (m *Model) countRows(l *lowering) {
	products := float64(m.RowProducts.Len())
	l.size = Size{
		Variables:   float64(l.ownBits) + products,
		Constraints: float64(len(m.Rows)) + 2*products,
		Nonzeros:    float64(m.rowBits(l)) + 2*(float64(len(m.RowProducts.variables))+products),
	}
	if m.Function != nil {
		l.size.Pairs = float64(m.Function.M())
	}
	for u := range l.firsts {
		if e := l.expansion(u); e.oneHot {
			l.size.add(Size{Constraints: 1, Nonzeros: float64(e.bits())})
		}
	}
}

func (m *Model) rowBits(l *lowering) (count int) {
	for _, row := range m.Rows {
		for _, t := range row.Terms {
			count += l.expansion(t.Variable).bits()
		}
	}
	return count
}

// lowerRows gives q the model's rows, which keep their numbers, and after them the ties
// of the products, the clauses of forbidden entries, and the groups of labels.
func (m *Model) lowerRows(l *lowering, q *core.Problem) {
	room := make([]core.Term, 0, m.rowBits(l))
	for _, row := range m.Rows {
		row = l.lowerRow(row, room)
		q.Constraints, room = append(q.Constraints, row), room[len(row.Terms):cap(room)][:0]
	}
	for k, factors := range m.RowProducts.lowered(l) {
		tied := core.Hidden{Factors: factors, Least: len(factors)}
		q.Source.Hidden, q.Constraints = append(q.Source.Hidden, tied), append(q.Constraints, tied.Constraints(l.ownBits+k)...)
	}
	q.Constraints = append(q.Constraints, l.clauses...)
	for u := range l.firsts {
		if e := l.expansion(u); e.oneHot {
			group := core.Exactly(1, make([]core.Term, e.bits())...)
			for k := range group.Terms {
				group.Terms[k] = core.Term{Variable: e.first + k, Weight: 1}
			}
			q.Constraints = append(q.Constraints, group)
		}
	}
}

// lowerRow appends the row's terms to an empty slice that has room for them.
func (l *lowering) lowerRow(row core.Constraint, terms []core.Term) core.Constraint {
	var constant Shift
	onBits := !slices.ContainsFunc(row.Terms, func(t core.Term) bool { return !l.expansion(t.Variable).isBit() })
	for _, t := range row.Terms {
		e := l.expansion(t.Variable)
		constant.Add(float64(t.Weight * e.offset))
		for k := int(mark(e.oneHot)); k < e.bits(); k++ { // The label 0 adds nothing.
			terms = append(terms, core.Term{Variable: e.first + k, Weight: t.Weight * e.weight(k)})
		}
		if !onBits {
			l.stateIn(t.Weight)
			l.weigh(t.Weight * (math.Abs(e.offset) + float64(e.span)))
		}
	}
	if constant.size != 0 {
		l.stateIn(row.Lower, row.Upper)
	}
	lowered := core.Constraint{Name: row.Name, Lower: constant.From(row.Lower), Upper: constant.From(row.Upper)}
	if len(terms) > 0 {
		lowered.Terms = slices.Clip(terms)
	}
	return lowered
}

// A Shift is the constant part of a row.
type Shift struct{ sum, size float64 }

// Add adds w.
func (s *Shift) Add(w float64) { s.sum, s.size = s.sum+w, s.size+math.Abs(w) }

// From takes the shift off a side. A result that is an integer but for rounding becomes
// one, since a row with integer weights is held to its sides without tolerance.
func (s Shift) From(side float64) float64 {
	rest := side - s.sum
	nearest := math.Round(rest)
	if s.size != 0 && math.Abs(rest-nearest) <= min(0x1p-50*(math.Abs(side)+s.size), 1e-6) {
		return nearest + 0 // Adding zero turns -0 into 0.
	}
	return rest
}
