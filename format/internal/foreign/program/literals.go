package program

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strconv"

	"qpbf/core"
	"qpbf/format/internal/foreign"
	"qpbf/format/internal/scan"
	"qpbf/internal/stated"
)

// monomials are weighted products of literals, which lie end to end.
type monomials struct {
	weights  []float64
	ends     []int
	literals []core.Assignment
	// variableTerms counts those that are no constants.
	variableTerms int
}

func (m *monomials) add(w float64, literals []core.Assignment) {
	m.weights, m.literals = append(m.weights, w), append(m.literals, literals...)
	m.ends, m.variableTerms = append(m.ends, len(m.literals)), m.variableTerms+min(1, len(literals))
}

func (m *monomials) addLong(w scan.Long, literals []core.Assignment) {
	for piece := range w.Pieces {
		m.add(piece, literals)
	}
}

func (m *monomials) start(k int) int {
	if k == 0 {
		return 0
	}
	return m.ends[k-1]
}

func (m *monomials) at(k int) (float64, []core.Assignment) {
	return m.weights[k], m.literals[m.start(k):m.ends[k]]
}

func (m *monomials) all() iter.Seq2[float64, []core.Assignment] {
	return func(yield func(float64, []core.Assignment) bool) {
		for k := range m.weights {
			if !yield(m.at(k)) {
				return
			}
		}
	}
}

// truncate keeps the first count.
func (m *monomials) truncate(count int) {
	for k := count; k < len(m.ends); k++ {
		m.variableTerms -= min(1, m.ends[k]-m.start(k))
	}
	m.weights, m.ends, m.literals = m.weights[:count], m.ends[:count], m.literals[:m.start(count)]
}

func (m *monomials) renumber(by int) {
	for k := range m.literals {
		m.literals[k].Variable += by
	}
}

// distinct sorts literals and drops repeats, in place.
func distinct(literals []core.Assignment) []core.Assignment {
	slices.SortFunc(literals, func(a, b core.Assignment) int { return cmp.Or(a.Variable-b.Variable, cmp.Compare(a.Value, b.Value)) })
	return slices.Compact(literals)
}

// products are the distinct products of literals that stand in a program's rows.
type products struct {
	number map[string]int
	list   monomials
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
		p.number[key] = len(p.number)
		p.list.add(1, literals)
	}
	p.uses.Add(p.number[key], row, w)
	m.s.ClaimRows(len(m.rows), m.nonzeros+len(p.uses))
}

// buildNumbered is build for binary variables that are called x and a number from first on, with any products.
func (m *program) buildNumbered(first int) *core.Problem {
	if m.s.Claim(m.n+len(m.products.number), 0); !m.s.OK() {
		return &core.Problem{}
	}
	for _, literals := range m.products.list.all() {
		m.terms.Model().RowProducts.Add(literals)
	}
	for _, use := range m.products.uses {
		m.addEntry(int(use.V), m.n+int(use.U), use.W)
	}
	if !m.s.OK() {
		return &core.Problem{}
	}
	return m.buildNamed(stated.Numbered(first, m.n))
}
