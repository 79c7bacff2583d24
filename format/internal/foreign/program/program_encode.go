package program

import (
	"math/bits"
	"strconv"

	"qpbf/core"
	"qpbf/format/internal/emit"
	"qpbf/format/internal/foreign"
)

// An expansion states a column as offset plus a number from 0 to span, in
// consecutive bits from first on. A constant has no bits.
type expansion struct {
	offset float64
	span   uint64
	first  int
}

func (e expansion) bits() int { return bits.Len64(e.span) }

// weight caps the top bit, so that every pattern of the bits is in range.
func (e expansion) weight(bit int) float64 { return float64(min(1<<bit, e.span-(1<<bit-1))) }

func (e expansion) appendTerms(terms []core.Term, w float64) []core.Term {
	for k := range e.bits() {
		terms = append(terms, core.Term{Variable: e.first + k, Weight: w * e.weight(k)})
	}
	return terms
}

func (e expansion) plain() bool { return e.offset == 0 && e.span == 1 }

// encode restates the objective, and the constraints of p, on bits.
func (m *program) encode(p *core.Problem) {
	if p.Constraints = m.settleColumns(p.Constraints); !m.s.OK() {
		return
	}
	expansions, n, encoded := make([]expansion, len(m.columns)), 0, false
	for u, c := range m.columns {
		e := expansion{offset: c.lower, span: uint64(c.upper - c.lower), first: n}
		if c.isBit() {
			e.offset, e.span = 0, 1
		}
		if c.isBit() && c.fixed() {
			p.Evidence = append(p.Evidence, core.Assignment{Variable: n, Value: uint8(c.lower)})
		}
		expansions[u], n, encoded = e, n+e.bits(), encoded || e.span > 0 && !e.plain()
	}
	if m.terms = m.s.NewTerms(n); !m.s.OK() {
		return
	}
	m.describe(&p.Source, expansions, encoded)
	m.encodeRows(p.Constraints, expansions)
	m.encodeObjective(expansions)
}

// describe gives the source its names, and its own variables unless they are the bits.
func (m *program) describe(source *core.Source, expansions []expansion, encoded bool) {
	var names []string
	for u, e := range expansions {
		name := m.columns[u].name
		if encoded && e.span > 0 {
			source.Encoding = append(source.Encoding, core.Variable{Name: name, Lowest: int64(e.offset), Bits: e.appendTerms(nil, 1)})
		}
		if e.plain() {
			names = append(names, name)
			continue
		}
		for k := range e.bits() {
			names = append(names, name+".bit"+strconv.Itoa(k))
		}
	}
	for u, name := range names {
		if name != emit.DefaultName(u) {
			source.Names = names
			return
		}
	}
}

func (m *program) encodeRows(rows []core.Constraint, expansions []expansion) {
	var nonzeros int
	for _, row := range rows {
		for _, t := range row.Terms {
			nonzeros += expansions[t.Variable].bits()
		}
	}
	if m.s.ClaimRows(len(rows), nonzeros); !m.s.OK() {
		return
	}
	all := make([]core.Term, 0, nonzeros)
	for k, row := range rows {
		var constant shift
		from := len(all)
		for _, t := range row.Terms {
			e := expansions[t.Variable]
			constant.add(float64(t.Weight * e.offset))
			all = e.appendTerms(all, t.Weight)
			m.checkSize(t.Weight * float64(e.span))
		}
		m.checkSize(constant.size)
		rows[k] = core.Constraint{Name: row.Name, Lower: constant.from(row.Lower), Upper: constant.from(row.Upper)}
		if len(all) > from {
			rows[k].Terms = all[from:len(all):len(all)]
		}
	}
}

func (m *program) encodeObjective(expansions []expansion) {
	if m.bothTriangles {
		m.terms.AllowBothTriangles()
	}
	factor := func(u int32) expansion {
		if u == none {
			return expansion{offset: 1}
		}
		return expansions[u]
	}
	for k := 0; k < len(m.objective) && m.s.OK(); k++ {
		t := m.objective[k]
		m.addProduct(factor(t.U), factor(t.V), foreign.Sign(m.maximize)*t.W)
	}
	m.objective = nil // Building needs the room.
}

// addProduct multiplies out w·a·b.
func (m *program) addProduct(a, b expansion, w float64) {
	if a.plain() && b.plain() {
		m.terms.Product(a.first, b.first, w)
		return
	}
	integers := a.span > 0 && !a.plain() || b.span > 0 && !b.plain()
	times := func(x, y float64) float64 {
		if integers {
			m.checkSize(w * x * y)
		}
		return float64(w * x * y)
	}
	if a.offset != 0 && b.offset != 0 {
		m.terms.Constant(times(a.offset, b.offset))
	}
	for j := 0; j < b.bits() && a.offset != 0; j++ {
		m.terms.Unary(b.first+j, 0, times(a.offset, b.weight(j)))
	}
	for i := range a.bits() {
		if b.offset != 0 {
			m.terms.Unary(a.first+i, 0, times(b.offset, a.weight(i)))
		}
		for j := range b.bits() {
			if a != b || i == j {
				m.terms.Product(a.first+i, b.first+j, times(a.weight(i), b.weight(j)))
			} else if i < j { // A square has each pair twice.
				m.terms.Product(a.first+i, b.first+j, times(2*a.weight(i), b.weight(j)))
			}
		}
	}
}
