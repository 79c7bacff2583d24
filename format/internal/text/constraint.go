package text

import (
	"bytes"
	"math"
	"slices"
	"strings"

	"qpbf/core"
	"qpbf/format/internal/emit"
	"qpbf/format/internal/scan"
)

// termsPerLine keeps any constraint within the limit on a line's length.
const termsPerLine = 1 << 16

// writeConstraint writes "constraint NAME: 1 <= 2 x0 - x3 <= 4", and "plus" lines for the rest of a long one.
func writeConstraint(out *emit.Printer, c core.Constraint) {
	if out.Word("constraint"); c.Name != "" {
		out.Word(emit.Escape(c.Name) + ":")
	}
	hasLower, hasUpper := !math.IsInf(c.Lower, 0), !math.IsInf(c.Upper, 0)
	if hasLower && hasUpper && c.Lower != c.Upper {
		out.Float(c.Lower).Word("<=")
	}
	first := min(len(c.Terms), termsPerLine)
	writeSum(out, c.Terms[:first])
	switch {
	case c.Lower == c.Upper:
		out.Word("=").Float(c.Upper).End()
	case hasLower && !hasUpper:
		out.Word(">=").Float(c.Lower).End()
	default:
		out.Word("<=").Float(c.Upper).End()
	}
	for terms := range slices.Chunk(c.Terms[first:], termsPerLine) {
		writeSum(out.Word("plus"), terms)
		out.End()
	}
}

func writeSum(out *emit.Printer, terms []core.Term) {
	for k, t := range terms {
		if t.Weight < 0 {
			out.Word("-")
		} else if k > 0 {
			out.Word("+")
		}
		if size := math.Abs(t.Weight); size != 1 {
			out.Float(size)
		}
		out.Word(emit.DefaultName(t.Variable))
	}
}

func (r *record) readConstraint() {
	line, c := []byte(r.s.Rest()), core.AtMost(math.Inf(1))
	if colon := bytes.LastIndexByte(line, ':'); colon >= 0 {
		c.Name, line = emit.Unescape(r.s.Name(bytes.TrimSpace(line[:colon]))), line[colon+1:]
	}
	parts, relations := splitAtRelations(line)
	switch relations {
	case "<=":
		c.Upper = r.side(parts[1])
	case ">=":
		c.Lower = r.side(parts[1])
	case "=", "==":
		c.Lower = r.side(parts[1])
		c.Upper = c.Lower
	case "<= <=":
		c.Lower, c.Upper = r.side(parts[0]), r.side(parts[2])
	case ">= >=":
		c.Upper, c.Lower = r.side(parts[0]), r.side(parts[2])
	default:
		r.s.Fail(`a constraint needs <=, >= or =, as in "2 x0 - x1 <= 1", or is a range, as in "1 <= x0 + x1 <= 2"`)
		return
	}
	r.p.Constraints = append(r.p.Constraints, c)
	r.extendConstraint(parts[len(parts)-2])
}

// splitAtRelations joins the relations with blanks. It stops after one too many.
func splitAtRelations(line []byte) (parts [][]byte, relations string) {
	var found []string
	for at := bytes.IndexAny(line, "<>="); at >= 0 && len(found) < 3; at = bytes.IndexAny(line, "<>=") {
		rest := bytes.TrimLeft(line[at:], "<>=")
		parts, found, line = append(parts, line[:at]), append(found, string(line[at:len(line)-len(rest)])), rest
	}
	return append(parts, line), strings.Join(found, " ")
}

func (r *record) side(text []byte) float64 {
	switch text = bytes.TrimSpace(text); strings.ToLower(string(text)) {
	case "inf", "+inf":
		return math.Inf(1)
	case "-inf":
		return math.Inf(-1)
	}
	return r.s.ParseFloat("the constraint's side", text)
}

// extendConstraint adds the terms of a sum to the last constraint.
func (r *record) extendConstraint(sum []byte) {
	if len(r.p.Constraints) == 0 {
		r.s.Fail(`a line "plus" must follow its constraint`)
		return
	}
	c := &r.p.Constraints[len(r.p.Constraints)-1]
	r.s.ClaimRows(len(r.p.Constraints), r.nonzeros)
	sum = bytes.TrimSpace(sum)
	for first := true; len(sum) > 0 && r.s.OK(); first = false {
		if !first && sum[0] != '+' && sum[0] != '-' {
			r.s.Fail("expected + or -, found %s; a constraint must be linear", scan.Quote(sum))
		}
		var t core.Term
		t, sum = r.cutTerm(sum)
		c.Terms = append(c.Terms, t)
		r.nonzeros++
		r.s.ClaimRows(len(r.p.Constraints), r.nonzeros)
	}
}

// cutTerm takes a term such as "x3", "- 2 x3" or "+2.5*x3" off the front of sum.
func (r *record) cutTerm(sum []byte) (t core.Term, rest []byte) {
	at := bytes.IndexAny(sum, "xX")
	rest = bytes.TrimLeft(sum[at+1:], "0123456789")
	index := sum[at+1 : len(sum)-len(rest)]
	if at < 0 || len(index) == 0 {
		r.s.Fail(`expected a term such as "2 x0", found %s`, scan.Quote(sum))
		return t, nil
	}
	variables := r.n
	if r.arrayAt != nil {
		variables = math.MaxInt32 // The model knows how many products follow its variables.
	}
	t = core.Term{Variable: r.s.ParseIndex(index, 0, variables), Weight: 1}
	weight := bytes.TrimRight(sum[:at], " \t*")
	for ; len(weight) > 0 && (weight[0] == '+' || weight[0] == '-'); weight = bytes.TrimSpace(weight[1:]) {
		if weight[0] == '-' {
			t.Weight = -t.Weight
		}
	}
	if len(weight) > 0 {
		t.Weight *= r.s.ParseFloat("the weight", weight)
	}
	return t, bytes.TrimSpace(rest)
}
