package discrete

import (
	"math"
	"slices"

	"qpbf/format/internal/scan"
)

// A form is the part of a line that is on some open columns. Its sides are multiples of step.
type form struct {
	line    *line
	entries []entry
	step    ratio
}

type entry struct {
	column int32
	weight ratio
}

// A block is columns that forms join. Each weight is ±1 times a factor of its form and one of its column, unless there is a misfit.
type block struct {
	columns       []int32
	forms         []*form
	formFactors   []ratio
	columnFactors map[int32]ratio
	misfit        *form
}

// blocksOf yields a block for each of the n columns that is wanted and not in an earlier one.
func blocksOf(n int, wanted func(int32) bool, forms []form) func(func(*block) bool) {
	return func(yield func(*block) bool) {
		uses, seen, formSeen := make([][]entry, n), make([]bool, n), make([]bool, len(forms))
		for k, f := range forms {
			for _, e := range f.entries {
				uses[e.column] = append(uses[e.column], entry{int32(k), e.weight})
			}
		}
		for first := range int32(n) {
			if seen[first] || !wanted(first) {
				continue
			}
			b := &block{columns: []int32{first}, columnFactors: map[int32]ratio{first: one}}
			for next := 0; next < len(b.columns); {
				u := b.columns[next]
				seen[u], next = true, next+1
				for _, at := range uses[u] {
					if !formSeen[at.column] {
						formSeen[at.column] = true
						b.add(&forms[at.column], at.weight.size().over(b.columnFactors[u]))
					}
				}
			}
			if slices.Sort(b.columns); !yield(b) {
				return
			}
		}
	}
}

func (b *block) add(f *form, factor ratio) {
	b.forms, b.formFactors = append(b.forms, f), append(b.formFactors, factor)
	for _, e := range f.entries {
		own := e.weight.size().over(factor)
		known, seen := b.columnFactors[e.column]
		if !seen {
			b.columns, b.columnFactors[e.column] = append(b.columns, e.column), own
		}
		if b.misfit == nil && (!own.held() || seen && known != own) {
			b.misfit = f
		}
	}
}

// signs is the block's matrix without the factors, in the order of the file.
func (b *block) signs() matrix {
	forms := slices.Clone(b.forms)
	slices.SortStableFunc(forms, func(f, g *form) int { return f.line.row.Number - g.line.row.Number })
	m := matrix{width: len(b.columns), rows: make([][]cell, len(forms))}
	for k, f := range forms {
		for _, e := range f.entries {
			place, _ := slices.BinarySearch(b.columns, e.column)
			m.rows[k] = append(m.rows[k], cell{int32(place), e.weight.numerator < 0})
		}
	}
	return m
}

// settleBlocks settles the columns that are left, with these further forms. A totally unimodular matrix with whole
// sides has whole vertices (Hoffman and Kruskal 1956), and a concave objective is least at one of those.
func (w *wholeness) settleBlocks(forms []form) {
	for k := range w.lines {
		if !w.dropped[k] && w.open[k] > 0 {
			forms = append(forms, w.formOf(&w.lines[k]))
		}
	}
	for b := range blocksOf(len(w.Columns), w.isOpen, forms) {
		if w.checkConcave(b); b.misfit != nil {
			w.refuse(b.misfit.entries[0].column, "its weight in %s does not fit those of the continuous variables in other constraints", b.misfit.line.row)
		}
		if w.refusal != nil {
			return
		}
		if !b.signs().isUnimodular() {
			longest := slices.MaxFunc(b.forms, func(f, g *form) int { return len(f.entries) - len(g.entries) })
			w.refuse(longest.entries[0].column, "the constraints that join it to other continuous variables, such as %s, are not known to be totally unimodular", longest.line.row)
		}
		step := zero
		for k, f := range b.forms {
			if step = step.common(f.step.over(b.formFactors[k])); !step.held() {
				w.refuse(f.entries[0].column, "%s may need it in steps finer than 1/%d", f.line.row, largestScale)
			}
		}
		for _, u := range b.columns {
			step = step.common(stepOfEnds(withoutLoose(w.Columns[u].Bounds)).times(b.columnFactors[u]))
		}
		for _, u := range b.columns {
			w.settle(u, step.over(b.columnFactors[u]))
		}
	}
}

func (w *wholeness) formOf(l *line) form {
	f := form{line: l, step: w.stepIn(l)}
	for _, t := range l.terms {
		switch {
		case w.isOpenPair(t):
			if !w.isOpen(t.U) {
				t.U, t.V = t.V, t.U
			}
			w.refuse(t.U, "%s multiplies it by %s", l.row, scan.Quote(w.Columns[t.V].Name))
		case w.isOpen(t.U):
			if f.entries = append(f.entries, entry{t.U, ratioOf(t.W)}); !ratioOf(t.W).held() {
				w.refuse(t.U, "its weight in %s has too many digits", l.row)
			}
		}
	}
	return f
}

// checkConcave asks that each square outweigh the column's products within the block. Other blocks stand still meanwhile.
func (w *wholeness) checkConcave(b *block) {
	for _, u := range b.columns {
		var excess tally
		for _, t := range w.costs[u] {
			_, hasU := b.columnFactors[t.U]
			if _, hasV := b.columnFactors[t.V]; t.U == t.V {
				excess.add(t.W, 2)
			} else if hasU && hasV {
				excess.add(math.Abs(t.W), 1)
			}
		}
		if excess.towards(upper) > 0 {
			w.refuse(u, "the objective curves in it, so that its best value may lie between any two steps")
		}
	}
}
