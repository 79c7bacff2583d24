package program

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"qpbf/core"
	"qpbf/format/internal/emit"
	"qpbf/format/internal/foreign"
	"qpbf/format/internal/scan"
)

var (
	// qplibType has a letter each for the objective, the variables and the constraints.
	qplibType  = regexp.MustCompile(`^[ldcq][cbmig][nbldcq]$`)
	qplibSense = regexp.MustCompile(`^m(in|ax)imi[sz]e$`)
)

// MarksQPLIB reports whether two lines are a QPLIB file's type and sense.
func MarksQPLIB(previous, words []string) bool {
	return len(previous) > 0 && qplibType.MatchString(previous[0]) && qplibSense.MatchString(words[0])
}

// A qplib is a file that is being read. Its objective is x'Qx/2 + b'x + c,
// with each entry of Q as it is listed and not mirrored.
type qplib struct {
	program
	// kind is the type, in lower case.
	kind     string
	rowCount int
	// pairs has the quadratic terms of each row that has some.
	pairs map[int]*rowExtras
}

// The numbers for the types of variable.
const (
	qplibInteger = 1
	qplibBinary  = 2
)

// ReadQPLIB reads a QPLIB problem. Nothing is allocated for its counts until the file has ended well.
func ReadQPLIB(s *scan.Scanner) *core.Problem {
	name, kind, maximize := readQPLIBHead(s)
	if !s.OK() {
		return &core.Problem{}
	}
	q := qplib{program: program{s: s, maximize: maximize}, kind: kind, pairs: map[int]*rowExtras{}}
	q.readCounts()
	linear := q.readObjective()
	q.readEntries()
	sides, bounds, types := q.readLimits()
	q.skipStart()
	names, rowNames := q.readNames()
	for k := 0; k < q.rowCount && s.OK(); k++ {
		lower, upper := sides.at(k)
		q.rows = append(q.rows, row{name: rowNames[k], lower: scan.Long{Head: lower}, upper: scan.Long{Head: upper}, more: q.pairs[k]})
	}
	for u := 0; u < q.n && s.OK(); u++ {
		if q.addObjective(u, none, linear.at(u)); !q.binary() {
			c := column{name: cmp.Or(names[u], emit.DefaultName(u)), integer: types.at(u) == qplibInteger, binary: types.at(u) == qplibBinary}
			if c.lower, c.upper = 0, 1; q.kind[1] != 'b' {
				c.lower, c.upper = bounds.at(u)
			}
			q.columns = append(q.columns, c)
		}
	}
	p := q.build()
	if p.Name = name; !s.OK() {
		return p
	}
	q.warnOfRepeats(p)
	for u := 0; u < q.n && q.binary() && len(names) > 0; u++ {
		p.Source.Names = append(p.Source.Names, cmp.Or(names[u], emit.DefaultName(u)))
	}
	return p
}

// binary reports whether the variables are all binary and the rows linear, so that no columns are needed.
func (q *qplib) binary() bool { return q.kind[1] == 'b' && (!q.hasRows() || q.kind[2] == 'l') }

func (q *qplib) hasRows() bool { return q.kind[2] != 'n' && q.kind[2] != 'b' }

func (q *qplib) readCounts() {
	q.n = q.count("the number of variables")
	if q.s.Claim(q.n, 0); q.binary() {
		q.allBinary(q.n)
	}
	if q.hasRows() {
		q.rowCount = q.count("the number of constraints")
		q.s.ClaimRows(q.rowCount, 0)
	}
}

func (q *qplib) readObjective() (linear qplibVector) {
	if q.kind[0] != 'l' {
		count := q.count("the number of quadratic terms")
		q.s.Claim(q.n, count)
		foreign.ReadTriples(q.s, q.n, count, func(u, v int, w float64) { q.addObjective(u, v, w/2) })
	}
	linear = q.vector("linear coefficients", q.variable, (*scan.Scanner).ParseFloat)
	q.addObjective(none, none, q.s.ParseFloat("the constant", q.value("the constant")))
	return linear
}

func (q *qplib) readEntries() {
	if !q.hasRows() {
		return
	}
	if q.kind[2] != 'l' {
		q.each("quadratic terms in constraints", q.row, func(k int) {
			if q.pairs[k] == nil {
				q.pairs[k] = &rowExtras{}
			}
			q.pairs[k].pairs.Add(q.variable(), q.variable(), q.s.Float("the weight")/2)
			q.nonzeros++
			q.s.ClaimRows(q.rowCount, q.nonzeros)
		})
	}
	count := q.count("the number of linear terms in constraints")
	q.s.ClaimRows(q.rowCount, count)
	q.lines(count, q.row, func(k int) { q.addEntry(k, q.variable(), q.s.Float("the weight")) })
}

func (q *qplib) readLimits() (sides, bounds qplibLimits, types qplibVector) {
	word := slices.Clone(q.value("the value for infinity"))
	read := func(lower, upper string, index func() int) qplibLimits {
		infinity := parseLimit(q.s, "the value for infinity", word)
		if !(infinity > 0) {
			q.s.Fail("the value for infinity, %v, is not positive; a count above may be wrong", infinity)
		}
		return qplibLimits{q.vector(lower, index, parseLimit), q.vector(upper, index, parseLimit), infinity}
	}
	if q.hasRows() {
		sides = read("left-hand sides", "right-hand sides", q.row)
	}
	if q.kind[1] != 'b' {
		bounds = read("lower bounds", "upper bounds", q.variable)
	}
	switch q.kind[1] {
	case 'b':
		types.usual = qplibBinary
	case 'i':
		types.usual = qplibInteger
	case 'm', 'g':
		types = q.vector("variable types", q.variable, (*scan.Scanner).ParseFloat)
	}
	return sides, bounds, types
}

// skipStart passes over the starting point.
func (q *qplib) skipStart() {
	skip := func(what string, index func() int) {
		q.value("the default of the " + what)
		q.exceptions(what, index, parseLimit)
	}
	if skip("primal values", q.variable); q.hasRows() {
		skip("dual values of constraints", q.row)
	}
	skip("dual values", q.variable)
}

func (q *qplib) readNames() (variables, rows map[int]string) {
	read := func(what string, index func() int) map[int]string {
		names := map[int]string{}
		q.each(what, index, func(k int) { names[k] = emit.Unescape(q.s.Name([]byte(q.s.Rest()))) })
		return names
	}
	if variables = read("variable names", q.variable); q.s.Next() {
		q.s.Again()
		if rows = read("constraint names", q.row); q.s.Next() {
			q.s.Fail("the input goes on after the last section")
		}
	}
	return variables, rows
}

func readQPLIBHead(s *scan.Scanner) (name, kind string, maximize bool) {
	var previous []string
	var last string
	for k := 0; k < scan.MostTitleLines && s.Next(); k++ {
		words := s.Peek()
		if !MarksQPLIB(previous, words) {
			previous, name, last = words, last, s.Name(s.Word("the name"))
			continue
		}
		return emit.Unescape(name), previous[0], strings.HasPrefix(words[0], "max")
	}
	s.Fail("expected a name, a type such as QBN, and minimize or maximize, a line each")
	return "", "", false
}
