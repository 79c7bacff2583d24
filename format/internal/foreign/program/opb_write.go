package program

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/format/internal/foreign"
)

// opbTermsPerLine keeps a line within what we read. Any shorter statement has one line, as the competitions demand.
const opbTermsPerLine = 1 << 19

// WriteOPB writes the strict form of OPB: a minimum, and only >= and =.
func WriteOPB(out foreign.Output, p *core.Problem) error {
	out.AllDigits = true
	f, rows := p.Function.In(core.Product), rowsOf(p, p.Evidence, noRanges)
	warnOfOPBLosses(out, p, rows)
	out.WarnOfConstant(f.Constant())
	out.NoExponent = true
	out.Word("* #variable=").Int(f.N()).Word("#constraint=").Int(len(rows))
	if f.M() > 0 {
		out.Word("#product=").Int(f.M()).Word("sizeproduct=").Int(2 * f.M())
	}
	out.End()
	w := opbWriter{Output: out}
	w.objective(f)
	for _, row := range rows {
		w.row(row, f.N())
	}
	if w.fractions {
		out.Warnf("gets numbers that are not integers, which most of its solvers refuse: write lp or mps for those")
	}
	return nil
}

func warnOfOPBLosses(out foreign.Output, p *core.Problem, rows []core.Constraint) {
	holds := foreign.HoldsMinimum | foreign.HoldsEvidence | foreign.HoldsForbidden | foreign.HoldsNames
	for u, name := range p.Source.Names {
		if name != opbName(u) {
			holds &^= foreign.HoldsNames
		}
	}
	out.WarnOfLosses(p, holds)
	if p.Source.Names == nil && p.Function.N() > 0 {
		out.Warnf("names variables from 1: x0 became x1, and so on")
	}
	if slices.ContainsFunc(rows, func(c core.Constraint) bool { return c.Name != "" }) {
		out.Warnf("cannot hold constraint names")
	}
}

type opbWriter struct {
	foreign.Output
	inLine    int
	fractions bool
}

func (w *opbWriter) number(value float64) {
	w.fractions = w.fractions || value != math.Trunc(value)
	w.Float(value)
}

func (w *opbWriter) term(t foreign.Term) {
	if w.inLine == opbTermsPerLine {
		w.endLine()
	}
	if w.inLine++; t.W >= 0 {
		w.Word("+").Text("")
	}
	w.number(t.W)
	if w.Word(opbName(t.U)); t.V != t.U {
		w.Word(opbName(t.V))
	}
}

func (w *opbWriter) endLine() {
	w.inLine = 0
	w.End()
}

func (w *opbWriter) objective(f *core.Function) {
	if f.M()+foreign.CountLinears(f) == 0 {
		return
	}
	w.Word("min:")
	for t := range foreign.Linears(f) {
		w.term(t)
	}
	for t := range foreign.Pairs(f) {
		w.term(t)
	}
	w.Word(";")
	w.endLine()
}

func (w *opbWriter) row(c core.Constraint, n int) {
	relation, side := sideOf(c)
	factor := foreign.Sign(relation == "<=")
	if factor < 0 {
		relation = ">="
	}
	for _, t := range termsOrZero(c, n) {
		w.term(foreign.Term{U: t.Variable, V: t.Variable, W: factor * t.Weight})
	}
	w.Word(relation)
	w.number(factor * side)
	w.Word(";")
	w.endLine()
}
