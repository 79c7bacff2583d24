package program

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"qpbf/core"
	"qpbf/format/internal/emit"
	"qpbf/format/internal/foreign"
)

// WriteLP writes a term a line, with blanks between all tokens, as Gurobi needs.
// Every variable has a linear term, so that solvers number them in our order.
func WriteLP(out foreign.Output, given *core.Problem) error {
	d, err := draftOf(out, given)
	if err != nil {
		return err
	}
	p := d.Problem
	out.AllDigits = true
	f, factor, sense := p.Function.In(core.Product), foreign.Sign(p.Source.Maximize), "Minimize"
	if p.Source.Maximize {
		sense = "Maximize"
	}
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
	if f.M()+len(d.squares) > 0 {
		out.Word(" + [").End()
		for t := range d.quadratic(f) {
			writeLPProduct(signed(2*t.W), names, t).End()
		}
		out.Word(" ] / 2").End()
	}
	if one != "" {
		signed(f.Constant()).Word(one).End()
	} else if f.Constant() != 0 {
		signed(f.Constant()).End()
	}
	out.Word("Subject To").End()
	writeLPRows(out, d, rows, names)
	if len(d.generals) > 0 || one != "" {
		out.Word("Bounds").End()
	}
	if one != "" {
		out.Text(" " + one + " = 1\n")
	}
	for _, g := range d.generals {
		writeLPBounds(out, names[g.variable], g)
	}
	writeLPKinds(out, d, names)
	out.Word("End").End()
	return nil
}

func writeLPProduct(out *emit.Printer, names []string, t foreign.Term) *emit.Printer {
	if t.U == t.V {
		return out.Word(names[t.U] + " ^2")
	}
	return out.Word(names[t.U]).Word("*").Word(names[t.V])
}

func writeLPBounds(out foreign.Output, name string, g general) {
	bound := func(value float64) *emit.Printer {
		if math.IsInf(value, 0) {
			return out.Word(strings.ToLower(strconv.FormatFloat(value, 'g', -1, 64)))
		}
		return out.Float(value)
	}
	switch out.Text(" "); {
	case g.lower == g.upper:
		out.Word(name).Word("=").Float(g.lower).End()
	case math.IsInf(g.lower, 0) && math.IsInf(g.upper, 0):
		out.Word(name).Word("free").End()
	default:
		bound(g.lower).Word("<=").Word(name).Word("<=")
		bound(g.upper).End()
	}
}

// writeLPRows gets no ranges, since no two solvers read the same syntax for them.
func writeLPRows(out foreign.Output, d *draft, rows []core.Constraint, names []string) {
	// With the longest name, a line still stays below CPLEX's 510 characters.
	const fullLine, besideName = 72, 8
	for k, name := range rowNames(out, rows, emit.ForLP) {
		out.Text(" ").Word(name + ":")
		width := len(name)
		signed := func(w float64, length int) *emit.Printer {
			if width >= fullLine {
				out.Text("\n  ")
				width = 0
			}
			if width += length + besideName; w < 0 {
				return out.Word("-").Float(-w)
			}
			return out.Word("+").Float(math.Abs(w))
		}
		linear, pairs := d.split(rows[k])
		for _, t := range termsOrZero(linear, len(names)) {
			signed(t.Weight, len(names[t.Variable])).Word(names[t.Variable])
		}
		if pairs != nil {
			out.Text("\n   + [\n")
			for _, t := range pairs {
				width = 0
				out.Text("  ")
				writeLPProduct(signed(t.W, 0), names, t).End()
			}
			out.Word("   ]")
		}
		relation, side := sideOf(rows[k])
		out.Word(relation).Float(side).End()
	}
}

// writeLPKinds lists observed variables as integers, since in some solvers the
// Binary section overrides bounds.
func writeLPKinds(out foreign.Output, d *draft, names []string) {
	if slices.ContainsFunc(d.generals, func(g general) bool { return !g.continuous }) {
		out.Word("General").End()
	}
	for _, g := range d.generals {
		if !g.continuous {
			out.Text(" ").Word(names[g.variable]).End()
		}
	}
	out.Word("Binary").End()
	for u, kind := range d.kinds() {
		if kind == nil {
			out.Text(" ").Word(names[u]).End()
		}
	}
}
