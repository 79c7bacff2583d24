package program

import (
	"bytes"
	"math"
	"regexp"
	"strings"

	"qpbf/core"
	"qpbf/format/internal/foreign"
	"qpbf/format/internal/scan"
)

var (
	opbHeader = regexp.MustCompile(`(?i)^\*\s*#variable=\s*(\d+)\s+#constraint=\s*(\d+)`)
	// opbStatistic matches the comments in which SCIP keeps what it took out of the objective.
	opbStatistic = regexp.MustCompile(`(?i)^\*\s*Obj\.\s*(scale|offset)\s*:\s*(\S+)`)
	// opbContent matches what no title has.
	opbContent = regexp.MustCompile(`(?i)^[-+~\d]|[;=<>]|\bx\d|^(m(in|ax)(imi[sz]e|imum)?|soft)\s*(:|$)`)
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
	token []byte
	// startsLine is set if the token is the first of its line.
	startsLine bool
	// line is that of the token, and lastLine that of the one before.
	line, lastLine int
	begun          bool
	literals       []core.Assignment
	// goal is the objective, and sum the terms of the current row. Until the end shows
	// whether there is an x0, variables go by their numbers in the file.
	goal, sum monomials
	hasZero   bool
	highest   int
	// counted is set by a header, which states statedVariables and statedRows.
	counted                     bool
	statedVariables, statedRows int
	// The source's objective is scale·(goal + offset).
	scale, offset statistic
	// statements counts those that have ended, and closed is set if the last one had its semicolon.
	statements int
	closed     bool
}

type statistic struct {
	value  float64
	stated bool
}

// ReadOPB reads the format of the pseudo-Boolean competitions, with products of any
// length. The variables are x1, x2 and so on, in that order, after x0 if there is one.
func ReadOPB(s *scan.Scanner) *core.Problem {
	o := opb{program: program{s: s}, scale: statistic{value: 1}}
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
	first := o.numberFromZero()
	o.addGoal()
	p := o.buildNumbered(first)
	// SCIP states a maximum by a negative scale.
	p.Source.Maximize = o.maximize != (o.scale.value < 0)
	if size := math.Abs(o.scale.value); size != 1 {
		p.Source.Scale = size
	}
	return p
}

// numberFromZero turns the file's numbers into indices, and returns the number of the first variable.
func (o *opb) numberFromZero() (first int) {
	if o.hasZero {
		o.allBinary(max(o.statedVariables, o.highest+1))
		return 0
	}
	o.allBinary(max(o.statedVariables, o.highest))
	o.goal.renumber(-1)
	o.products.list.renumber(-1)
	for k := range o.entries {
		if e := &o.entries[k]; e.U != none {
			e.U--
		}
	}
	return 1
}

func (o *opb) addGoal() {
	o.addObjective(none, none, o.offset.value)
	for w, literals := range o.goal.all() {
		// A large weight stays on its literals, where it is plain that it can be avoided.
		if len(literals) > 2 || math.Abs(w) >= scan.LeastLarge {
			o.terms.Monomial(foreign.Sign(o.maximize)*w, literals)
		} else {
			o.addProductOfLiterals(w, literals)
		}
	}
	o.goal = monomials{} // Building needs the room.
}

func (o *opb) signs() float64 {
	product := 1.0
	for ; o.is("+") || o.is("-"); o.next() {
		product *= foreign.Sign(o.is("-"))
	}
	return product
}

func (o *opb) number() scan.Long {
	if !o.atNumber() {
		o.unexpected("a number")
		return scan.Long{}
	}
	value := o.s.ParseLong("the number", o.token)
	o.next()
	return value
}

func (o *opb) literal() core.Assignment {
	l := core.Assignment{Value: 1}
	if o.accept("~") {
		l.Value = 0
	}
	if len(o.token) < 2 || o.token[0]|' ' != 'x' || o.token[1] == '0' && len(o.token) > 2 || len(bytes.TrimLeft(o.token[1:], "0123456789")) > 0 {
		o.unexpected("a variable such as x1")
		return l
	}
	l.Variable = o.s.ParseCount("the variable's number", o.token[1:])
	o.hasZero, o.highest = o.hasZero || l.Variable == 0, max(o.highest, l.Variable)
	switch {
	case o.counted && o.highest > o.statedVariables:
		o.s.Fail("the variable x%d is out of range: the header counts %d", o.highest, o.statedVariables)
	case o.counted && o.hasZero && o.highest == o.statedVariables:
		o.s.Fail("the variables x0 to x%d are more than the %d that the header counts", o.highest, o.statedVariables)
	}
	o.s.Claim(o.highest, 0)
	o.next()
	return l
}

// readTerm returns a weight, which may be left out, and the distinct literals that it multiplies. They last until the next call.
func (o *opb) readTerm() (scan.Long, []core.Assignment) {
	w := scan.Long{Head: o.signs()}
	if !o.atLiteral() {
		w = o.number().Times(w.Head)
	}
	for o.literals = o.literals[:0]; o.accept("*") || o.atLiteral(); {
		o.literals = append(o.literals, o.literal())
	}
	return w, distinct(o.literals)
}

// readObjective also reads the first row if no semicolon parts the two, since only its relation shows that.
func (o *opb) readObjective() {
	line := o.s.Line()
	o.next()
	o.expect(":")
	// below is the first term that starts a line, and belowLine is that line.
	below, belowLine, lastLine, pairs := 0, 0, line, 0
	for o.atTerm() {
		if o.startsLine && belowLine == 0 && lastLine == line {
			below, belowLine = len(o.goal.weights), o.s.Line()
		}
		w, literals := o.readTerm()
		o.goal.addLong(w, literals)
		pairs, lastLine = pairs+min(1, len(literals)/2), o.lastLine
		o.s.Claim(0, pairs)
	}
	if !o.atRelation() {
		o.endStatement()
		return
	}
	if belowLine != o.s.Line() {
		o.s.Fail(`the objective has no ";", so the terms above %s may belong to it or to a constraint`, scan.Quote(o.token))
	}
	for k := below; k < len(o.goal.weights); k++ {
		o.sum.add(o.goal.at(k))
	}
	o.goal.truncate(below)
	o.statements++
	o.finishRow(o.addRow(""))
}

// endStatement lets a line's end stand for the semicolon, but not where the input seems cut short.
func (o *opb) endStatement() {
	switch closed := o.accept(";"); {
	case !closed && (len(o.token) > 0 && !o.startsLine || len(o.token) == 0 && o.closed):
		o.unexpected(`";"`)
	case !closed && len(o.token) == 0 && o.statements == 0:
		o.s.Warn(`line %d: the only statement has no ";": it was read as complete, although the input may be cut short`, o.lastLine)
	default:
		o.statements, o.closed = o.statements+1, closed
	}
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
