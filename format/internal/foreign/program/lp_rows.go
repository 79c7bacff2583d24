package program

import (
	"bytes"
	"math"
	"strings"

	"qpbf/format/internal/scan"
)

// readRow reads a row with its name, and any condition.
func (l *lp) readRow() {
	k := l.addRow("")
	if l.kind == lpLabel {
		l.rows[k].name = l.s.Name(l.text)
		l.next()
	}
	start := len(l.entries)
	if l.readRelation(k); l.atArrow("-", ">") {
		l.takeCondition(k, start)
		l.readRelation(k)
	}
	l.endRow(k)
}

func (l *lp) atArrow(first, rest string) bool {
	return l.is(first) && bytes.HasPrefix(l.rest, []byte(rest))
}

// takeCondition makes "b = 1" of what has been read of a row, from its entry start on, and moves past the arrow.
func (l *lp) takeCondition(k, start int) {
	r, entries := &l.rows[k], l.entries[start:]
	if len(entries) != 1 || entries[0].U == none || entries[0].W != 1 || r.more != nil || r.lower.Head != r.upper.Head {
		l.s.Fail(`the condition of %s must be a binary variable and a value, as in "b = 1 -> x + y <= 2"`, l.describeRow(k))
		return
	}
	l.setCondition(k, int(entries[0].U), r.lower.Head)
	l.entries, r.lower, r.upper = l.entries[:start], scan.Long{Head: math.Inf(-1)}, scan.Long{Head: math.Inf(1)}
	l.rest = l.rest[1:]
	l.next()
}

// readRelation reads "sum <= side", "side <= sum", or the range "side <= sum <= side".
func (l *lp) readRelation(k int) {
	r, start, before := &l.rows[k], len(l.entries), l.nonzeros
	terms, last := l.readSum(k, 1)
	relation := l.relation()
	factor, _ := l.signs()
	// Without a variable on either side, the row ends with its line.
	sideEndsLine := l.kind == lpNumber && len(bytes.TrimSpace(l.rest)) == 0
	if terms != 1 || l.nonzeros > before || sideEndsLine {
		restrict(&r.lower, &r.upper, relation, l.boundValue().Times(factor))
		return
	}
	restrict(&r.lower, &r.upper, reversed(relation), last)
	l.entries = l.entries[:start]
	if l.readSum(k, factor); l.is("<>=") {
		if second := l.relation(); second != relation || second == '=' {
			l.s.Fail("%s must have <= twice or >= twice to be a range", l.describeRow(k))
		}
		restrict(&r.lower, &r.upper, relation, l.boundValue())
	}
}

// readSum reads a row's terms, and returns their count and the last weight. factor is the sign of the first, if that was taken already.
func (l *lp) readSum(row int, factor float64) (terms int, w scan.Long) {
	for ; l.inSection() && !l.is("<>=") && (terms == 0 || l.is("+-[")); terms, factor = terms+1, 1 {
		u, v := none, none
		signs, _ := l.signs()
		switch factor *= signs; {
		case l.is("["):
			l.readRowBracket(row, factor)
			continue
		case l.isInfinity():
			w = l.boundValue().Times(factor)
		default:
			u, v, w = l.readTerm(factor, &l.entries)
		}
		l.addRowTerm(row, u, v, w)
	}
	return terms, w
}

// readRowBracket takes the weights as they stand, as the solvers do.
func (l *lp) readRowBracket(row int, factor float64) {
	l.next()
	for first := true; l.s.OK() && !l.accept("]"); first = false {
		u, v, w := l.readTerm(factor*l.termSign(first), &l.entries)
		if l.addRowTerm(row, u, v, w); u == none {
			l.s.Fail("%s has a constant between [ and ]", l.describeRow(row))
		}
	}
	if l.is("/") {
		l.s.Fail(`%s divides its quadratic terms, as only the objective may: leave out "/ 2", and halve the weights if that is meant`, l.describeRow(row))
	}
}

// readSet reads "name: S1:: x:1 y:2". The weights only order the members, which means nothing in a set of this type.
func (l *lp) readSet() {
	var labels []string
	for ; l.kind == lpLabel && len(labels) < 2; l.next() {
		labels = append(labels, l.s.Name(l.text))
	}
	if len(labels) == 0 || !l.accept(":") {
		l.unexpected(`a set such as "name: S1:: x:1 y:2"`)
		return
	}
	k := l.addSet(strings.Join(labels[:len(labels)-1], ""), strings.ToUpper(labels[len(labels)-1]))
	for l.s.OK() && l.atMember() {
		l.kind = lpName
		l.addEntry(k, l.index(), 1)
		l.signs()
		l.number()
	}
}

// atMember tells the label of a member, which a weight follows, from that of the next set.
func (l *lp) atMember() bool {
	rest := bytes.TrimLeft(l.rest, " \t")
	return l.kind == lpLabel && len(rest) > 0 && strings.IndexByte("+-.0123456789", rest[0]) >= 0
}

// endRow refuses more on the row's line, which would otherwise be taken for the next row.
func (l *lp) endRow(k int) {
	switch l.betweenStatements(); {
	case l.atArrow("-", ">"), l.atArrow("<", "-"):
		l.s.Fail(`%s has an arrow that cannot be read: only one "->" can, after a binary variable and its value`, l.describeRow(k))
	case l.startsLine || !l.inSection() || l.kind == lpLabel:
	default:
		l.s.Fail("%s goes on with %s after its right-hand side, which must be one number", l.describeRow(k), scan.Quote(l.text))
	}
}

// foldRanges undoes how CPLEX, Gurobi and GLPK write a range: as an equation with
// a continuous variable of its own, called Rg... or ~r_..., whose bounds give the width.
func (l *lp) foldRanges() {
	uses := map[int32]int{}
	for u, c := range l.columns {
		if c.continuous() && c.lower <= c.upper && (strings.HasPrefix(c.name, "Rg") || strings.HasPrefix(c.name, "~r_")) {
			uses[int32(u)] = 0
		}
	}
	if len(uses) == 0 {
		return
	}
	for t := range l.termsBesideEntries {
		if t.W != 0 {
			delete(uses, t.U)
			delete(uses, t.V)
		}
	}
	for _, e := range l.entries {
		if count, candidate := uses[e.U]; candidate {
			uses[e.U] = count + 1
		}
	}
	for _, e := range l.entries {
		r := &l.rows[e.V]
		if uses[e.U] != 1 || r.lower.Head != r.upper.Head || math.IsInf(r.lower.Head, 0) || math.Abs(e.W) != 1 {
			continue
		}
		c := &l.columns[e.U]
		from, to := scan.Long{Head: min(-e.W*c.lower, -e.W*c.upper)}, scan.Long{Head: max(-e.W*c.lower, -e.W*c.upper)}
		if c.long.Rest != nil && math.Abs(c.long.Head) < infiniteBound {
			l.s.FailAt(c.line, "the width of the range %s has too many digits to be held: write a constraint for each side", scan.Quote(c.name))
		}
		l.setRange(int(e.V), r.lower, from, to)
		c.lower, c.upper = 0, 0
	}
}
