package program

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"qpbf/core"
	"qpbf/format/internal/emit"
	"qpbf/format/internal/foreign"
	"qpbf/internal/exact"
)

// WriteMPS writes free MPS in the columns of fixed MPS, so the file is both
// unless a name has more than 8 characters or a number more than 12.
func WriteMPS(out foreign.Output, given *core.Problem) error {
	d, err := draftOf(out, given)
	if err != nil {
		return err
	}
	p := d.Problem
	out.AllDigits = true
	f, factor := p.Function.In(core.Product), foreign.Sign(p.Source.Maximize)
	// A range is stated by its width, which must give the upper side back. Few solvers take one on a quadratic row.
	rows := rowsOf(p, nil, func(lower, upper float64) bool { return width(lower, upper) != 0 && d.pairs == nil })
	w := mpsWriter{out, d, rows, out.Names(p, emit.ForMPS), rowNames(out, rows, emit.ForMPS)}
	out.Text("NAME          " + emit.Escape(cmp.Or(p.Name, "problem")) + "\n")
	if p.Source.Maximize {
		out.Text("OBJSENSE\n    MAX\n")
	}
	w.writeRows()
	w.writeColumns(f, factor)
	constant, one := factor*f.Constant(), constantColumn(f, rows, w.names)
	if one != "" {
		w.card("", one, objectiveRow, constant)
		constant = 0
	}
	w.writeSides(constant)
	if w.writeBounds(); one != "" {
		w.card("FX", "BOUND", one, 1)
	}
	if f.M()+len(d.squares) > 0 {
		out.Text("QUADOBJ\n")
	}
	for t := range d.quadratic(f) {
		if t.U == t.V {
			t.W *= 2 // The objective has x'Qx/2.
		}
		w.card("", w.names[t.U], w.names[t.V], factor*t.W)
	}
	w.writeRowPairs()
	out.Text("ENDATA\n")
	return nil
}

type mpsWriter struct {
	out             foreign.Output
	draft           *draft
	rows            []core.Constraint
	names, rowNames []string
}

// padded fills a field, and adds the blanks that follow it.
func padded(text string, width int) string {
	return text + strings.Repeat(" ", max(width-len(text), 1))
}

func (w mpsWriter) card(kind, name, key string, number float64) {
	w.out.Text(" " + padded(kind, 3) + padded(name, 10) + padded(key, 10)).Float(number).End()
}

func (w mpsWriter) writeRows() {
	w.out.Text("ROWS\n N  " + objectiveRow + "\n")
	kinds := map[string]string{"=": " E  ", "<=": " L  ", ">=": " G  "}
	for k, row := range w.rows {
		relation, _ := sideOf(row)
		w.out.Text(kinds[relation] + w.rowNames[k] + "\n")
	}
}

// writeColumns gives every variable an entry in the objective, so that none is lost.
func (w mpsWriter) writeColumns(f *core.Function, factor float64) {
	var entries foreign.EntryList
	for k, row := range w.rows {
		linear, _ := w.draft.split(row)
		for _, t := range linear.Terms {
			entries.Add(t.Variable, k, t.Weight)
		}
	}
	slices.SortFunc(entries, func(a, b foreign.ListedEntry) int { return cmp.Or(cmp.Compare(a.U, b.U), cmp.Compare(a.V, b.V)) })
	const marker = "    MARKER    'MARKER'                 "
	w.out.Text("COLUMNS\n" + marker + "'INTORG'\n")
	kinds, integers := w.draft.kinds(), true
	for t := range foreign.Variables(f) {
		if continuous := kinds[t.U] != nil && kinds[t.U].continuous; continuous == integers {
			integers = !continuous
			w.out.Text(marker + map[bool]string{true: "'INTORG'\n", false: "'INTEND'\n"}[integers])
		}
		w.card("", w.names[t.U], objectiveRow, factor*t.W)
		for ; len(entries) > 0 && int(entries[0].U) == t.U; entries = entries[1:] {
			w.card("", w.names[t.U], w.rowNames[entries[0].V], entries[0].W)
		}
	}
	if integers {
		w.out.Text(marker + "'INTEND'\n")
	}
}

// writeRowPairs lists both triangles of each x'Qx.
func (w mpsWriter) writeRowPairs() {
	for k, row := range w.rows {
		_, pairs := w.draft.split(row)
		if pairs != nil {
			w.out.Text("QCMATRIX      " + w.rowNames[k] + "\n")
		}
		for _, t := range pairs {
			if t.U != t.V {
				t.W /= 2
				w.card("", w.names[t.V], w.names[t.U], t.W)
			}
			w.card("", w.names[t.U], w.names[t.V], t.W)
		}
	}
}

func (w mpsWriter) writeSides(constant float64) {
	w.out.Text("RHS\n")
	if constant != 0 {
		w.card("", "RHS", objectiveRow, -constant)
	}
	for k, row := range w.rows {
		if _, side := sideOf(row); side != 0 {
			w.card("", "RHS", w.rowNames[k], side)
		}
	}
	if slices.ContainsFunc(w.rows, isRange) {
		w.out.Text("RANGES\n")
	}
	for k, row := range w.rows {
		if isRange(row) {
			w.card("", "RANGE", w.rowNames[k], width(row.Lower, row.Upper))
		}
	}
}

// writeBounds states both bounds of a general variable, since solvers disagree on what is meant without them.
func (w mpsWriter) writeBounds() {
	w.out.Text("BOUNDS\n")
	bound := func(finite, infinite, name string, value float64) {
		if math.IsInf(value, 0) {
			w.out.Text(" " + padded(infinite, 3) + padded("BOUND", 10) + name + "\n")
		} else {
			w.card(finite, "BOUND", name, value)
		}
	}
	for _, g := range w.draft.generals {
		switch name := w.names[g.variable]; {
		case g.lower == g.upper:
			w.card("FX", "BOUND", name, g.lower)
		case math.IsInf(g.lower, 0) && math.IsInf(g.upper, 0):
			bound("", "FR", name, g.lower)
		default:
			bound("LO", "MI", name, g.lower)
			bound("UP", "PL", name, g.upper)
		}
	}
	for u, kind := range w.draft.kinds() {
		if kind == nil {
			w.card("UP", "BOUND", w.names[u], 1)
		}
	}
}

// width is what must be added to the lower side to give just the upper, or 0 if no number does.
func width(lower, upper float64) float64 {
	distance := exact.Value(upper)
	if w, ok := exact.Clean(distance.Sub(distance, exact.Value(lower))); ok {
		return w
	}
	return 0
}
