package program

import (
	"math"
	"strconv"

	"qpbf/core"
	"qpbf/format/internal/foreign"
	"qpbf/format/internal/scan"
	"qpbf/internal/stated"
)

const (
	// none stands for a variable that a term lacks.
	none = stated.None
	// Solvers write numbers this large for an absent bound or side.
	infiniteBound, infiniteSide = 1e20, 1e30
)

// A program collects an integer program with a quadratic objective and linear
// rows, as lp, mps, opb and qplib state one, and turns it into a problem.
type program struct {
	s        *scan.Scanner
	maximize bool
	n        int
	// columns is nil if the format says from the start that all variables are
	// binary. The objective then goes straight to terms, and otherwise waits.
	columns   []column
	terms     *scan.Terms
	objective foreign.EntryList
	// bothTriangles is set if the objective lists each pair twice.
	bothTriangles bool

	rows []row
	// entries have a column, or none, as u and a row as v.
	entries  foreign.EntryList
	nonzeros int
	products products
	large    foreign.LargeWeights
}

type row struct {
	name         string
	line         int
	lower, upper float64
}

// allBinary says, before any term, that there are at least n variables and all are binary.
func (m *program) allBinary(n int) {
	m.n, m.terms = n, m.s.NewTerms(n)
}

func (m *program) addColumn(name string) int32 {
	m.columns = append(m.columns, column{name: name, line: m.s.Line(), upper: math.Inf(1)})
	m.n = len(m.columns)
	m.s.Claim(m.n, 0)
	return int32(m.n - 1)
}

// addRow starts a row without sides.
func (m *program) addRow(name string) int {
	m.rows = append(m.rows, row{name, m.s.Line(), math.Inf(-1), math.Inf(1)})
	m.s.ClaimRows(len(m.rows), m.nonzeros)
	return len(m.rows) - 1
}

// addEntry adds w times the variable u, or w alone if u is none, to a row.
func (m *program) addEntry(row, u int, w float64) {
	if m.entries.Add(u, row, w); u != none {
		m.nonzeros++
		m.s.ClaimRows(len(m.rows), m.nonzeros)
	}
}

// addObjective adds w times two variables, of which v or both may be none.
func (m *program) addObjective(u, v int, w float64) {
	switch {
	case !m.s.OK():
	case m.terms == nil:
		m.objective.Add(u, v, w)
		listed := len(m.objective) - 1 - m.n
		if m.bothTriangles {
			listed /= 2
		}
		m.s.Claim(m.n, listed)
	case u == none:
		m.terms.Constant(foreign.Sign(m.maximize) * w)
	case v == none:
		m.terms.Unary(u, 0, foreign.Sign(m.maximize)*w)
	default:
		m.terms.Product(u, v, foreign.Sign(m.maximize)*w)
	}
}

// restrict sets the sides that a relation, one of < > =, to the value gives.
func restrict(lower, upper *float64, relation byte, value float64) {
	if relation == '>' || relation == '=' {
		*lower = value
	}
	if relation == '<' || relation == '=' {
		*upper = value
	}
}

// describeRow names a row for a message.
func (m *program) describeRow(k int) string {
	if name := m.rows[k].name; name != "" {
		return "the constraint " + scan.Quote(name)
	}
	return "the constraint number " + strconv.Itoa(k+1)
}

func (m *program) refuseQuadratic(row int) {
	m.s.Fail("%s is quadratic, and only linear constraints can be read", m.describeRow(row))
}

// build returns the problem, which means nothing if the scanner has failed.
func (m *program) build() *core.Problem { return m.buildNamed(nil) }

// buildNamed also takes the names of variables that were binary from the start.
func (m *program) buildNamed(names []string) *core.Problem {
	if !m.s.OK() {
		return &core.Problem{}
	}
	p := &core.Problem{Source: core.Source{Maximize: m.maximize, Names: names}, Constraints: m.gatherRows()}
	if m.terms == nil {
		if model := m.takeColumns(p); model != nil || !m.s.OK() {
			m.s.Attach(model, p)
			return p
		}
	}
	p.Function = m.terms.Build().Function
	if m.terms.Attach(p); !m.s.OK() {
		return p
	}
	if err := p.Validate(); err != nil {
		m.s.FailAt(0, "%w", err)
	}
	return p
}

// gatherRows sorts the entries into constraints on the columns, and moves constants to the sides.
func (m *program) gatherRows() []core.Constraint {
	if len(m.rows) == 0 {
		return nil
	}
	lengths, shifts := make([]int, len(m.rows)), make([]stated.Shift, len(m.rows))
	for _, e := range m.entries {
		if m.checkSize(e.W); e.U == none {
			shifts[e.V].Add(e.W)
		} else if e.W != 0 {
			lengths[e.V]++
		}
	}
	rows, free := make([]core.Constraint, len(m.rows)), make([]core.Term, m.nonzeros)
	for k, r := range m.rows {
		lower, upper := withInfinities(r.lower, r.upper, infiniteSide)
		rows[k] = core.Constraint{Name: r.name, Lower: shifts[k].From(lower), Upper: shifts[k].From(upper)}
		if !(rows[k].Lower < math.Inf(1) && rows[k].Upper > math.Inf(-1)) {
			m.s.FailAt(r.line, "%s asks for an infinite sum", m.describeRow(k))
		}
		if length := lengths[k]; length > 0 {
			rows[k].Terms, free = free[:0:length], free[length:]
		}
	}
	for _, e := range m.entries {
		if e.U != none && e.W != 0 {
			rows[e.V].Terms = append(rows[e.V].Terms, core.Term{Variable: int(e.U), Weight: e.W})
		}
	}
	m.entries = nil // Building needs the room.
	return rows
}

func withInfinities(lower, upper, infinity float64) (_, _ float64) {
	if lower <= -infinity {
		lower = math.Inf(-1)
	}
	if upper >= infinity {
		upper = math.Inf(1)
	}
	return lower, upper
}

// parseExtended is for a side or a bound, which may be infinite or too large for a float64.
func parseExtended(s *scan.Scanner, what string, word []byte) float64 {
	if value, _ := strconv.ParseFloat(string(word), 64); math.IsInf(value, 0) {
		return value
	}
	return s.ParseFloat(what, word)
}

func (m *program) checkSize(w float64) { m.large.Check(m.s, w) }
