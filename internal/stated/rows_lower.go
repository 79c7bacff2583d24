package stated

import (
	"qpbf/core"
)

// countRows starts a count with all that the terms do not add.
func (m *Model) countRows(l *lowering) {
	joints := m.expandPairs(l)
	products := float64(m.RowProducts.Len() + joints)
	l.size = Size{
		Variables:   float64(l.ownBits) + products,
		Constraints: float64(len(m.Rows)) + 2*products,
		Nonzeros:    float64(m.rowBits(l)) + 2*(float64(len(m.RowProducts.variables)+2*joints)+products),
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
			if pair := l.pair(t.Variable); pair != nil {
				count += pair.a.bits() + pair.b.bits() + pair.joints()
			} else {
				count += l.expansion(t.Variable).bits()
			}
		}
	}
	return count
}

// lowerRows gives q the model's rows, which keep their numbers, and after them the ties
// of the products and the pairs, the clauses of forbidden entries, and the groups of labels.
func (m *Model) lowerRows(l *lowering, q *core.Problem) {
	room := make([]core.Term, 0, m.rowBits(l))
	for k, row := range m.Rows {
		row = l.lowerRow(k, row, m.RowConstants.of(k), room)
		q.Constraints, room = append(q.Constraints, row), room[min(len(row.Terms), cap(room)):cap(room)][:0]
	}
	tie := func(factors []core.Assignment) {
		tied := core.Hidden{Factors: factors, Least: len(factors)}
		q.Constraints = append(q.Constraints, tied.Constraints(l.ownBits+len(q.Source.Hidden))...)
		q.Source.Hidden = append(q.Source.Hidden, tied)
	}
	for _, factors := range m.RowProducts.lowered(l) {
		tie(factors)
	}
	for _, pair := range l.pairs {
		pair.eachJoint(func(i, j int) {
			tie([]core.Assignment{{Variable: pair.a.first + i, Value: 1}, {Variable: pair.b.first + j, Value: 1}})
		})
	}
	if l.needsOne {
		tie(nil)
		l.quadratic.Grow(l.one + 1)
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
