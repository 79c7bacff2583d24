package program

import (
	"math"
	"regexp"
	"strings"

	"qpbf/core"
	"qpbf/format/internal/foreign"
	"qpbf/format/internal/scan"
)

var lpSense = regexp.MustCompile(`^m(in|ax)(imi[sz]e|imum)?$`)

// An lp is a file that is being read. Terms wait until the end, since only the
// last sections tell which names are variables and which are constants.
type lp struct {
	s *scan.Scanner
	lpLexer
	lpExponents
	program
	numbers map[string]int32
	// declared marks the columns that a section of bounds or kinds names.
	declared []bool
	// listings wait for the end too, and listed marks the columns among them.
	listings []listing
	listed   map[int32]bool
	// indentsLists is set if a variable in them starts a line, but not in its first column.
	indentsLists bool
	// guess is the last word that was taken for a section where a variable could stand, and guesses are those whose section was empty.
	guess        lpPlace
	guessedToken int
	guesses      []lpPlace
}

// ReadLP reads a CPLEX or Gurobi LP file. Variables are numbered as they first appear. Bounds
// that fix a binary one become evidence.
func ReadLP(s *scan.Scanner) *core.Problem {
	l := lp{
		s: s, lpLexer: lpLexer{s: s}, lpExponents: lpExponents{swallowed: map[string]lpPlace{}},
		program: program{s: s}, numbers: map[string]int32{}, listed: map[int32]bool{},
	}
	if l.skipTitle(); l.part != lpRows {
		l.readObjective()
	}
	for s.OK() && (l.kind != lpSection || l.part != lpLast) {
		l.readSection()
	}
	if l.next(); l.kind != lpEnd {
		s.Fail("the input goes on after End")
	}
	l.checkGuesses()
	l.settleKinds()
	l.settleExponents()
	l.foldRanges()
	return l.build()
}

func (l *lp) readSection() {
	if l.kind != lpSection {
		l.unexpected("End")
		return
	}
	part, section := l.part, string(l.text)
	if part == lpBinaries || part == lpIntegers {
		l.readList()
		return
	}
	l.next()
	for l.betweenStatements(); l.inSection(); l.betweenStatements() {
		switch part {
		case lpBounds:
			l.readBound()
		case lpRows:
			l.readRow()
		case lpSets:
			l.readSet()
		case lpSemis:
			l.s.Fail("the variable %s is semi-continuous, which cannot be read: state that with a binary variable", scan.Quote(l.text))
		default:
			l.s.Fail("the section %q cannot be read, at %s: only one objective, constraints and SOS can", section, scan.Quote(l.text))
		}
	}
}

// index takes a name and returns its number, or none after an error.
func (l *lp) index() int {
	if l.kind != lpName {
		l.unexpected("a variable")
		return none
	}
	u, known := l.numbers[string(l.text)]
	if !known {
		u = l.addColumn(l.s.Name(l.text))
		l.numbers[string(l.text)], l.declared = u, append(l.declared, false)
	}
	l.next()
	return int(u)
}

func (l *lp) variable() *column {
	if u := l.index(); u >= 0 {
		l.declared[u] = true
		return &l.columns[u]
	}
	return &column{}
}

// signs takes any run of + and -, and reports whether there was one.
func (l *lp) signs() (product float64, found bool) {
	for product = 1; l.is("+-"); l.next() {
		product, found = product*foreign.Sign(l.is("-")), true
	}
	return product, found
}

func (l *lp) number() scan.Long {
	if l.kind != lpNumber {
		l.unexpected("a number")
	}
	value := l.s.ParseLong("the number", l.text)
	l.next()
	return value
}

func (l *lp) readObjective() {
	l.maximize = l.part == lpMaximize
	if l.next(); l.kind == lpLabel {
		l.next()
	}
	l.beforeName()
	for first := true; l.inSection(); first = false {
		if factor := l.termSign(first); l.accept("[") {
			l.readBracket(factor)
		} else {
			l.readObjectiveTerm(factor)
		}
		l.afterTerm()
	}
}

func (l *lp) termSign(first bool) float64 {
	factor, found := l.signs()
	if !found && !first && !l.is("[") {
		l.unexpected("+ or -")
	}
	return factor
}

func (l *lp) readBracket(factor float64) {
	start := len(l.objective)
	for first := true; l.s.OK() && !l.accept("]"); first = false {
		l.readObjectiveTerm(factor * l.termSign(first))
	}
	if !l.accept("/") || l.number().Head != 2 {
		l.s.Fail(`quadratic terms of the objective must end in "] / 2"`)
	}
	for k := start; k < len(l.objective); k++ {
		l.objective[k].W /= 2
	}
}

func (l *lp) readObjectiveTerm(sign float64) { l.addLongObjective(l.readTerm(sign, &l.objective)) }

// readTerm reads a term that will be the next of the list.
func (l *lp) readTerm(sign float64, list *foreign.EntryList) (u, v int, w scan.Long) {
	u, v, w = none, none, scan.Long{Head: sign}
	bare := l.kind != lpNumber
	if !bare {
		l.noteExponent(list)
		w = l.number().Times(sign)
		if bare = l.accept("*"); !bare {
			l.beforeName()
		}
	}
	if bare || l.kind == lpName {
		u = l.index()
		if l.accept("*") {
			v = l.index()
		} else if l.accept("^") {
			if v = u; l.number().Head != 2 {
				l.s.Fail("only squares can be read")
			}
		}
	}
	return u, v, w
}

// readBound reads "l <= x <= u", either half of it, "x = v" or "x free".
func (l *lp) readBound() {
	var before byte
	var first scan.Long
	if l.kind != lpName || l.isInfinity() {
		first, before = l.boundValue(), l.relation()
	}
	v := l.variable()
	v.restrict(reversed(before), first)
	if l.kind == lpName && strings.EqualFold(string(l.text), "free") {
		v.lower, v.upper = math.Inf(-1), math.Inf(1)
		l.next()
	} else if l.is("<>=") || before == 0 {
		v.restrict(l.relation(), l.boundValue())
	}
}

func (l *lp) isInfinity() bool {
	return l.kind == lpName && (strings.EqualFold(string(l.text), "inf") || strings.EqualFold(string(l.text), "infinity"))
}

func (l *lp) boundValue() scan.Long {
	factor, _ := l.signs()
	if l.isInfinity() {
		l.next()
		return scan.Long{Head: factor * math.Inf(1)}
	}
	// A bound has no coefficients, so here a d can only start an exponent.
	if length := fortranExponentLength(l.rest); l.kind == lpNumber {
		l.text, l.rest = l.text[:len(l.text)+length], l.rest[length:]
	}
	return l.number().Times(factor)
}

func (l *lp) relation() byte {
	if !l.is("<>=") {
		l.unexpected("<=, >= or =")
		return 0
	}
	relation := l.text[0]
	l.next()
	return relation
}

// reversed is the relation with its two sides exchanged.
func reversed(relation byte) byte {
	switch relation {
	case '<':
		return '>'
	case '>':
		return '<'
	}
	return relation
}
