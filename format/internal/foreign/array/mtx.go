package array

import (
	"slices"
	"strings"

	"qpbf/core"
	"qpbf/format/internal/foreign"
	"qpbf/format/internal/scan"
)

const mtxBanner = "%%MatrixMarket"

// MarksMTX reports whether a line is Matrix Market's banner.
func MarksMTX(line string) bool {
	return strings.HasPrefix(strings.ToLower(strings.TrimLeft(line, `%"`)), "matrixmarket")
}

// An mtx is a matrix that is being read.
type mtx struct {
	s                       *scan.Scanner
	layout, field, symmetry string
	n                       int
	terms                   *scan.Terms
}

// ReadMTX reads a square Matrix Market matrix Q as x'Qx.
func ReadMTX(s *scan.Scanner) *core.Problem {
	m := mtx{s: s}
	s.Comment = func(line []byte) bool {
		if m.layout == "" && MarksMTX(string(line)) {
			m.readBanner(string(line))
		}
		return false
	}
	if s.Header("the matrix's size", scan.Numbers) && m.layout == "" {
		s.Fail("the banner %q is missing above", mtxBanner+" matrix ...")
	}
	m.n = s.Count("the number of rows")
	m.terms = s.NewTerms(m.n)
	if columns := s.Count("the number of columns"); columns != m.n {
		s.Fail("the matrix is not square: it has %d rows and %d columns", m.n, columns)
	}
	if m.layout == "array" {
		m.readArray()
	} else {
		m.readCoordinates()
	}
	p := buildMatrix(s, m.terms)
	if m.symmetry == "symmetric" {
		m.terms.WarnOfRepeats(p.Function)
	}
	return p
}

func (m *mtx) readBanner(line string) {
	words := strings.FieldsFunc(strings.ToLower(line), func(r rune) bool { return strings.ContainsRune(" \t,;\"", r) })
	if len(words) < 5 {
		m.s.Fail("the banner must give an object, a layout, a field and a symmetry")
		return
	}
	for k, allowed := range [][]string{
		{"matrix"}, {"coordinate", "array"}, {"real", "double", "integer", "unsigned-integer", "pattern"}, {"general", "symmetric", "skew-symmetric"},
	} {
		if !slices.Contains(allowed, words[k+1]) {
			m.s.Fail("cannot read %s, only %s", scan.Quote(words[k+1]), strings.Join(allowed, " or "))
		}
	}
	m.layout, m.field, m.symmetry = words[2], words[3], words[4]
}

func (m *mtx) add(u, v int, w float64) {
	switch {
	case m.symmetry == "general", m.symmetry == "symmetric" && m.s.Meaning == scan.Edges:
		m.terms.Product(u, v, w)
	case m.symmetry == "symmetric":
		m.terms.Product(u, v, foreign.Mirrored(u, v, w))
	default: // In a skew-symmetric matrix, each entry cancels its mirror image.
	}
}

func (m *mtx) readCoordinates() {
	s := m.s
	count := s.Count("the number of entries")
	s.End()
	s.Claim(m.n, count)
	if m.field != "pattern" {
		foreign.ReadTriples(s, m.n, count, m.add)
	} else {
		for k := 0; k < count && s.OK(); k++ {
			foreign.NextEntry(s, k, count)
			m.add(s.Index(1, m.n), s.Index(1, m.n), 1)
			s.End()
		}
	}
	foreign.ExpectEnd(s, count, "entries")
}

// readArray reads column by column, from the diagonal down unless the matrix is general.
func (m *mtx) readArray() {
	s, count := m.s, 0
	s.End()
	s.Flow = true
	for v := 0; v < m.n && s.OK(); v++ {
		first := map[string]int{"symmetric": v, "skew-symmetric": v + 1}[m.symmetry]
		for u := first; u < m.n && s.OK(); u++ {
			m.add(u, v, s.Float("an entry"))
			count++
		}
	}
	foreign.ExpectEnd(s, count, "entries")
}

// WriteMTX writes the lower triangle of a symmetric matrix.
func WriteMTX(out foreign.Output, p *core.Problem) error {
	f := p.Function.In(core.Product)
	out.WarnOfLosses(p, foreign.HoldsMinimum)
	out.WarnOfConstant(f.Constant())
	out.Word(mtxBanner + " matrix coordinate real symmetric").End()
	out.Int(f.N()).Int(f.N()).Int(foreign.CountLinears(f) + f.M()).End()
	for t := range foreign.Linears(f) {
		out.Triple(t, 1, 1)
	}
	for t := range foreign.Pairs(f) {
		out.Triple(foreign.Term{U: t.V, V: t.U, W: t.W}, 1, 0.5)
	}
	return nil
}
