package structure

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/view"
)

// A Quadratic is Σ Linear[u]·x[u] + Σ coupling·x[u]·x[v], with each pair listed at both its ends.
type Quadratic struct {
	Linear   []float64
	start    []int
	other    []int32
	coupling []float64
}

// quadraticOf returns nil if it was stopped.
func quadraticOf(g *view.Graph, stopped func() bool) *Quadratic {
	edges := g.Adjacency(stopped)
	if edges == nil {
		return nil
	}
	q, pull := newQuadratic(g.Linear(), 2*g.M()), g.Pull()[0]
	for u := range g.Variables(stopped) {
		for _, side := range edges.Sides(u) {
			q.other = append(q.other, side.Others...)
			for _, w := range side.Weights {
				q.coupling = append(q.coupling, g.Coupling(w))
				q.Linear[u] += float64(w * pull)
			}
		}
		q.start[u+1] = len(q.other)
	}
	if stopped() {
		return nil
	}
	return q
}

func newQuadratic(linear []float64, ends int) *Quadratic {
	return &Quadratic{
		Linear: slices.Clone(linear), start: make([]int, len(linear)+1),
		other: make([]int32, 0, ends), coupling: make([]float64, 0, ends),
	}
}

// N is the number of variables.
func (q *Quadratic) N() int { return len(q.Linear) }

// Ends is twice the number of pairs.
func (q *Quadratic) Ends() int { return len(q.other) }

// Row has the neighbours of u in ascending order. The caller must not change them.
func (q *Quadratic) Row(u int32) (others []int32, couplings []float64) {
	return q.other[q.start[u]:q.start[u+1]], q.coupling[q.start[u]:q.start[u+1]]
}

func (q *Quadratic) at(u, v int32) float64 {
	others, couplings := q.Row(u)
	if k, found := slices.BinarySearch(others, v); found {
		return couplings[k]
	}
	return 0
}

// field is what raising x[u] from 0 to 1 adds.
func (q *Quadratic) field(u int32, x core.Labeling) float64 {
	others, couplings := q.Row(u)
	field := q.Linear[u]
	for k, v := range others {
		field += float64(couplings[k] * float64(x[v]))
	}
	return field
}

// A product is weight times two literals, or times one if they are the same.
type product struct {
	a, b   model.Literal
	weight float64
}

// A subtraction collects what to take from one variable's terms.
type subtraction struct {
	linear, size float64
	// squares has the rows in which the variable stands, with its weight there.
	squares []incidence
	pairs   []core.Term
}

type incidence struct {
	row    *model.Row
	weight float64
}

// minus is q less the penalties of some equalities, and less some products. It returns nil if it was stopped.
func (q *Quadratic) minus(equalities []model.Row, products []product, stopped func() bool) *Quadratic {
	take := collect(q.N(), equalities, products)
	rest := newQuadratic(q.Linear, q.Ends())
	sums := accumulator{value: make([]float64, q.N()), size: make([]float64, q.N())}
	for u := range int32(q.N()) {
		if u%64 == 0 && stopped() {
			return nil
		}
		others, couplings := q.Row(u)
		for k, v := range others {
			sums.add(v, couplings[k])
		}
		for _, in := range take[u].squares {
			for _, t := range in.row.Terms {
				if int32(t.Variable) != u {
					sums.add(int32(t.Variable), -2*in.row.Penalty*(in.weight*t.Weight))
				}
			}
		}
		for _, t := range take[u].pairs {
			sums.add(int32(t.Variable), -t.Weight)
		}
		rest.other, rest.coupling = sums.drain(rest.other, rest.coupling)
		rest.start[u+1] = len(rest.other)
		rest.Linear[u] = significant(q.Linear[u]-take[u].linear, take[u].size)
	}
	return rest
}

func collect(n int, equalities []model.Row, products []product) []subtraction {
	take := make([]subtraction, n)
	linear := func(u int32, w float64) {
		take[u].linear += w
		take[u].size += math.Abs(w)
	}
	for k := range equalities {
		row := &equalities[k]
		for _, t := range row.Terms {
			linear(int32(t.Variable), float64(row.Penalty*(t.Weight*(t.Weight-2*row.Upper))))
			take[t.Variable].squares = append(take[t.Variable].squares, incidence{row, t.Weight})
		}
	}
	for _, p := range products {
		if p.a == p.b {
			linear(p.a.Variable(), p.weight*p.a.Sign())
			continue
		}
		for _, ends := range [2][2]model.Literal{{p.a, p.b}, {p.b, p.a}} {
			own, other := ends[0], ends[1]
			linear(own.Variable(), p.weight*own.Sign()*float64(other.Opposite()))
			take[own.Variable()].pairs = append(take[own.Variable()].pairs, core.Term{Variable: int(other.Variable()), Weight: p.weight * own.Sign() * other.Sign()})
		}
	}
	return take
}

// significant is 0 for what is only the rounding left by terms of the given total size.
func significant(value, size float64) float64 {
	if math.Abs(value) <= 0x1p-46*size {
		return 0
	}
	return value
}

// An accumulator adds up one sparse row.
type accumulator struct {
	value, size []float64
	touched     []int32
}

func (a *accumulator) add(v int32, w float64) {
	if a.size[v] == 0 {
		a.touched = append(a.touched, v)
	}
	a.value[v] += w
	a.size[v] += math.Abs(w)
}

// drain appends the row in ascending order, and empties the accumulator.
func (a *accumulator) drain(others []int32, values []float64) ([]int32, []float64) {
	if !slices.IsSorted(a.touched) {
		slices.Sort(a.touched)
	}
	for _, v := range a.touched {
		if w := significant(a.value[v], a.size[v]); w != 0 {
			others, values = append(others, v), append(values, w)
		}
		a.value[v], a.size[v] = 0, 0
	}
	a.touched = a.touched[:0]
	return others, values
}
