package array

import (
	"fmt"
	"iter"

	"qpbf/core"
	"qpbf/format/internal/emit"
	"qpbf/format/internal/foreign"
)

// largestSquare is the most variables for which a square of cells is written.
const largestSquare = 50_000

// CheckSquare says why no square of cells is written for so many variables.
func CheckSquare(n int) error {
	if n > largestSquare {
		return fmt.Errorf("it holds at most %d variables, not %d: write mtx or coo instead", largestSquare, n)
	}
	return nil
}

// WriteCSV writes the upper triangle, with zeros below it.
func WriteCSV(out foreign.Output, p *core.Problem) error {
	if n := p.Function.N(); n == 0 || n > largestSquare {
		return fmt.Errorf("it holds 1 to %d variables, not %d: write mtx or coo instead", largestSquare, n)
	}
	f := p.Function.In(core.Product)
	out.WarnOfLosses(p, foreign.HoldsMinimum|foreign.HoldsNames)
	out.WarnOfConstant(f.Constant())
	var names []string
	if p.Source.Names != nil {
		names = out.Names(p, emit.ForSpreadsheet)
		for _, name := range names {
			out.Text(",").Text(emit.Cell(name))
		}
		out.End()
	}
	for u, row := range squareRows(f) {
		if names != nil {
			out.Text(emit.Cell(names[u])).Text(",")
		}
		out.Float(row[0])
		for _, w := range row[1:] {
			out.Text(",").Float(w)
		}
		out.End()
	}
	return nil
}

// squareRows yields the rows of the upper triangular matrix of f. Each is valid until the next.
func squareRows(f *core.Function) iter.Seq2[int, []float64] {
	return func(yield func(int, []float64) bool) {
		row := make([]float64, f.N())
		for u, a := range f.Linear() {
			clear(row)
			row[u] = a
			others, weights := f.Row(u)
			for k, v := range others {
				row[v] = weights[k]
			}
			if !yield(u, row) {
				return
			}
		}
	}
}
