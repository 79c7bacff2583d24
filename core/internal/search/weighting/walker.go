// Package weighting is a local search on the values of a program that may break rows. Each row has a weight, which grows
// while it stays broken (Morris 1993). Once there is a solution, the objective is held below it like one more row (Gao and others 2015).
//
// A move gives one variable another value: a step, the jump that makes a row tight (Lin, Zou and Cai 2024), or the jump to its best
// (Luteberget and Sartor 2023). A compound move is a chain of them, each of which mends a row that an earlier one broke
// (Davies, Didier and Perron 2024). So what the rows determine, such as a stock or a start time, follows the rest.
package weighting

import (
	"slices"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/program"
)

// cellWork is for a look at one cell, and moveWork for the rest of a move.
const cellWork, moveWork = 3, 14

// A Walker is one search. It goes on where it has stopped.
type Walker struct {
	*Layout
	Style
	effort *budget.Effort

	x         []int64
	objective int64
	// cells and costs have the slopes at x.
	cells []cell
	costs []int64
	rows  []row
	// broken has rows, and costly the variables whose move may lower the objective.
	broken, costly set

	// target is the greatest objective that is wanted, and price the weight of the objective.
	target           int64
	price, increment float64
	// clock counts the moves. Each variable last moved at movedAt, and may not fall, or rise, before the two times in tabu.
	clock   int64
	movedAt []int64
	tabu    [][2]int64

	// best is nil until the walker has met a solution within the target, or has broken fewer rows than fewest.
	best        []int64
	fewest      int
	chain       chain
	breakpoints []breakpoint
	open        []member
}

type row struct {
	sides  model.Range
	sum    int64
	weight float64
}

func (r *row) excess() int64 { return program.Excess(r.sides, r.sum) }

// A move adds to one variable. It adds cost to the objective, and damage to the weighted excess of the rows.
type move struct {
	variable int32
	by, cost int64
	damage   float64
}

// NewWalker starts at x, with all weights alike.
func NewWalker(l *Layout, x []int64, style Style, e *budget.Effort) *Walker {
	n, m := l.N(), l.M()
	w := &Walker{
		Layout: l, Style: style, effort: e, x: slices.Clone(x), cells: l.cells.Items, costs: slices.Clone(l.Cost), rows: make([]row, m),
		broken: set{place: make([]int32, m)}, costly: set{place: make([]int32, n)},
		target: program.Infinite, increment: 1, movedAt: make([]int64, n), tabu: make([][2]int64, n), fewest: m + 1,
	}
	if len(l.rowLinks.Items) > 0 {
		w.cells = slices.Clone(w.cells)
	}
	sums := l.Sums(x)
	for i := range w.rows {
		w.rows[i] = row{l.Sides[i], sums[i], 1 / l.usual[i]}
		w.broken.put(int32(i), w.rows[i].excess() > 0)
	}
	w.objective = sums[m]
	for u, value := range x {
		w.bend(int32(u), value)
		w.noteCostly(int32(u))
	}
	e.Spend(int64(2 * cellWork * l.Size()))
	return w
}

// bend changes the slopes that depend on u.
func (w *Walker) bend(u int32, by int64) {
	rowLinks, costLinks := w.rowLinks.At(u), w.costLinks.At(u)
	for _, e := range rowLinks {
		w.cells[e.Index].slope += e.Weight * by
	}
	for _, e := range costLinks {
		w.costs[e.Index] += e.Weight * by
	}
	w.effort.Spend(int64(len(rowLinks) + len(costLinks)))
}

func (w *Walker) noteCostly(u int32) {
	w.costly.put(u, len(w.costLinks.At(u)) > 0 || w.costs[u] != 0 && w.x[u] != program.Cheapest(w.costs[u], w.Domains[u]))
}

// column has the cells of u.
func (w *Walker) column(u int32) []cell {
	return w.cells[w.Layout.cells.Start[u]:w.Layout.cells.Start[u+1]]
}

// lean turns the slopes of the rows in which u is squared into those of the chord for a move by so much. The opposite takes that back.
func (w *Walker) lean(u int32, by int64) {
	if len(w.squares.Items) > 0 {
		for _, e := range w.squares.At(u) {
			w.cells[e.Index].slope += e.Weight * by
		}
	}
}

// evaluate is for a move within the domain.
func (w *Walker) evaluate(u int32, by int64) move {
	m, column, rows := move{variable: u, by: by, cost: by * (w.costs[u] + w.curvature[u]*by)}, w.column(u), w.rows
	w.lean(u, by)
	for _, c := range column {
		r := &rows[c.row]
		m.damage += float64(r.weight * float64(program.Excess(r.sides, r.sum+c.slope*by)-r.excess()))
	}
	w.lean(u, -by)
	w.effort.Spend(int64(moveWork + cellWork*len(column)))
	return m
}

func (w *Walker) score(m move) float64 { return m.damage + float64(w.price*float64(m.cost)) }

// shift makes a move. In a chain, it lists the rows that it breaks further.
func (w *Walker) shift(u int32, by int64) {
	column := w.column(u)
	w.lean(u, by)
	for _, c := range column {
		r := &w.rows[c.row]
		before := r.excess()
		r.sum += c.slope * by
		after := r.excess()
		if (before > 0) != (after > 0) {
			w.broken.put(c.row, after > 0)
		}
		if after > before && w.chain.open {
			w.chain.rows = append(w.chain.rows, c.row)
		}
	}
	w.lean(u, -by)
	w.objective += by * (w.costs[u] + w.curvature[u]*by)
	w.x[u] += by
	w.bend(u, by)
	w.noteCostly(u)
	w.effort.Spend(int64(2 * (moveWork + cellWork*len(column))))
}

// forbidReturn makes the reverse of a move tabu.
func (w *Walker) forbidReturn(m move) {
	w.clock++
	w.movedAt[m.variable] = w.clock
	w.tabu[m.variable][model.Bit(m.by < 0)] = w.clock + int64(w.Tenure+w.effort.Rand.IntN(1+w.Tenure))
}

func (w *Walker) allowed(u int32, by int64) bool {
	return by != 0 && w.tabu[u][model.Bit(by > 0)] <= w.clock
}

// within shortens a move of u to its domain.
func (w *Walker) within(u int32, by int64) int64 {
	d := w.Domains[u]
	return max(d.Lower-w.x[u], min(d.Upper-w.x[u], by))
}

// note keeps x if it is the best so far.
func (w *Walker) note() {
	switch broken := len(w.broken.members); {
	case broken == 0 && w.objective <= w.target:
		w.target = w.objective - 1
	case broken >= w.fewest || w.target < program.Infinite:
		return
	}
	w.best, w.fewest = append(w.best[:0], w.x...), len(w.broken.members)
	w.effort.Spend(int64(len(w.x) / 2))
}
