package program

import (
	"cmp"
	"slices"
	"strings"

	"qpbf/core"
	"qpbf/format/internal/emit"
	"qpbf/format/internal/foreign"
	"qpbf/internal/exact"
)

// WriteMPS writes free MPS in the columns of fixed MPS, so the file is both
// unless a name has more than 8 characters or a number more than 12.
func WriteMPS(out foreign.Output, p *core.Problem) error {
	out.AllDigits = true
	f, factor := p.Function.In(core.Product), foreign.Sign(p.Source.Maximize)
	out.WarnOfLosses(p, foreign.HoldsMinimum|foreign.HoldsMaximum|foreign.HoldsNames|foreign.HoldsEvidence|foreign.HoldsForbidden)
	// A range is stated by its width, which must give the upper side back.
	rows := rowsOf(p, nil, func(lower, upper float64) bool { return width(lower, upper) != 0 })
	w := mpsWriter{out, rows, out.Names(p, emit.ForMPS), rowNames(out, rows, emit.ForMPS)}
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
	if w.writeBounds(p.Evidence); one != "" {
		w.card("FX", "BOUND", one, 1)
	}
	if f.M() > 0 {
		out.Text("QUADOBJ\n")
	}
	for t := range foreign.Pairs(f) {
		w.card("", w.names[t.U], w.names[t.V], factor*t.W)
	}
	out.Text("ENDATA\n")
	return nil
}

type mpsWriter struct {
	out             foreign.Output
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
		for _, t := range row.Terms {
			entries.Add(t.Variable, k, t.Weight)
		}
	}
	slices.SortFunc(entries, func(a, b foreign.ListedEntry) int { return cmp.Or(cmp.Compare(a.U, b.U), cmp.Compare(a.V, b.V)) })
	const marker = "    MARKER    'MARKER'                 "
	w.out.Text("COLUMNS\n" + marker + "'INTORG'\n")
	for t := range foreign.Variables(f) {
		w.card("", w.names[t.U], objectiveRow, factor*t.W)
		for ; len(entries) > 0 && int(entries[0].U) == t.U; entries = entries[1:] {
			w.card("", w.names[t.U], w.rowNames[entries[0].V], entries[0].W)
		}
	}
	w.out.Text(marker + "'INTEND'\n")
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

func (w mpsWriter) writeBounds(evidence []core.Assignment) {
	w.out.Text("BOUNDS\n")
	observed := make([]bool, len(w.names))
	for _, a := range evidence {
		observed[a.Variable] = true
		w.card("FX", "BOUND", w.names[a.Variable], float64(a.Value))
	}
	for u, name := range w.names {
		if !observed[u] {
			w.card("UP", "BOUND", name, 1)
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
