package program

import (
	"bytes"
	"cmp"
	"regexp"
	"slices"
	"strings"

	"qpbf/core"
	"qpbf/format/internal/foreign"
	"qpbf/format/internal/scan"
)

var (
	opbHeader = regexp.MustCompile(`(?i)^\*\s*#variable=\s*(\d+)\s+#constraint=\s*(\d+)`)
	// opbContent matches what no title has.
	opbContent = regexp.MustCompile(`(?i)^[-+\d]|[;=]|\bx\d|^\s*(min|max|soft)\s*:`)
)

// MarksOPB reports whether the comments that start the input hold OPB's header.
// The statements alone could also be lp_solve's, whose variables are continuous.
func MarksOPB(s *scan.Scanner) (found bool) {
	s.Preview(func() {
		for line, ok := s.RawLine(); ok; line, ok = s.RawLine() {
			line = bytes.TrimSpace(scan.Plain(nil, line))
			if found = opbHeader.Match(line); found || len(line) > 0 && line[0] != '*' {
				return
			}
		}
	})
	return found
}

// BeginsOPB reports whether words may open the objective of an OPB file.
func BeginsOPB(words []string) bool { return strings.HasPrefix(words[0], "min:") }

// An opb is a file that is being read.
type opb struct {
	program
	buffer, rest []byte
	// token is empty at the end of the input, and valid until the next one.
	token    []byte
	begun    bool
	literals []core.Assignment
	// counted is set by a header, which states n and statedRows.
	counted    bool
	statedRows int
}

// ReadOPB reads the format of the pseudo-Boolean competitions, with products of
// any length. The variables are x1, x2 and so on, in that order.
func ReadOPB(s *scan.Scanner) *core.Problem {
	o := opb{program: program{s: s}}
	o.allBinary(0)
	if o.next(); !o.begun && !o.counted {
		s.Fail("the input ends before an objective or a constraint")
	}
	if o.maximize = o.is("max"); o.maximize || o.is("min") {
		o.readObjective()
	}
	for len(o.token) > 0 {
		o.readRow()
	}
	if o.counted && len(o.rows) != o.statedRows {
		s.Fail("the header counts %d constraints, but there are %d", o.statedRows, len(o.rows))
	}
	return o.buildNumbered()
}

// signedNumber takes signs and a number. Before a literal the number may be left out.
func (o *opb) signedNumber() float64 {
	value := 1.0
	for ; o.is("+") || o.is("-"); o.next() {
		value *= foreign.Sign(o.is("-"))
	}
	if o.atNumber() {
		value *= o.s.ParseFloat("the number", o.token)
		o.next()
	} else if !o.atLiteral() {
		o.unexpected("a number")
	}
	return value
}

func (o *opb) literal() core.Assignment {
	l := core.Assignment{Value: 1}
	if o.accept("~") {
		l.Value = 0
	}
	if len(o.token) < 2 || o.token[0]|' ' != 'x' || o.token[1] == '0' || len(bytes.TrimLeft(o.token[1:], "0123456789")) > 0 {
		o.unexpected("a variable such as x1, numbered from 1")
		return l
	}
	number := o.s.ParseCount("the variable's number", o.token[1:])
	if o.counted && number > o.n {
		o.s.Fail("the variable x%d is out of range: the header counts %d", number, o.n)
	}
	o.grow(number)
	o.next()
	l.Variable = number - 1
	return l
}

// readTerm returns a weight and the distinct literals that it multiplies. They last until the next call.
func (o *opb) readTerm() (float64, []core.Assignment) {
	w := o.signedNumber()
	for o.literals = o.literals[:0]; o.accept("*") || o.atLiteral(); {
		o.literals = append(o.literals, o.literal())
	}
	slices.SortFunc(o.literals, func(a, b core.Assignment) int { return cmp.Or(a.Variable-b.Variable, cmp.Compare(a.Value, b.Value)) })
	return w, slices.Compact(o.literals)
}

func (o *opb) readObjective() {
	o.next()
	o.expect(":")
	for o.atTerm() {
		w, literals := o.readTerm()
		if o.checkSize(w); len(literals) > 2 {
			o.terms.Monomial(foreign.Sign(o.maximize)*w, literals)
		} else {
			o.addProductOfLiterals(w, literals)
		}
	}
	o.expect(";")
}

func (o *opb) addProductOfLiterals(w float64, literals []core.Assignment) {
	u, a, b := none, 1.0, 0.0
	v, c, d := none, 1.0, 0.0
	if len(literals) > 0 {
		u = literals[0].Variable
		a, b = affine(literals[0])
	}
	if len(literals) > 1 {
		v = literals[1].Variable
		c, d = affine(literals[1])
	}
	// w·(a + b·x[u])·(c + d·x[v])
	for _, t := range [...]foreign.Term{{U: none, V: none, W: a * c}, {U: u, V: none, W: b * c}, {U: v, V: none, W: a * d}, {U: u, V: v, W: b * d}} {
		if t.W != 0 {
			o.addObjective(t.U, t.V, float64(w*t.W))
		}
	}
}

func (o *opb) readRow() {
	if o.is("soft") || o.token[0] == '[' {
		o.s.Fail("soft constraints (WBO) cannot be read")
	}
	k := o.addRow("")
	for o.atTerm() {
		switch w, literals := o.readTerm(); len(literals) {
		case 0:
			o.addEntry(k, none, w)
		case 1:
			o.addLiteral(k, literals[0], w)
		default:
			o.addProductEntry(k, literals, w)
		}
	}
	if !o.is(">=") && !o.is("<=") && !o.is("=") {
		o.unexpected("a term such as +2 x1, or >=, <= or =")
		return
	}
	relation := o.token[0]
	o.next()
	restrict(&o.rows[k].lower, &o.rows[k].upper, relation, o.signedNumber())
	o.expect(";")
}
