package program

import (
	"bytes"
	"math"
	"strings"

	"qpbf/format/internal/scan"
)

// readRow reads "name: sum <= side", "side <= sum", or the range "side <= sum <= side".
func (l *lp) readRow() {
	k := l.addRow("")
	if l.kind == lpLabel {
		l.rows[k].name = l.s.Name(l.text)
		l.next()
	}
	r, start, before := &l.rows[k], len(l.entries), l.nonzeros
	terms, last := l.readSum(k, 1)
	relation := l.relation()
	factor, _ := l.signs()
	// Without a variable on either side, the row ends with its line.
	sideEndsLine := l.kind == lpNumber && len(bytes.TrimSpace(l.rest)) == 0
	if terms != 1 || l.nonzeros > before || sideEndsLine {
		restrict(&r.lower, &r.upper, relation, l.boundValue().Times(factor))
		l.endRow(k)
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
	l.endRow(k)
}

// readSum reads a row's terms, and returns their count and the last weight. factor is the sign of the first, if that was taken already.
func (l *lp) readSum(row int, factor float64) (terms int, w scan.Long) {
	for ; l.inSection() && !l.is("<>=") && (terms == 0 || l.is("+-[")); terms, factor = terms+1, 1 {
		u, v := none, none
		signs, _ := l.signs()
		switch factor *= signs; {
		case l.is("["):
			l.refuseQuadratic(row)
		case l.isInfinity():
			w = l.boundValue().Times(factor)
		default:
			u, v, w = l.readTerm(factor, &l.entries)
		}
		if l.addLongEntry(row, u, w); v != none {
			l.refuseQuadratic(row)
		}
	}
	return terms, w
}

// endRow refuses more on the row's line, which would otherwise be taken for the next row.
func (l *lp) endRow(k int) {
	switch l.betweenStatements(); {
	case l.startsLine || !l.inSection() || l.kind == lpLabel:
	case l.is("-") && bytes.HasPrefix(l.rest, []byte(">")), l.is("<") && bytes.HasPrefix(l.rest, []byte("-")):
		l.s.Fail("%s is an indicator constraint, and only linear constraints can be read", l.describeRow(k))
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
	for _, t := range l.objective {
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
