package firstorder

import (
	"math"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/lists"
)

const (
	// stepShare is of the longest steps that are sure to converge.
	stepShare = 0.99
	// mostShift caps the factor by which the balance changes after a round.
	mostShift = 4
)

// A round is the relaxation on the core, with the other variables at 0.
type round struct {
	columns   lists.Of[entry]
	variables []variable
	rows      []row
}

type entry struct {
	row    int32
	weight float32
}

// A point is the value of a variable or a multiplier: at the start of the round, as it is iterated, and after the last plain step.
type point struct{ anchor, now, stepped, step float64 }

type variable struct {
	point
	cost, lower, upper float64
}

type row struct {
	point
	lower, upper float64
}

func (r *Relaxation) gather(b *budget.Budget) *round {
	c := &round{columns: lists.Of[entry]{Start: []int{0}}, variables: make([]variable, len(r.core)), rows: make([]row, r.p.M())}
	for i, sides := range r.p.Sides {
		c.rows[i] = row{point{r.y[i], r.y[i], r.y[i], 0}, float64(sides.Lower), float64(sides.Upper)}
	}
	for k, u := range r.core {
		var sum float64
		for _, e := range r.p.Columns.At(u) {
			size := math.Abs(float64(e.Weight))
			c.columns.Items = append(c.columns.Items, entry{e.Index, float32(e.Weight)})
			sum, c.rows[e.Index].step = sum+float64(size*r.rowScale[e.Index]), c.rows[e.Index].step+float64(size*r.columnScale[u])
		}
		x, d := r.X[u], r.p.Domains[u]
		c.columns.Start = append(c.columns.Start, len(c.columns.Items))
		c.variables[k] = variable{point{x, x, x, stepShare * r.columnScale[u] / max(sum, 1e-30)}, float64(r.p.Cost[u]), float64(d.Lower), float64(d.Upper)}
	}
	for i := range c.rows {
		if own := &c.rows[i]; own.step > 0 {
			own.step = stepShare * r.rowScale[i] / own.step
		} else {
			own.step = r.rowScale[i] * r.rowScale[i]
		}
	}
	b.Spend(int64(10 * (len(c.columns.Items) + len(c.rows) + len(c.variables))))
	return c
}

// iterate returns how many iterations it had the budget for.
func (c *round) iterate(count int, balance float64, b *budget.Budget) int {
	y, sums := make([]float64, len(c.rows)), make([]float64, len(c.rows))
	for i := range y {
		y[i] = c.rows[i].now
	}
	inverse := 1 / balance
	for k := range count {
		pull := 1 / float64(k+2)
		for j := range c.variables {
			v, column := &c.variables[j], c.columns.At(int32(j))
			reduced := v.cost
			for _, e := range column {
				reduced -= float64(y[e.row] * float64(e.weight))
			}
			x := v.now - float64(v.step*inverse*reduced)
			if x < v.lower {
				x = v.lower
			} else if x > v.upper {
				x = v.upper
			}
			reflected := x + x - v.now
			if v.stepped, v.now = x, reflected+float64(pull*(v.anchor-reflected)); reflected != 0 {
				for _, e := range column {
					sums[e.row] += float64(reflected * float64(e.weight))
				}
			}
		}
		for i := range c.rows {
			r := &c.rows[i]
			step := r.step * balance
			if r.stepped = y[i] + float64(step*(r.lower-sums[i])); r.stepped <= 0 {
				r.stepped = min(0, y[i]+float64(step*(r.upper-sums[i])))
			}
			reflected := r.stepped + r.stepped - y[i]
			y[i], sums[i] = reflected+float64(pull*(r.anchor-reflected)), 0
		}
		if b.Spend(int64(3*len(c.columns.Items)/2 + 8*len(c.variables) + 5*len(c.rows) + 20)); b.Poll() {
			return k + 1
		}
	}
	return count
}

// scatter takes a round's result. It returns the objective, and the size of the rows' excess beside that of their sums.
func (r *Relaxation) scatter(c *round) (objective, violation float64) {
	var excess, size float64
	sums := make([]float64, len(c.rows))
	objective = float64(r.p.Constant)
	for k, u := range r.core {
		v := c.variables[k]
		r.X[u], objective = v.stepped, objective+float64(v.stepped*v.cost)
		for _, e := range c.columns.At(int32(k)) {
			sums[e.row] += float64(v.stepped * float64(e.weight))
		}
	}
	for i, own := range c.rows {
		out, sum := max(0, own.lower-sums[i], sums[i]-own.upper)*r.rowScale[i], sums[i]*r.rowScale[i]
		r.y[i], excess, size = own.stepped, excess+float64(out*out), size+float64(sum*sum)
	}
	return objective, math.Sqrt(excess / (1 + size))
}

// rebalance goes half of the way to the ratio of how far the multipliers and the values have moved (Applegate and others 2021).
func (r *Relaxation) rebalance(c *round) {
	var primal, dual float64
	moved := func(p point) float64 { return (p.stepped - p.anchor) * (p.stepped - p.anchor) / p.step }
	for _, v := range c.variables {
		primal += moved(v.point)
	}
	for _, own := range c.rows {
		dual += moved(own.point)
	}
	if primal+dual > 0 {
		r.balance = max(r.balance/mostShift, min(r.balance*mostShift, math.Sqrt(r.balance*math.Sqrt(dual/primal))))
	}
}
