// Package simplex solves the linear relaxation of a program again and again as its domains change, by the dual simplex
// method with steepest edges and bound flipping (Koberstein 2005). Every variable is bounded, so any basis will do for a start.
//
// It works in floating point on perturbed costs, and promises nothing. Its multipliers are for a [program.Certificate].
package simplex

import (
	"math"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/lists"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/program"
)

const (
	// perturbation is the share by which costs are changed, to break the ties that make the method stall.
	perturbation = 2e-7
	nonbasic     = -1
)

// A Status says where a variable is. The variable N()+i is the logical one of the row i: minus its sum.
type Status uint8

// A variable is in the basis, or at one of its bounds.
const (
	Basic Status = iota
	AtLower
	AtUpper
)

// A Solver holds one relaxation, scaled, and a basis.
type Solver struct {
	n, m          int
	budget        *budget.Budget
	rows, columns lists.Of[entry]
	// A variable's value is its scaled one times its scale. That of the objective is costScale.
	scale               []float64
	costScale, constant float64
	// These have an entry for each variable. cost is perturbed and shifted.
	givenCost, cost, lower, upper []float64

	state
	saved state
	file  etaFile
	// factored counts the etas and the entries of the last factorisation.
	factored      [2]int
	factorisation factorisation
	// moved is what changes of the bounds have added to the rows, while pending is set.
	moved   []float64
	pending bool
	iteration
}

// A state is a basis and its solution.
type state struct {
	// basic has the variable in each place, and place the reverse.
	basic, place []int32
	// value is only that of a nonbasic variable. Its way is 1 if it can rise, -1 if it can fall, and else 0.
	value, reduced, way []float64
	// These have an entry for each place. weight is the squared length of that row of the inverse.
	x, low, high, weight []float64
	objective            float64
}

// New starts from the statuses that are given, and from the logical basis if they are nil. They may lack the last rows.
func New(p *program.Program, start []Status, b *budget.Budget) *Solver {
	n, m := p.N(), p.M()
	floats := func(count int) []float64 { return make([]float64, count) }
	s := &Solver{
		n: n, m: m, budget: b, constant: float64(p.Constant), givenCost: floats(n + m), cost: floats(n + m), lower: floats(n + m), upper: floats(n + m), moved: floats(m),
		state: state{
			place: make([]int32, n+m), value: floats(n + m), reduced: floats(n + m), way: floats(n + m),
			x: floats(m), low: floats(m), high: floats(m), weight: floats(m),
		},
		iteration: iteration{row: floats(m), column: floats(m), edge: floats(m), pivots: floats(n + m), weights: floats(n + m)},
	}
	s.factorisation = factorisation{Solver: s, owner: make([]int32, m), waiting: make([]int32, n), crossing: make([]int32, m), column: floats(m)}
	s.load(p)
	for j := range n + m {
		status := Basic
		if j < len(start) {
			status = start[j]
		} else if j < n {
			status = AtLower
		}
		if s.place[j], s.value[j] = nonbasic, s.lower[j]; status == AtUpper {
			s.value[j] = s.upper[j]
		} else if status == Basic {
			s.place[j], s.weight[len(s.basic)], s.basic = int32(len(s.basic)), 1, append(s.basic, int32(j))
		}
	}
	s.Perturb(1)
	return s
}

// Perturb changes the costs by so many times the usual share.
func (s *Solver) Perturb(factor float64) {
	for j, w := range s.givenCost {
		if s.cost[j] = w; j < s.n {
			noise := 1 + float64(random.Scatter(uint64(j))>>40)/(1<<24)
			// The objective of a wide domain would feel a perturbation the more.
			floor := 1 / max(1, s.upper[j]-s.lower[j])
			s.cost[j] += math.Copysign(factor*perturbation*noise*(math.Abs(w)+floor), w)
		}
	}
	s.refactor()
}

func (s *Solver) spend(work int) { s.budget.Spend(int64(work)) }

// SetDomains changes the bounds. The basis stays, and so do its multipliers.
func (s *Solver) SetDomains(domains []model.Range) {
	for u, d := range domains {
		s.SetDomain(int32(u), d)
	}
	s.spend(3 * s.n)
}

// SetDomain is that for one variable.
func (s *Solver) SetDomain(u int32, d model.Range) {
	if float64(d.Lower) == s.lower[u]*s.scale[u] && float64(d.Upper) == s.upper[u]*s.scale[u] {
		return
	}
	s.lower[u], s.upper[u] = float64(d.Lower)/s.scale[u], float64(d.Upper)/s.scale[u]
	if k := s.place[u]; k >= 0 {
		s.low[k], s.high[k] = s.lower[u], s.upper[u]
		return
	}
	before := s.value[u]
	s.settle(u)
	s.shift(u, s.value[u]-before)
}

// settle puts a nonbasic variable at the bound that its reduced cost asks for. Where there is no such bound, the cost gives way.
func (s *Solver) settle(j int32) {
	d, lower, upper := s.reduced[j], s.lower[j], s.upper[j]
	up := d < -dualTolerance || d <= dualTolerance && s.value[j] >= upper
	if up && math.IsInf(upper, 0) || !up && math.IsInf(lower, 0) {
		up, s.cost[j], s.reduced[j] = !up, s.cost[j]-d, 0
	}
	if s.value[j], s.way[j] = lower, 1; up {
		s.value[j], s.way[j] = upper, -1
	}
	if lower == upper {
		s.way[j] = 0
	}
}

// shift notes that a nonbasic variable has moved.
func (s *Solver) shift(j int32, by float64) {
	if by != 0 {
		s.addColumn(s.moved, j, by)
		s.objective, s.pending = s.objective+float64(by*s.reduced[j]), true
	}
}

func (s *Solver) addColumn(to []float64, j int32, times float64) {
	if int(j) >= s.n {
		to[int(j)-s.n] += times
		return
	}
	column := s.columns.At(j)
	for _, e := range column {
		to[e.index] += float64(times * e.value)
	}
	s.spend(4 + len(column))
}

// follow moves the basic variables so that the rows hold again.
func (s *Solver) follow() {
	if !s.pending {
		return
	}
	s.spend(s.file.forward(s.moved) + s.m)
	for k, by := range s.moved {
		s.x[k], s.moved[k] = s.x[k]-by, 0
	}
	s.pending = false
}

// refactor works everything out afresh from the basis, which drops the errors that updates have added.
func (s *Solver) refactor() {
	for k, j := range s.basic {
		s.weights[j] = s.weight[k]
	}
	s.factorisation.factor()
	s.factored = [2]int{len(s.file.etas), len(s.file.entries)}
	for k, j := range s.basic {
		s.x[k], s.moved[k], s.row[k], s.way[j] = 0, 0, s.cost[j], 0
		s.low[k], s.high[k], s.weight[k] = s.lower[j], s.upper[j], max(leastWeight, s.weights[j])
	}
	s.spend(s.file.backward(s.row))
	s.price()
	s.objective = 0
	for j := range int32(s.n + s.m) {
		if s.reduced[j], s.pivots[j] = s.cost[j]-s.pivots[j], 0; s.place[j] >= 0 {
			s.reduced[j] = 0
			continue
		}
		s.settle(j)
		s.shift(j, s.value[j])
	}
	s.spend(8 * (s.n + s.m))
	s.follow()
}
