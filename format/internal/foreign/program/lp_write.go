package program

import (
	"math"

	"qpbf/core"
	"qpbf/format/internal/emit"
	"qpbf/format/internal/foreign"
)

// WriteLP writes a term a line, with blanks between all tokens, as Gurobi needs.
// Every variable has a linear term, so that solvers number them in our order.
func WriteLP(out foreign.Output, p *core.Problem) error {
	out.AllDigits = true
	f, factor, sense := p.Function.In(core.Product), foreign.Sign(p.Source.Maximize), "Minimize"
	if p.Source.Maximize {
		sense = "Maximize"
	}
	out.WarnOfLosses(p, foreign.HoldsMinimum|foreign.HoldsMaximum|foreign.HoldsNames|foreign.HoldsEvidence|foreign.HoldsForbidden)
	names := out.Names(p, emit.ForLP)
	rows := rowsOf(p, nil, noRanges)
	one := constantColumn(f, rows, names)
	signed := func(w float64) *emit.Printer {
		if w *= factor; w < 0 {
			return out.Word(" -").Float(-w)
		}
		return out.Word(" +").Float(math.Abs(w))
	}
	out.Text(sense + "\n obj:\n")
	for t := range foreign.Variables(f) {
		signed(t.W).Word(names[t.U]).End()
	}
	if f.M() > 0 {
		out.Word(" + [").End()
		for t := range foreign.Pairs(f) {
			signed(2 * t.W).Word(names[t.U]).Word("*").Word(names[t.V]).End()
		}
		out.Word(" ] / 2").End()
	}
	if one != "" {
		signed(f.Constant()).Word(one).End()
	} else if f.Constant() != 0 {
		signed(f.Constant()).End()
	}
	out.Word("Subject To").End()
	writeLPRows(out, rows, names)
	if len(p.Evidence) > 0 || one != "" {
		out.Word("Bounds").End()
	}
	if one != "" {
		out.Text(" " + one + " = 1\n")
	}
	for _, a := range p.Evidence {
		out.Text(" ").Word(names[a.Variable]).Word("=").Int(int(a.Value)).End()
	}
	writeLPKinds(out, names, p.Evidence)
	out.Word("End").End()
	return nil
}

// writeLPRows gets no ranges, since no two solvers read the same syntax for them.
func writeLPRows(out foreign.Output, rows []core.Constraint, names []string) {
	// With the longest name, a line still stays below CPLEX's 510 characters.
	const fullLine, besideName = 72, 8
	for k, name := range rowNames(out, rows, emit.ForLP) {
		out.Text(" ").Word(name + ":")
		width := len(name)
		for _, t := range termsOrZero(rows[k], len(names)) {
			if width >= fullLine {
				out.Text("\n  ")
				width = 0
			}
			mark := "+"
			if t.Weight < 0 {
				mark = "-"
			}
			out.Word(mark).Float(math.Abs(t.Weight)).Word(names[t.Variable])
			width += len(names[t.Variable]) + besideName
		}
		relation, side := sideOf(rows[k])
		out.Word(relation).Float(side).End()
	}
}

// writeLPKinds lists observed variables as integers, since in some solvers the
// Binary section overrides bounds.
func writeLPKinds(out foreign.Output, names []string, evidence []core.Assignment) {
	observed := make([]bool, len(names))
	if len(evidence) > 0 {
		out.Word("General").End()
	}
	for _, a := range evidence {
		observed[a.Variable] = true
		out.Text(" ").Word(names[a.Variable]).End()
	}
	out.Word("Binary").End()
	for u, name := range names {
		if !observed[u] {
			out.Text(" ").Word(name).End()
		}
	}
}
