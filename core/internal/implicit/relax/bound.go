package relax

import (
	"math"
	"slices"

	"qpbf/core/internal/base/budget"
	"qpbf/internal/exact"
	"qpbf/internal/numbers"
	"qpbf/internal/stated"
)

// A certificate adds up a lower bound from the source's own numbers. The duals only suggest a slope for each term: below
// the term lies the line of that slope which touches it, whatever the slope. The lines add up to a cost for each label of
// each variable, and the least of those is the bound. So single precision and early stops cannot make it false.
type certificate struct {
	*Relaxation
	// sign and top are the source's sign and its highest label. toSource restates an energy of the search.
	sign, top, toSource float64
	slopes              []float64
	total               exact.Sum
	// size adds up those of all numbers that were rounded, and terms counts the most roundings behind one of them.
	size, terms float64
	stopped     func(work int) bool
}

// Bound is at most the energy of every feasible labeling of a model without Gaussian kernels. It is -Inf if it was stopped.
func (r *Relaxation) Bound() float64 {
	c := &certificate{
		Relaxation: r, sign: r.Source.Sign, top: float64(r.Labels - 1), toSource: 1 / math.Abs(r.Scale),
		slopes: make([]float64, r.N()), terms: 32 + r.Degree, stopped: budget.Paced(r.Stopped),
	}
	for _, w := range r.Source.Unaries.Constant {
		c.add(c.sign * w)
	}
	for _, part := range []func(){c.addConvolution, c.addSquares, c.addRows, c.addOffsets, c.addEdges, c.addUnaries} {
		if part(); r.Stopped() {
			return math.Inf(-1)
		}
	}
	if !(c.size <= math.MaxFloat64) {
		return math.Inf(-1)
	}
	c.total.Add(-c.size * c.terms * 0x1p-52)
	if c.integers() {
		return math.Ceil(c.total.Below())
	}
	// An energy that is above the bound might round to the same number, and pass for optimal.
	return math.Nextafter(c.total.Below(), math.Inf(-1))
}

// BoundWork is about the nanoseconds of [Relaxation.Bound].
func (r *Relaxation) BoundWork() int64 {
	return int64(float64(r.N())*float64(r.Labels)*(10+float64(10*r.Degree))) + int64(r.N()*len(r.Source.Squares.Kernel)/2+3*len(r.Source.Squares.Entries))
}

func (c *certificate) add(w float64) {
	c.total.Add(w)
	c.size += math.Abs(w)
}

// integers reports whether every energy is one, and small enough to be told from the next.
func (c *certificate) integers() bool {
	s, t := c.Source.Squares, c.Source.Neighbours
	lists := []numbers.List{c.Source.Unaries.Costs, t.OffsetWeights, t.EdgeWeights, t.EdgeTables}
	if slices.ContainsFunc(lists, func(l numbers.List) bool { return !l.Summary().Integer }) {
		return false
	}
	return math.Abs(c.total.Nearest()) < 1<<52 && !slices.ContainsFunc([][]float64{
		c.Source.Unaries.Constant, t.Table,
		s.Kernel, s.KernelTarget, s.KernelWeight, s.Entries, s.Targets, s.Weights,
	}, func(numbers []float64) bool {
		return slices.ContainsFunc(numbers, func(w float64) bool { return !exact.IsInteger(w) })
	})
}

// addSquare takes w·(sum - target)² for a sum between least and most, and returns the slope of its line.
// That of a negative square is its chord's.
func (c *certificate) addSquare(w, target, least, most, slope float64) float64 {
	reach := math.Abs(target) + most - least
	if w > 0 {
		c.add(-float64(slope * target))
		c.add(-slope * slope / (4 * w))
	} else {
		slope = w * (least + most - 2*target)
		c.add(float64(w * (float64(target*target) - float64(least*most))))
		c.size += float64(-4 * w * reach * reach)
	}
	c.size += float64(math.Abs(slope) * reach)
	return slope
}

func (c *certificate) extremes(entries []float64) (least, most float64) {
	for _, a := range entries {
		least, most = least+min(0, a), most+max(0, a)
	}
	c.terms = max(c.terms, 32+float64(len(entries)))
	return least * c.top, most * c.top
}

func (c *certificate) addConvolution() {
	source := &c.Source.Squares.Convolution
	if source.KernelShape == nil {
		return
	}
	least, most := c.extremes(source.Kernel)
	rows := make([]float64, c.N())
	for cell, u := range c.Variables(c.First, c.End) {
		if v := c.convolution; v != nil {
			rows[u] = float64(v.gain*v.residuals[cell]) * c.toSource / v.Unit
		}
		if rows[u] = c.addSquare(c.sign*source.Weight(), source.KernelTarget[u], least, most, rows[u]); c.stopped(30) {
			return
		}
	}
	if !slices.ContainsFunc(rows, func(slope float64) bool { return slope != 0 }) {
		return
	}
	c.terms += float64(len(source.Kernel))
	extent, centre := source.Extent(), source.Centre()
	c.Pass(func(_, from, to int) {
		for run := range c.Runs(from, to) {
			here := c.Place(run.Variable)
			for tap, a := range source.Kernel {
				at := extent.Place(tap)
				row, shift := stated.Point{here[0] - at[0] + centre[0], here[1] - at[1] + centre[1], 0}, centre[2]-at[2]
				if left, right := max(here[2], -shift), min(here[2]+run.To-run.From, c.Size[2]-shift); c.Inside(row) && left < right {
					slopes := c.slopes[run.Variable-here[2]:][left:right]
					for k, slope := range rows[c.Index(row)+left+shift:][:len(slopes)] {
						slopes[k] += float64(a * slope)
					}
				}
			}
		}
	})
}

func (c *certificate) addSquares() {
	source := &c.Source.Squares.Matrix
	for i, target := range source.Targets {
		entries, variables := source.Row(i)
		least, most := c.extremes(entries)
		slope := c.addSquare(c.sign*source.RowWeight(i), target, least, most, float64(c.squares.duals[i])*c.toSource/c.Squares.Units[i])
		for k, a := range entries {
			if variables != nil {
				k = int(variables[k])
			}
			c.slopes[k] += float64(slope * a)
		}
		if c.stopped(30 + 3*len(entries)) {
			return
		}
	}
	c.terms += float64(len(source.Entries))
}

// addRows uses that a multiplier times the distance of a sum from the side that its sign picks is never positive.
func (c *certificate) addRows() {
	for i, row := range c.Source.Rows {
		multiplier, side := float64(c.rows.duals[i])*c.toSource/c.Rows.Units[i], row.Upper
		if multiplier < 0 {
			side = row.Lower
		}
		if math.IsInf(side, 0) {
			continue
		}
		c.add(-float64(multiplier * side))
		c.add(-float64(math.Abs(multiplier) * row.Tolerance() * c.top))
		for _, t := range row.Terms {
			c.slopes[t.Variable] += float64(multiplier * t.Weight)
			c.size += float64(math.Abs(multiplier*t.Weight) * c.top)
		}
		if c.terms += float64(len(row.Terms)); c.stopped(30 + 10*len(row.Terms)) {
			return
		}
	}
}

func (c *certificate) addUnaries() {
	costs := c.Source.OwnCosts(false)
	for u, slope := range c.slopes {
		lowest := min(0, float64(slope*c.top))
		if costs != nil {
			lowest = math.Inf(1)
			for label, cost := range costs[u*c.Labels:][:c.Labels] {
				if cost <= math.MaxFloat64 {
					lowest = min(lowest, float64(c.sign*cost)+float64(slope*float64(label)))
				}
			}
		}
		if c.add(lowest); c.stopped(10 + 2*c.Labels) {
			return
		}
	}
}
