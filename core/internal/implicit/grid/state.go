package grid

import (
	"math"
	"slices"

	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/base/parallel"
)

var infinite = float32(math.Inf(1))

// A State is a labeling, and what a step of each label would cost. Costs are those of the Lagrangian: the
// terms, plus each constraint's multiplier times its sum. Without a matrix of squares, threads may change
// cells at once that are more than twice [State.Footprint] apart.
type State struct {
	*Model
	// X has the labels, none of which is forbidden by itself.
	X []float32
	// Raising a label by 1 costs Up + Field and lowering it Down - Field, apart from the matrix's gradient. What cannot be done costs +Inf.
	Field, Up, Down []float32
	Multipliers     []float32

	// slopes has 2·weight·residual for each row of the matrix, and residuals the residuals with more digits.
	slopes    []float32
	residuals []float64
	room      [2][]Entry
	// steps has Up and Down.
	steps [2][]float32
}

// NewState is of no use until it is loaded.
func (m *Model) NewState() *State {
	s := &State{
		Model: m, X: m.Plane(), Field: m.Plane(), Up: slices.Repeat([]float32{infinite}, m.Cells), Down: m.Plane(),
		slopes: make([]float32, len(m.Targets)), residuals: make([]float64, len(m.Targets)), Multipliers: make([]float32, len(m.Source.Rows)),
	}
	s.steps = [2][]float32{s.Up, s.Down}
	return s
}

// Footprint bounds how far from a cell a change of its label reads and writes.
func (s *State) Footprint() int { return max(s.Reach, s.EdgeReach) }

// LoadWork is about the nanoseconds of [State.Load].
func (m *Model) LoadWork() int64 {
	work := int64(float64(m.N()) * (12 + float64(6*m.Degree)))
	if c := m.Convolution; c != nil {
		work += int64(m.End * c.Exact.Taps / 14)
	}
	return work + 2*int64(len(m.Source.Squares.Entries))
}

// Load works all costs out afresh from X, and returns the terms' energy. After a stop the state is of no use.
func (s *State) Load() (energy float64, finished bool) {
	clear(s.Field)
	if s.Convolution != nil {
		energy = s.loadConvolution()
	}
	for cell := range s.Down {
		s.Down[cell] = infinite
	}
	parallel.For(s.Threads, len(s.Targets), s.Stopped, func(_, i int) { s.loadResidual(i) })
	for i, residual := range s.residuals {
		energy += float64(float64(s.Weights[i]) * residual * residual)
	}
	local, finished := s.Sum(func(from, to int) (sum float64) {
		if s.Rows != nil {
			s.Rows.AddTransposed(s.Field[from:to], s.Multipliers, from)
		}
		for cell, u := range s.Variables(from, to) {
			sum += s.price(cell, u)
		}
		return sum
	})
	return energy + local, finished
}

// loadConvolution borrows Down for the residuals.
func (s *State) loadConvolution() float64 {
	c, residuals := s.Convolution, s.Down
	clear(residuals)
	squares, _ := s.Sum(func(from, to int) (sum float64) {
		copy(residuals[from:to], c.Target[from:])
		c.Exact.Add(residuals[from:to], -1, nil, s.X, from, false)
		s.ClearPadding(residuals, from, to)
		for _, r := range residuals[from:to] {
			sum += float64(float64(r) * float64(r))
		}
		return sum
	})
	s.Pass(func(_, from, to int) {
		c.Exact.Add(s.Field[from:to], 1, nil, residuals, from, true)
		kernel.Accumulate(s.Field[from:to], float32(2*c.Weight), nil, nil)
	})
	return float64(c.Weight * squares)
}

func (s *State) loadResidual(i int) {
	var sum float64
	if entries, _ := s.Source.Squares.Row(i); s.Squares.Dense() {
		for run := range s.Runs(s.First, s.End) {
			for k, label := range s.X[run.From:run.To] {
				sum += float64(entries[run.Variable+k] * float64(label))
			}
		}
		sum /= s.Squares.Units[i]
	} else {
		for _, e := range s.Squares.Row(i) {
			sum += float64(float64(e.Weight) * float64(s.X[e.Offset]))
		}
	}
	s.setResidual(i, sum-s.Targets[i])
}

func (s *State) setResidual(i int, residual float64) {
	s.residuals[i], s.slopes[i] = residual, 2*s.Weights[i]*float32(residual)
}

// price sets Up and Down of a cell, and returns its share of the unaries and the neighbours.
func (s *State) price(cell, u int) float64 {
	label, up, down := int(s.X[cell]), math.Inf(1), math.Inf(1)
	var pairs, raised, lowered float32
	if s.Degree > 0 {
		higher, lower := min(label+1, s.Labels-1), max(label-1, 0)
		for arc := range s.Arcs(cell) {
			other := int(s.X[arc.Other])
			own := s.Cost(arc, label, other)
			pairs, raised, lowered = pairs+own, raised+(s.Cost(arc, higher, other)-own), lowered+(s.Cost(arc, lower, other)-own)
		}
	}
	unary := s.Unary(u, label)
	if unary > math.MaxFloat64 {
		return 0 // The variable may have no label at all.
	}
	if label+1 < s.Labels {
		up = s.Unary(u, label+1) - unary + float64(raised)
	}
	if label > 0 {
		down = s.Unary(u, label-1) - unary + float64(lowered)
	}
	s.Up[cell], s.Down[cell] = float32(up)+s.Diagonal[cell], float32(down)+s.Diagonal[cell]
	return unary + float64(pairs/2)
}

// Costs sets one for each label, of giving it to a cell.
func (s *State) Costs(cell int, costs []float32) {
	u, label, gradient := s.Variable(cell), int(s.X[cell]), s.Gradient(cell)
	unary := s.Unary(u, label)
	for k := range costs {
		by := float32(k - label)
		costs[k] = float32(s.Unary(u, k)-unary) + float32(by*(gradient+float32(by*s.Diagonal[cell])))
	}
	for arc := range s.Arcs(cell) {
		other := int(s.X[arc.Other])
		own := s.Cost(arc, label, other)
		for k := range costs {
			costs[k] += s.Cost(arc, k, other) - own
		}
	}
}

// Gradient is that of the squares and the multipliers at a cell.
func (s *State) Gradient(cell int) float32 {
	if s.Squares == nil {
		return s.Field[cell]
	}
	return s.withMatrix(cell)
}

func (s *State) withMatrix(cell int) float32 {
	return s.Field[cell] + gather(s.Squares.Column(cell, &s.room[0]), s.slopes)
}

// Gradients is [State.Gradient] at every cell. It may fill the room of a plane, or else is Field itself.
func (s *State) Gradients(room *[]float32) []float32 {
	if s.Squares == nil {
		return s.Field
	}
	*room = append((*room)[:0], s.Field...)
	s.Pass(func(_, from, to int) { s.Squares.AddTransposed((*room)[from:to], s.slopes, from) })
	return *room
}

// Cheaper is the step of 1 or -1 that costs less at a cell with this gradient, and its cost.
func (s *State) Cheaper(cell int, gradient float32) (by, cost float32) {
	return Lesser(s.Up[cell]+gradient, s.Down[cell]-gradient)
}

// Lesser is the lesser of two costs, with 1 if that is the first and else -1. Which it is cannot be foreseen, so it does not branch.
func Lesser(first, second float32) (sign, cost float32) {
	k := 0
	if second < first {
		k = 1
	}
	return signs[k], [2]float32{first, second}[k]
}

var signs = [2]float32{1, -1}

// side is 0 for a step up and 1 for one down.
func side(by float32) uint32 { return math.Float32bits(by) >> 31 }

// CostOf is what adding by to the label of a cell would cost.
func (s *State) CostOf(cell int, by float32) float32 {
	gradient := s.Gradient(cell)
	if by*by == 1 {
		return s.steps[side(by)][cell] + float32(by*gradient)
	}
	u, label := s.Variable(cell), int(s.X[cell])
	cost := float32(s.Unary(u, label+int(by))-s.Unary(u, label)) + float32(by*(gradient+float32(by*s.Diagonal[cell])))
	for arc := range s.Arcs(cell) {
		cost += s.Cost(arc, label+int(by), int(s.X[arc.Other])) - s.Cost(arc, label, int(s.X[arc.Other]))
	}
	return cost
}

// MatrixCoupling is the weight that the matrix gives the product of two cells.
func (s *State) MatrixCoupling(a, b int) float32 {
	return 2 * Inner(s.Squares.Column(a, &s.room[0]), s.Squares.Column(b, &s.room[1]), s.Weights)
}

// Change adds by to the label of a cell, which must be allowed, and returns the cost.
func (s *State) Change(cell int, by float32) float32 {
	cost := s.relabel(cell, by)
	if s.Convolution != nil {
		s.Convolution.spread(s.Field, cell, by)
	}
	return cost
}

// Swap is [State.Change] by a step, and then by the opposite one at the other cell, which is at that place in the stencil.
func (s *State) Swap(cell, other int, by float32, d *Difference, place int) float32 {
	c := s.Convolution
	if d == nil || !c.inner(cell) || !c.inner(other) {
		return s.Change(cell, by) + s.Change(other, -by)
	}
	cost := s.relabel(cell, by) + s.relabel(other, -by) - c.Coupling(cell, place)
	kernel.AddStencil(s.Field[cell-d.back:], d.stencil, d.starts, d.width, by*float32(c.Weight))
	return cost
}

// relabel is [State.Change] but for the convolution's gradient.
func (s *State) relabel(cell int, by float32) float32 {
	cost, old := s.CostOf(cell, by), int(s.X[cell])
	s.X[cell] += by
	if s.Squares != nil {
		for _, e := range s.Squares.Column(cell, &s.room[0]) {
			s.setResidual(int(e.Offset), s.residuals[e.Offset]+float64(by*e.Weight))
		}
	}
	if s.Degree > 0 {
		s.tellNeighbours(cell, Step{From: old, To: old + int(by)})
	}
	if there, back := s.steps[side(by)], s.steps[1-side(by)]; s.Labels == 2 {
		there[cell], back[cell] = infinite, 2*s.Diagonal[cell]-there[cell]
	} else {
		s.price(cell, s.Variable(cell))
	}
	return cost
}

func (s *State) tellNeighbours(cell int, labels Step) {
	if s.Labels == 2 && s.edges.Start == nil {
		// The same as below, without a look at the neighbours' labels.
		each := s.Interaction(s.SharedArc(0, 1), labels, Step{From: 0, To: 1})
		for k := range s.Offsets {
			o := &s.Offsets[k]
			ahead, behind := float32(each*o.Weights[cell]), float32(each*o.Weights[cell-o.Shift])
			s.Up[cell+o.Shift], s.Down[cell+o.Shift] = s.Up[cell+o.Shift]+ahead, s.Down[cell+o.Shift]-ahead
			s.Up[cell-o.Shift], s.Down[cell-o.Shift] = s.Up[cell-o.Shift]+behind, s.Down[cell-o.Shift]-behind
		}
		return
	}
	for arc := range s.Arcs(cell) {
		other := int(s.X[arc.Other])
		s.Up[arc.Other] += s.Interaction(arc, labels, Step{From: other, To: min(other+1, s.Labels-1)})
		s.Down[arc.Other] += s.Interaction(arc, labels, Step{From: other, To: max(other-1, 0)})
	}
}

// ChangeWork is about the nanoseconds of [State.Change].
func (m *Model) ChangeWork() int64 {
	work := 12 + int64(m.Degree*float64(min(m.Labels*m.Labels-1, 12))) + 3*m.GradientWork()
	if c := m.Convolution; c != nil {
		work += c.spreadWork()
	}
	return work
}

// GradientWork is about the nanoseconds of [State.Gradient].
func (m *Model) GradientWork() int64 { return 2 + 2*int64(len(m.Source.Squares.Entries)/m.N()) }

// SetMultipliers changes the Lagrangian.
func (s *State) SetMultipliers(multipliers []float32) {
	changes := slices.Clone(multipliers)
	for i, old := range s.Multipliers {
		changes[i], s.Multipliers[i] = changes[i]-old, changes[i]
	}
	s.Pass(func(_, from, to int) { s.Rows.AddTransposed(s.Field[from:to], changes, from) })
}

// Values has the labels of a plane, in the variables' order.
func (l *Layout) Values(plane []float32) []int64 {
	values := make([]int64, l.N())
	for cell, u := range l.Variables(l.First, l.End) {
		values[u] = int64(plane[cell])
	}
	return values
}
