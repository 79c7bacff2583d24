package implicit

import (
	"math"
	"slices"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/maxflow"
	"qpbf/core/internal/implicit/grid"
)

const (
	// The first cut keeps so much of the margin, and each later one that times cautionFactor or over it.
	firstCaution, cautionFactor, leastCaution = 1.0 / 64, 3.0, 1e-5
	// A turn ends after so many cuts, or once the caution has turned back so often.
	mostCuts, mostReversals = 12, 2
)

// A cutter is the paper's step. It bounds the dense terms, and the neighbours that repel, by a modular function that is
// exact at the present labeling, and minimises that with the neighbours that attract, by one cut.
//
// For a negative square the bound is its tangent. A positive one needs a margin on each change, for all that other
// changes might add. Few ever do, so the cutter first tries a part of the margin, as a trust region does.
type cutter struct {
	*search
	// A change costs at most firm + caution·margin more than it would by itself, if the caution is 1.
	firm, margin []float32
	caution      float64
	// With more than two labels, all of them may rise by 1 in a cut, or all may fall.
	direction float32

	flow maxflow.Graph
	// node is 1 more than a cell's place in cells, and 0 for one that keeps its label.
	node, cells []int32
}

// cuts reports whether some neighbours attract.
func (s *search) cuts() bool {
	const samples = 256
	for range samples {
		for arc := range s.Arcs(s.Cell(s.rng.IntN(s.N()))) {
			if s.Interaction(arc, grid.Step{From: 0, To: 1}, grid.Step{From: 0, To: 1}) < 0 {
				return true
			}
		}
	}
	return false
}

// measureMargins uses that (Σ a·change)² is at most Σ|a| times Σ|a|·|change|.
func (c *cutter) measureMargins() {
	c.firm, c.margin, c.node, c.caution, c.direction = c.Plane(), c.Plane(), make([]int32, c.Cells), firstCaution, 1
	concave, convex, rest := make([]float32, len(c.Weights)), make([]float32, len(c.Weights)), make([]float32, len(c.Weights))
	for i, w := range c.Weights {
		concave[i], convex[i], rest[i] = max(0, -w), max(0, w)*c.Squares.Sizes[i], -max(0, w)
	}
	c.Pass(func(_, from, to int) {
		firm, margin := c.firm[from:to], c.margin[from:to]
		if c.Squares != nil {
			c.Squares.AddSizes(firm, concave, from, true)
			c.Squares.AddSizes(margin, convex, from, false)
			c.Squares.AddSizes(margin, rest, from, true)
		}
		for k, v := 0, c.Convolution; k < len(firm) && v != nil; k++ {
			firm[k] += float32(max(0, -v.Weight) * v.Squares)
			margin[k] += float32(max(0, v.Weight) * v.Sizes * v.Sizes)
		}
	})
	c.budget.Spend(3 * c.LoadWork())
}

func (c *cutter) turn(int64, *budget.Budget) error {
	if c.margin == nil {
		c.measureMargins()
	}
	var last float64
	for cuts, reversals := 0, 0; cuts < mostCuts && reversals < mostReversals && !c.budget.Stopped(); cuts++ {
		before := c.score
		changed := c.cut()
		c.settle()
		factor := 1 / cautionFactor
		switch {
		case c.score.beats(before):
			continue
		case changed:
			factor = cautionFactor
		}
		if next := min(max(c.caution*factor, leastCaution), 1); last != 0 && factor != last || next == c.caution {
			reversals++
		} else {
			c.caution = next
		}
		last = factor
	}
	return nil
}

// step is the change that a cell may make, and labels are its lower and its higher choice.
func (c *cutter) step(cell int) (by float32, labels grid.Step) {
	label := c.X[cell]
	if by = c.direction; c.Labels == 2 {
		by = 1 - 2*label
	}
	return by, grid.Step{From: int(min(label, label+by)), To: int(max(label, label+by))}
}

// capacity is the cost that an arc adds where one of its cells has the lower choice and the other the higher.
func (c *cutter) capacity(arc grid.Arc, own grid.Step) float64 {
	if _, other := c.step(arc.Other); other.From >= 0 && other.To < c.Labels {
		return float64(c.Interaction(arc, own, other) / -2)
	}
	return 0
}

// terminal is what the change of a cell costs under the bound, less what it would add to the cut if no other cell changed.
// relief is the most that the changes of its neighbours can take off. They count only if they are among the nodes, unless that is nil.
func (c *cutter) terminal(cell int, gradient float32, nodes []int32) (cost, relief float64) {
	by, labels := c.step(cell)
	if cost = float64(c.Up[cell] + gradient); by < 0 {
		cost = float64(c.Down[cell] - gradient)
	}
	if cost > math.MaxFloat32 {
		return cost, 0
	}
	cost += float64(c.firm[cell]) + float64(c.caution*float64(c.margin[cell]))
	for arc := range c.Arcs(cell) {
		if nodes != nil && nodes[arc.Other] == 0 {
			continue
		}
		other, _ := c.step(arc.Other)
		// Two changes the same way save twice the capacity, and two opposite ones cost that.
		if capacity, same := c.capacity(arc, labels), float64(by*other); capacity > 0 {
			cost, relief = cost-float64(same*capacity), relief+capacity
		} else if same > 0 {
			cost -= float64(c.caution * capacity)
		}
	}
	return cost, relief
}

// cut changes the state to the minimum of the bound, and reports whether that is another labeling.
func (c *cutter) cut() (changed bool) {
	c.direction, c.cells = -c.direction, c.cells[:0]
	gradients, largest := c.Gradients(&c.gradients), 0.0
	c.Pass(func(_, from, to int) {
		for cell := range c.Variables(from, to) {
			c.node[cell] = 0
			if cost, relief := c.terminal(cell, gradients[cell], nil); cost < relief {
				c.node[cell] = 1
			}
		}
	})
	var degrees []int32
	var terminals []float64
	stopped := budget.Paced(c.budget.Stopped)
	for cell := range c.Variables(c.First, c.End) {
		if c.node[cell] == 0 {
			continue
		}
		cost, relief := c.terminal(cell, gradients[cell], c.node)
		degree := int32(0)
		for range c.Arcs(cell) {
			degree++
		}
		c.cells, degrees, terminals, largest = append(c.cells, int32(cell)), append(degrees, degree), append(terminals, cost), max(largest, math.Abs(cost)+relief)
		if c.node[cell] = int32(len(c.cells)); stopped(40 * int(1+degree)) {
			return false
		}
	}
	c.budget.Spend(int64(float64(c.N()+4*len(c.cells)) * (10 + float64(15*c.Degree))))
	return largest > 0 && c.connect(degrees, terminals, maxflow.Limit/4/largest) && c.follow()
}

// connect finds the cut, in which the label 1 is a cell's higher choice, and reports whether it finished.
func (c *cutter) connect(degrees []int32, terminals []float64, scale float64) bool {
	c.flow.Reset(degrees)
	stopped, before := budget.Paced(c.budget.Stopped), c.flow.Work()
	for k, cell := range c.cells {
		by, labels := c.step(int(cell))
		c.flow.SetTerminal(k, int64(float64(by)*terminals[k]*scale))
		for arc := range c.Arcs(int(cell)) {
			if other := c.node[arc.Other] - 1; int(other) > k {
				if capacity := int64(c.capacity(arc, labels) * scale); capacity > 0 {
					c.flow.AddEdge(int32(k), other, capacity)
				}
			}
		}
		if stopped(40 * int(1+degrees[k])) {
			return false
		}
	}
	finished := c.flow.Solve(c.budget.Stopped)
	c.budget.Spend(4 * (c.flow.Work() - before))
	return finished
}

// follow gives the cells that may lie on either side the one that changes fewer of them.
func (c *cutter) follow() (changed bool) {
	var rising float32
	for k, cell := range c.cells {
		if by, _ := c.step(int(cell)); c.flow.Side(k) == maxflow.Free {
			rising += by
		}
	}
	var cells []int32
	labels := slices.Clone(c.X)
	for k, cell := range c.cells {
		side := c.flow.Side(k)
		if by, _ := c.step(int(cell)); (by > 0) == (side == maxflow.Sink || side == maxflow.Free && rising < 0) {
			cells, labels[cell] = append(cells, cell), labels[cell]+by
		}
	}
	c.goTo(labels, cells)
	return cells != nil
}
