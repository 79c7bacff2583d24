package discrete

import (
	"cmp"
	"math"
	"slices"

	"qpbf/internal/exact"
)

// mostCases is into how many a row is split, at most.
const mostCases = 16

// A line is a row as the proofs see it, with each column or pair at most once.
type line struct {
	row   *Row
	terms []Term
	// conditional is set if it binds only at some values of the bounded integers.
	conditional bool
}

func (l *line) has(e end) bool { return !math.IsInf(l.row.Sides[e], 0) }

func (l *line) isEquation() bool { return l.row.Sides[lower] == l.row.Sides[upper] }

// blocks reports whether a column with the weight w may break the line as it moves towards the end.
func (l *line) blocks(w float64, e end) bool { return l.has(endOf(w * e.sign())) }

// A view has the rows and the objective in the form that the proofs need.
type view struct {
	*Program
	lines []line
	// zeroed marks the columns of rows that only ask for some of them to be 0. Such rows have no line.
	zeroed []bool
	// costs has the terms of the objective that each column is in.
	costs [][]Term
}

// viewFor splits each row in which small integers multiply a wanted column into one line for each of their values.
func (p *Program) viewFor(wanted func(*Column) bool) view {
	n := len(p.Columns)
	v := view{Program: p, zeroed: make([]bool, n), costs: make([][]Term, n)}
	for _, t := range merged(p.Objective) {
		for u := range columnsOf(t) {
			v.costs[u] = append(v.costs[u], t)
		}
	}
	for k := range p.Rows {
		row := &p.Rows[k]
		whole := line{row, merged(row.Terms), row.If != nil}
		if !row.Exclusive && !p.isComplementarity(whole) {
			v.lines = p.appendCases(v.lines, whole, p.multipliers(whole, wanted))
			continue
		}
		for _, t := range whole.terms {
			for u := range columnsOf(t) {
				v.zeroed[u] = true
			}
		}
	}
	return v
}

// columnsOf yields those of a term, each once.
func columnsOf(t Term) func(func(int32) bool) {
	return func(yield func(int32) bool) {
		if t.U != none && yield(t.U) && t.V != none && t.V != t.U {
			yield(t.V)
		}
	}
}

// isComplementarity reports whether the line holds just where each of its products has a factor that is 0.
func (p *Program) isComplementarity(l line) bool {
	if sides := l.row.Sides; sides[upper] != 0 || sides[lower] > 0 {
		return false
	}
	single := len(l.terms) == 1 && l.isEquation()
	return len(l.terms) > 0 && !slices.ContainsFunc(l.terms, func(t Term) bool {
		return t.V == none || t.U == t.V || !single && (t.W < 0 || min(p.Columns[t.U].Bounds[lower], p.Columns[t.V].Bounds[lower]) < 0)
	})
}

// multipliers lists the integers by which to split a line. It is nil if there would be too many cases.
func (p *Program) multipliers(l line, wanted func(*Column) bool) (integers []int32) {
	cases := 1.0
	for _, t := range l.terms {
		if t.V == none || wanted(&p.Columns[t.U]) == wanted(&p.Columns[t.V]) {
			continue
		}
		u := t.U
		if wanted(&p.Columns[u]) {
			u = t.V
		}
		if !slices.Contains(integers, u) {
			bounds := p.Columns[u].Bounds
			if integers, cases = append(integers, u), cases*(bounds[upper]-bounds[lower]+1); cases > mostCases || len(integers) > mostCases {
				return nil
			}
		}
	}
	return integers
}

func (p *Program) appendCases(lines []line, l line, integers []int32) []line {
	if len(integers) == 0 {
		return append(lines, l)
	}
	u := integers[0]
	bounds := p.Columns[u].Bounds
	for step := range int(bounds[upper]-bounds[lower]) + 1 {
		terms := slices.Clone(l.terms)
		for k := range terms {
			for t := &terms[k]; t.U == u || t.V == u; {
				if t.U == u {
					t.U = t.V
				}
				t.V, t.W = none, exactly(t.W, bounds[lower]+float64(step), 0)
			}
		}
		lines = p.appendCases(lines, line{l.row, merged(terms), true}, integers[1:])
	}
	return lines
}

// merged sorts the terms, with U at most V in a pair, adds up repeats and drops zeros.
func merged(given []Term) []Term {
	terms := slices.Clone(given)
	for k, t := range terms {
		if t.V != none && t.V < t.U {
			terms[k].U, terms[k].V = t.V, t.U
		}
	}
	slices.SortStableFunc(terms, func(a, b Term) int { return cmp.Or(cmp.Compare(a.U, b.U), cmp.Compare(a.V, b.V)) })
	kept := terms[:0]
	for _, t := range terms {
		if last := len(kept) - 1; last >= 0 && kept[last].U == t.U && kept[last].V == t.V {
			kept[last].W = exactly(kept[last].W, 1, t.W)
		} else {
			kept = append(kept, t)
		}
	}
	return slices.DeleteFunc(kept, func(t Term) bool { return t.W == 0 })
}

// exactly is w·factor + more in decimals. If no float64 stands for that, the result is made noisy, so that no proof takes it for exact.
func exactly(w, factor, more float64) float64 {
	rough := float64(w*factor) + more
	if math.IsInf(rough, 0) || math.IsNaN(rough) || exact.IsInteger(w) && exact.IsInteger(factor) && exact.IsInteger(more) && math.Abs(float64(w*factor))+math.Abs(more) < 1<<53 {
		return rough
	}
	value := exact.Value(w)
	result, clean := exact.Clean(value.Add(value.Mul(value, exact.Value(factor)), exact.Value(more)))
	if clean {
		return result
	}
	if result, _ = value.Float64(); exact.Noisy(result) {
		return result
	}
	return math.Nextafter(result, 2*result)
}
