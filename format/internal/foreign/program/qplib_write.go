package program

import (
	"cmp"
	"strings"

	"qpbf/core"
	"qpbf/format/internal/emit"
	"qpbf/format/internal/foreign"
	"qpbf/format/internal/foreign/graphical"
	"qpbf/format/internal/foreign/qubo"
)

// WriteQPLIB writes a problem of type QBN, or QBL if it has rows. Binary
// variables have no bounds there, so evidence becomes rows too.
func WriteQPLIB(out foreign.Output, p *core.Problem) error {
	f, factor := p.Function.In(core.Product), foreign.Sign(p.Source.Maximize)
	out.WarnOfLosses(p, foreign.HoldsMinimum|foreign.HoldsMaximum|foreign.HoldsNames|foreign.HoldsEvidence|foreign.HoldsForbidden)
	rows := rowsOf(p, p.Evidence, func(_, _ float64) bool { return true })
	writeQPLIBHead(out, p, len(rows))
	out.Int(f.M()).Word("# quadratic terms").End()
	for t := range foreign.Pairs(f) {
		out.Triple(foreign.Term{U: t.V, V: t.U, W: t.W}, 1, 2*factor)
	}
	out.Word("0 # default linear coefficient").End()
	out.Int(foreign.CountLinears(f)).Word("# other linear coefficients").End()
	for t := range foreign.Linears(f) {
		out.Int(t.U + 1).Float(factor * t.W).End()
	}
	out.Float(factor * f.Constant()).Word("# constant").End()
	if len(rows) > 0 {
		writeQPLIBEntries(out, rows)
	}
	out.Text("1.0E+30 # infinity\n")
	if len(rows) > 0 {
		out.Text("-1.0E+30 # default left-hand side\n")
		listRows(out, rows, "other left-hand sides", hasLower, func(c core.Constraint) { out.Float(c.Lower) })
		out.Text("1.0E+30 # default right-hand side\n")
		listRows(out, rows, "other right-hand sides", hasUpper, func(c core.Constraint) { out.Float(c.Upper) })
	}
	out.Text("0 # default primal value\n0 # other primal values\n")
	if len(rows) > 0 {
		out.Text("0 # default dual value of a constraint\n0 # other dual values of constraints\n")
	}
	out.Text("0 # default dual value\n0 # other dual values\n")
	out.Int(len(p.Source.Names)).Word("# variable names").End()
	for u, name := range p.Source.Names {
		out.Int(u + 1).Word(emit.Escape(name)).End()
	}
	listRows(out, rows, "constraint names", func(c core.Constraint) bool { return c.Name != "" }, func(c core.Constraint) { out.Word(emit.Escape(c.Name)) })
	return nil
}

func writeQPLIBHead(out foreign.Output, p *core.Problem, rows int) {
	name, kind, sense := emit.Escape(cmp.Or(p.Name, "problem")), "QBN", "minimize"
	if words := []string{strings.ToLower(name)}; BeginsLP(words) || graphical.BeginsUAI(words) || qubo.BeginsKolmogorov(words) || qubo.MarksCOO(name) || MarksMPS(nil, words) {
		name = "problem" // The file would be taken for another format.
	}
	if rows > 0 {
		kind = "QBL"
	}
	if p.Source.Maximize {
		sense = "maximize"
	}
	out.Text(name + "\n" + kind + "\n" + sense + "\n")
	out.Int(p.Function.N()).Word("# variables").End()
	if rows > 0 {
		out.Int(rows).Word("# constraints").End()
	}
}

func writeQPLIBEntries(out foreign.Output, rows []core.Constraint) {
	var count int
	for _, row := range rows {
		count += len(row.Terms)
	}
	out.Int(count).Word("# linear terms in all constraints").End()
	for k, row := range rows {
		for _, t := range row.Terms {
			out.Triple(foreign.Term{U: k, V: t.Variable, W: t.Weight}, 1, 1)
		}
	}
}

// listRows writes a count, and a line with the number and a value for each row that has one.
func listRows(out foreign.Output, rows []core.Constraint, what string, has func(core.Constraint) bool, write func(core.Constraint)) {
	var count int
	for _, row := range rows {
		if has(row) {
			count++
		}
	}
	out.Int(count).Word("# " + what).End()
	for k, row := range rows {
		if has(row) {
			out.Int(k + 1)
			write(row)
			out.End()
		}
	}
}
