package program

import (
	"fmt"
	"slices"
	"strconv"

	"qpbf/core"
	"qpbf/format/internal/foreign"
)

// products are the distinct products of literals that stand in a program's rows. Each becomes a hidden variable.
type products struct {
	hidden []core.Hidden
	number map[string]int
	// uses have a product as u and a row as v.
	uses foreign.EntryList
}

func opbName(u int) string { return "x" + strconv.Itoa(u+1) }

// affine states a literal as constant + slope·x.
func affine(l core.Assignment) (constant, slope float64) {
	return float64(1 - l.Value), foreign.Sign(l.Value == 0)
}

// grow raises the number of variables, all of which are binary, to at least n.
func (m *program) grow(n int) {
	m.n = max(m.n, n)
	m.terms.Grow(n)
}

// addLiteral adds w times a literal to a row.
func (m *program) addLiteral(row int, l core.Assignment, w float64) {
	if l.Value == 0 {
		m.addEntry(row, none, w)
		w = -w
	}
	m.addEntry(row, l.Variable, w)
}

// addProductEntry adds w times a product of literals, which are in order, to a row.
func (m *program) addProductEntry(row int, literals []core.Assignment, w float64) {
	p, key := &m.products, fmt.Sprint(literals)
	if p.number == nil {
		p.number = map[string]int{}
	}
	if _, known := p.number[key]; !known {
		p.number[key], p.hidden = len(p.hidden), append(p.hidden, core.Hidden{Factors: slices.Clone(literals), Least: len(literals)})
	}
	p.uses.Add(p.number[key], row, w)
	m.s.ClaimRows(len(m.rows), m.nonzeros+len(p.uses))
}

// buildNumbered is build for binary variables that are called x1, x2 and so on, with any products.
func (m *program) buildNumbered() *core.Problem {
	own := m.n
	m.grow(own + len(m.products.hidden))
	for _, use := range m.products.uses {
		m.addEntry(int(use.V), own+int(use.U), use.W)
	}
	p := m.build()
	if !m.s.OK() {
		return p
	}
	p.Source.Hidden = m.products.hidden
	for k, h := range p.Source.Hidden {
		p.Constraints, m.nonzeros = append(p.Constraints, h.Constraints(own+k)...), m.nonzeros+2*(len(h.Factors)+1)
	}
	m.s.ClaimRows(len(p.Constraints), m.nonzeros)
	m.terms.Reduce(p)
	for u := 0; m.s.OK() && u < p.Function.N(); u++ {
		p.Source.Names = append(p.Source.Names, opbName(u))
	}
	return p
}
