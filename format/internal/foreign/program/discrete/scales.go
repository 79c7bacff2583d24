package discrete

import (
	"fmt"
	"math"
	"slices"

	"qpbf/format/internal/scan"
)

// largestScale is the most steps that one unit of a continuous column may have.
const largestScale = 1_000_000

// A wholeness proves that any feasible point can be moved onto a grid, with the same integers and at no cost.
// It settles the continuous columns in turn, and each then counts as an integer that is fixed.
type wholeness struct {
	view
	// uses has the lines that each continuous column is in.
	uses [][]use
	// open counts the columns of each line that are not settled. dropped marks the lines that a follower answers for.
	open    []int
	dropped []bool
	// followers take their values from the other columns of their lines, and so are settled last, in reverse.
	followers []follower
	follows   []bool
	refusal   *Refusal
}

type use struct {
	line int
	// w is 0 if the column is in a pair there.
	w float64
}

type follower struct {
	column int32
	uses   []use
}

// findScales gives each column its Scale.
func (p *Program) findScales() *Refusal {
	continuous := false
	for u := range p.Columns {
		c := &p.Columns[u]
		if c.Scale = 1; c.Continuous {
			c.Scale, continuous = 0, true
		}
	}
	if !continuous {
		return nil
	}
	w := newWholeness(p)
	w.peel()
	w.settleBlocks(w.takeEpigraphs())
	for _, f := range slices.Backward(w.followers) {
		w.settleBy(f.column, f.uses)
	}
	return w.refusal
}

func newWholeness(p *Program) *wholeness {
	w := &wholeness{view: p.viewFor(func(c *Column) bool { return c.Continuous }), uses: make([][]use, len(p.Columns)), follows: make([]bool, len(p.Columns))}
	w.open, w.dropped = make([]int, len(w.lines)), make([]bool, len(w.lines))
	for k, l := range w.lines {
		for _, t := range l.terms {
			for u := range columnsOf(t) {
				if !w.isOpen(u) || !l.has(lower) && !l.has(upper) {
					continue
				}
				if count := len(w.uses[u]); count == 0 || w.uses[u][count-1].line != k {
					w.uses[u], w.open[k] = append(w.uses[u], use{k, t.W}), w.open[k]+1
				}
				if t.V != none {
					w.uses[u][len(w.uses[u])-1].w = 0
				}
			}
		}
	}
	return w
}

// isOpen reports whether u is a column that still needs a proof.
func (w *wholeness) isOpen(u int32) bool {
	return u != none && w.Columns[u].Scale == 0 && !w.follows[u]
}

// stepOf is what a term on settled columns is a multiple of.
func (w *wholeness) stepOf(t Term) ratio {
	step := ratioOf(t.W)
	for _, u := range [...]int32{t.U, t.V} {
		if u != none {
			step = step.over(ratio{w.Columns[u].Scale, 1})
		}
	}
	return step
}

// stepIn is what the sides of a line, less its terms on settled columns, are multiples of.
func (w *wholeness) stepIn(l *line) ratio {
	step := stepOfEnds(l.row.Sides)
	for _, t := range l.terms {
		if t.U == none || w.Columns[t.U].Scale != 0 && (t.V == none || w.Columns[t.V].Scale != 0) {
			step = step.common(w.stepOf(t))
		}
	}
	return step
}

func stepOfEnds(ends [2]float64) ratio {
	step := zero
	for _, end := range ends {
		if !math.IsInf(end, 0) {
			step = step.common(ratioOf(end))
		}
	}
	return step
}

// settleBy is for a column that is at a bound, or makes one of these lines tight, whose other columns are settled.
func (w *wholeness) settleBy(u int32, uses []use) {
	step := zero
	for _, at := range uses {
		l := &w.lines[at.line]
		if step = step.common(w.stepIn(l).over(ratioOf(at.w))); !isCoarse(step) {
			w.refuse(u, "%s may need it in steps finer than 1/%d", l.row, largestScale)
		}
	}
	w.settle(u, step)
}

func isCoarse(step ratio) bool { return step.held() && step.denominator <= largestScale }

func (w *wholeness) settle(u int32, step ratio) {
	c := &w.Columns[u]
	if step = step.common(stepOfEnds(withoutLoose(c.Bounds))); !isCoarse(step) {
		w.refuse(u, "its bounds and constraints may need it in steps finer than 1/%d", largestScale)
	}
	c.Scale = max(1, step.denominator)
}

// refuse keeps the first reason.
func (w *wholeness) refuse(u int32, format string, args ...any) {
	if w.refusal == nil {
		w.refusal = w.refuseContinuous(u, format, args...)
	}
}

func (p *Program) refuseContinuous(u int32, format string, args ...any) *Refusal {
	c := &p.Columns[u]
	return refuse(c.Line, "the variable %s is continuous, and no optimum is known to have it in whole steps: %s. "+
		"If it is meant to be binary or integer, declare it so", scan.Quote(c.Name), fmt.Sprintf(format, args...))
}
