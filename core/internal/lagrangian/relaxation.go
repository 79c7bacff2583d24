package lagrangian

import (
	"math"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/maxflow"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/view"
	"qpbf/internal/exact"
)

const (
	// The heaviest variable's terms add up to at most 2^loadBits units, and each multiplier adds at most 2^multiplierBits.
	loadBits, multiplierBits = 44, 56
	// The work of a cut for each variable, and for each step of its flow.
	workPerNode, workPerStep = 12, 3
)

// A relaxation is a function in integers, with its rows in the linear terms.
type relaxation struct {
	graph *view.Graph
	rows  []core.Constraint
	sides []side
	// The network has the variables that flips marks the other way round.
	flips core.Labeling
	net   *maxflow.Network
	// The function is within rounding of a constant plus unit times the network's cut under the linear terms.
	linear, terminals []int64
	constant          exact.Sum
	unit, rounding    float64
	// Every energy is the function's constant plus a multiple of grain.
	grain float64
	// load is the mean weight of a variable's pairs.
	load    float64
	threads int
	budget  *budget.Budget
}

// A side says that sign times the sum of a row is at most limit, or for an equation that it is equal. Its multiplier
// is from least to most. At about usual, that outweighs a variable's pairs.
type side struct {
	row                    int
	sign, limit, tolerance float64
	least, most, usual     float64
}

// A cut is the minimum under some multipliers.
type cut struct {
	x core.Labeling
	// value has the function, but for a constant, and the extra terms. sums has those of the rows.
	value float64
	sums  []float64
	// bound is on the function wherever the rows hold, unless there were extra terms.
	bound exact.Sum
}

// newRelaxation is nil if it was stopped.
func newRelaxation(g *view.Graph, flips core.Labeling, rows []core.Constraint, threads int, b *budget.Budget) *relaxation {
	profile, scaled := g.Profile(b.Stopped), maxflow.ScaleBelow(g, 1<<loadBits, b.Stopped)
	if profile == nil || scaled == nil {
		return nil
	}
	l := &relaxation{
		graph: g, rows: rows, flips: flips, threads: threads, budget: b, net: scaled.Network(flips, b.Stopped),
		linear: scaled.Linear, terminals: make([]int64, g.N()), unit: scaled.Unit, rounding: float64(scaled.Error) * scaled.Unit,
	}
	if l.net == nil {
		return nil
	}
	for _, node := range profile.Nodes {
		l.load += node.Load / float64(g.N())
	}
	l.measureConstantAndGrain()
	for k := range rows {
		l.addSides(k)
	}
	b.Spend(int64(20 * (g.N() + g.M())))
	return l
}

// measureConstantAndGrain uses that a pair between a flipped variable and another is cut where their nodes are not.
func (l *relaxation) measureConstantAndGrain() {
	var extent exact.Extent
	extent.Add(l.graph.Linear()...)
	for u := range l.graph.Variables(l.budget.Stopped) {
		others, weights := l.graph.Row(u)
		extent.Add(weights...)
		for k, v := range others {
			if l.flips[u] != l.flips[v] {
				l.constant.Add(l.graph.Capacity(weights[k]))
			}
		}
	}
	l.grain = math.Ldexp(1, extent.Grain())
}

func (l *relaxation) addSides(k int) {
	row := l.rows[k]
	least, most := model.Reach(row.Terms)
	// The weights may stand for decimals, and a variable may have several.
	s := side{row: k, tolerance: 2*row.Tolerance() + float64(0x1p-50*(most-least)), usual: l.load * float64(len(row.Terms)) / (most - least)}
	s.most = math.Ldexp(l.unit, multiplierBits) / largestColumn(row, l.graph.N())
	if s.usual = min(s.usual, s.most); row.Lower == row.Upper {
		s.least = -s.most
	}
	if row.Upper < most {
		s.sign, s.limit = 1, row.Upper
		l.sides = append(l.sides, s)
	}
	if row.Lower > least && (row.Lower != row.Upper || row.Upper >= most) {
		s.sign, s.limit = -1, -row.Lower
		l.sides = append(l.sides, s)
	}
}

// largestColumn is the most that the sizes of one variable's weights add up to.
func largestColumn(row core.Constraint, n int) (largest float64) {
	sizes := make([]float64, n)
	for _, t := range row.Terms {
		sizes[t.Variable] += math.Abs(t.Weight)
		largest = max(largest, sizes[t.Variable])
	}
	return largest
}

func (l *relaxation) sums(x core.Labeling) (sums []float64) {
	for _, row := range l.rows {
		sums = append(sums, (&model.Row{Constraint: row}).Sum(x))
	}
	return sums
}

// slope is by how much some sums pass a side.
func (s side) slope(sums []float64) float64 { return float64(s.sign*sums[s.row]) - s.limit }

// excess adds up how far the sums are from the rows, at the usual multipliers.
func (l *relaxation) excess(sums []float64) (total float64) {
	for _, s := range l.sides {
		slope := s.slope(sums)
		if s.least < 0 {
			slope = math.Abs(slope)
		}
		total += float64(s.usual * max(0, slope-s.tolerance))
	}
	return total
}

// price sets the terminals, and returns a bound on what rounding the multipliers' part has lost.
func (l *relaxation) price(multipliers []float64, extra []int64) (lost float64) {
	copy(l.terminals, l.linear)
	for u, cost := range extra {
		l.terminals[u] += cost
	}
	for k, s := range l.sides {
		if multipliers[k] == 0 {
			continue
		}
		terms, factor := l.rows[s.row].Terms, s.sign*multipliers[k]/l.unit
		for _, t := range terms {
			l.terminals[t.Variable] += int64(factor * t.Weight)
		}
		lost += float64(l.unit*float64(len(terms))) + float64(math.Abs(multipliers[k])*s.tolerance)
	}
	return lost
}

// minimise returns a cut without a labeling if it was stopped. extra is nil, or has further linear terms in units.
func (l *relaxation) minimise(multipliers []float64, extra []int64) (c cut) {
	lost, before := l.rounding+l.price(multipliers, extra), l.net.Work()
	var flipped exact.Wide
	for u, flip := range l.flips {
		if flip == 1 {
			flipped, l.terminals[u] = flipped.AddInt(l.terminals[u]), -l.terminals[u]
		}
	}
	x, least := l.net.Minimum(l.terminals, l.budget.Left()/workPerStep, l.threads, l.budget.Stopped)
	if l.budget.Spend(workPerStep*(l.net.Work()-before) + workPerNode*int64(len(l.terminals))); x == nil {
		return c
	}
	for u, flip := range l.flips {
		x[u] ^= flip
	}
	least = least.Add(flipped)
	c = cut{x: x, value: least.Float() * l.unit, sums: l.sums(x), bound: l.constant}
	_, exponent := math.Frexp(l.unit)
	for _, piece := range least.Pieces(exponent - 1) {
		c.bound.Add(piece)
	}
	for k, s := range l.sides {
		c.value -= float64(multipliers[k] * s.sign * c.sums[s.row])
		for _, part := range exact.TwoProduct(multipliers[k], -s.limit) {
			c.bound.Add(part)
		}
	}
	c.bound.Add(-2 * lost)
	l.roundUp(&c.bound)
	c.bound.Add(l.graph.Constant())
	return c
}

// roundUp raises a bound to the next multiple of the grain, unless that is too fine to matter.
func (l *relaxation) roundUp(bound *exact.Sum) {
	if grains := math.Nextafter(bound.Nearest(), math.Inf(-1)) / l.grain; math.Abs(grains) < 1<<52 {
		*bound = exact.Sum{}
		bound.Add(math.Ceil(grains) * l.grain)
	}
}
