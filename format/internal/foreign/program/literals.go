package program

import (
	"fmt"
	"strconv"

	"qpbf/core"
	"qpbf/format/internal/foreign"
)

// products are the distinct products of literals that stand in a program's rows.
type products struct {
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
		p.number[key] = m.terms.Model().RowProducts.Add(literals)
	}
	p.uses.Add(p.number[key], row, w)
	m.s.ClaimRows(len(m.rows), m.nonzeros+len(p.uses))
}

// buildNumbered is build for binary variables that are called x1, x2 and so on, with any products.
func (m *program) buildNumbered() *core.Problem {
	m.s.Claim(m.n+len(m.products.number), 0)
	for _, use := range m.products.uses {
		m.addEntry(int(use.V), m.n+int(use.U), use.W)
	}
	var names []string
	for u := 0; m.s.OK() && u < m.n; u++ {
		names = append(names, opbName(u))
	}
	return m.buildNamed(names)
}
