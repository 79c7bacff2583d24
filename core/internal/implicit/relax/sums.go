package relax

import (
	"math"
	"math/rand/v2"
	"slices"

	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/implicit/grid"
)

const (
	// The norm of a matrix with both signs is far below what its sizes allow. It is measured in so many rounds, and given a margin.
	normRounds, normMargin = 12, 1.2
	// The duals of squares start with at least this friction.
	firstFriction = 0.01
	// One balancing changes the rate by at most this factor.
	mostRebalancing = 4.0
	// The duals get this share of the rate that the distances suggest.
	rateBias = 0.5
)

// sums are a function of each row of a matrix: a weight times the squared distance of the row's sum from an
// interval, with a slope of at most a limit. Squares have no limit, constraints no finite weight, and edges neither.
type sums struct {
	*grid.Matrix
	functions []function
	duals     []float32
	// A row's dual moves by rate·share over the row's sizes, for each unit of its sum.
	rate   float64
	shares []float32
	// sizes has Σ share·|entry| for each cell, times the norm that is left after that. fixedLoad is nil without concave rows.
	sizes, fixedLoad []float32
	// plainSizes is Σ share·|entry| alone, and leading the direction in which the rows were last found to be stiffest.
	plainSizes, leading []float32
	// concave lists the rows of negative weight.
	concave []int
	// lastValues and lastDuals are those of the last balancing.
	lastValues, lastDuals []float32
}

type function struct{ weight, lower, upper, limit float32 }

var infinite = float32(math.Inf(1))

// newSums takes intervals for the labels' own sums.
func newSums(r *Relaxation, m *grid.Matrix, functions []function, shares []float32) *sums {
	s := &sums{Matrix: m, functions: functions, duals: make([]float32, len(functions)), rate: 1, shares: shares, sizes: m.Plane()}
	for cell := range m.Variables(m.First, m.End) {
		s.sizes[cell] = r.middle
	}
	m.Apply(s.sizes, func(i int, sum float32) {
		functions[i].lower, functions[i].upper = functions[i].lower-sum, functions[i].upper-sum
	})
	s.measure(s.sizes, shares)
	return s
}

func (s *sums) measure(sizes, shares []float32) {
	clear(sizes)
	s.Pass(func(_, from, to int) { s.AddSizes(sizes[from:to], shares, from, false) })
}

func newSquares(r *Relaxation, rng *rand.Rand) *sums {
	m := r.Squares
	if m == nil {
		return nil
	}
	functions, shares, concave := make([]function, len(r.Weights)), make([]float32, len(r.Weights)), []float32(nil)
	var stiffness, convex float64
	for i, w := range r.Weights {
		functions[i] = function{w, float32(r.Targets[i]), float32(r.Targets[i]), infinite}
		if w > 0 {
			shares[i] = float32(math.Sqrt(float64(w)))
			stiffness, convex = stiffness+float64(2*shares[i]*m.Sizes[i]), convex+1
		} else if w < 0 {
			concave = append(concave, make([]float32, len(shares)-len(concave))...)
			concave[i] = -2 * w * m.Sizes[i]
		}
	}
	s := newSums(r, m, functions, shares)
	for i, w := range r.Weights {
		if w < 0 {
			s.concave = append(s.concave, i)
		}
	}
	if concave != nil {
		s.fixedLoad = m.Plane()
		s.measure(s.fixedLoad, concave)
		if s.Signed {
			s.tighten(s.fixedLoad, concave, drawDirection(concave, rng), normRounds)
		}
	}
	s.start(r, rng)
	if r.force == 0 {
		s.rate = firstFriction * stiffness / max(1, convex)
	}
	return s
}

func newRows(r *Relaxation, rng *rand.Rand) *sums {
	if r.Rows == nil {
		return nil
	}
	functions, shares := make([]function, len(r.Source.Rows)), make([]float32, len(r.Source.Rows))
	for i, row := range r.Source.Rows {
		functions[i], shares[i] = function{infinite, float32(row.Lower / r.Rows.Units[i]), float32(row.Upper / r.Rows.Units[i]), infinite}, 1
	}
	s := newSums(r, r.Rows, functions, shares)
	s.start(r, rng)
	return s
}

func newEdges(r *Relaxation) *sums {
	source := r.Source.Neighbours
	functions, shares := make([]function, len(source.Edges)/2), make([]float32, len(source.Edges)/2)
	if len(shares) == 0 {
		return nil
	}
	m := grid.NewSparse(&r.Layout, len(shares), len(source.Edges), func(k int, add func(int, float64)) {
		if u, v, _, _ := source.Edge(k); u != v {
			difference := r.split(r.EdgeArc(k, 0)).difference
			add(u, 1)
			add(v, -math.Copysign(1, difference))
			functions[k] = function{weight: infinite, limit: float32(math.Abs(difference))}
			if shares[k] = 2 * differenceRate * functions[k].limit; math.Signbit(difference) {
				functions[k].lower, functions[k].upper = 2*r.middle, 2*r.middle
			}
		}
	})
	if m == nil {
		return nil
	}
	return newSums(r, m, functions, shares)
}

// start guesses a rate at which the duals load a cell as much as the other forces do.
func (s *sums) start(r *Relaxation, rng *rand.Rand) {
	s.plainSizes, s.leading = slices.Clone(s.sizes), drawDirection(s.shares, rng)
	if s.Signed {
		s.tighten(s.sizes, s.shares, s.leading, normRounds)
	}
	var total float64
	for cell := range s.Variables(s.First, s.End) {
		total += float64(s.sizes[cell])
	}
	force := r.force / float64(2*r.middle)
	if r.convolution != nil {
		force = max(force, math.Abs(r.Convolution.Weight)*r.Convolution.Squares)
	}
	if force > 0 && total > 0 {
		s.rate = force * float64(s.N()) / total
	}
	s.lastValues, s.lastDuals = append(s.lastValues, r.x...), append(s.lastDuals, s.duals...)
}

func drawDirection(shares []float32, rng *rand.Rand) []float32 {
	weights := make([]float32, len(shares))
	for i := range weights {
		weights[i] = shares[i] * (rng.Float32() - 0.3)
	}
	return weights
}

// focus slows each cell down by its inertia, which leaves the others room for longer steps.
func (s *sums) focus(inertia []float32) {
	for cell, size := range s.plainSizes {
		s.sizes[cell] = size * inertia[cell]
	}
	s.tighten(s.sizes, s.shares, s.leading, normRounds/2)
}

// tighten multiplies the loads of some shares by the norm that the matrix has under them, by power iteration from some weights on the rows.
func (s *sums) tighten(load, shares, weights []float32, rounds int) {
	values, norm := s.Plane(), 1.0
	for round := range rounds {
		square, finished := s.Sum(func(from, to int) (sum float64) {
			clear(values[from:to])
			s.AddTransposed(values[from:to], weights, from)
			for cell := from; cell < to; cell++ {
				if load[cell] > 0 {
					values[cell] /= load[cell]
					sum += float64(float64(values[cell]) * float64(values[cell]) * float64(load[cell]))
				}
			}
			return sum
		})
		if norm = math.Sqrt(square); !finished || !(norm > 0) {
			return
		}
		if round < rounds-1 {
			s.Apply(values, func(i int, sum float32) { weights[i] = sum / float32(norm) * shares[i] / max(1, s.Sizes[i]) })
		}
	}
	kernel.Accumulate(load, float32(min(1, normMargin*norm)), nil, nil)
}

func (s *sums) ascend(ahead []float32, _ [][]float32) bool {
	return s.Apply(ahead, func(i int, sum float32) {
		f, step := s.functions[i], float32(s.rate)*s.shares[i]/max(1, s.Sizes[i])
		if step == 0 {
			s.duals[i] = 2 * min(0, f.weight) * (sum - min(max(sum, f.lower), f.upper))
			return
		}
		moved := s.duals[i]/step + sum
		dual := step * (moved - min(max(moved, f.lower), f.upper)) / (1 + step/(2*f.weight))
		s.duals[i] = min(max(dual, -f.limit), f.limit)
	})
}

func (s *sums) addGradient(gradient []float32, from int) { s.AddTransposed(gradient, s.duals, from) }

func (s *sums) addLoad(load []float32, from int) {
	kernel.Accumulate(load, 1, s.sizes[from:], []kernel.Tap{{Weight: float32(s.rate)}})
	if s.fixedLoad != nil {
		kernel.Accumulate(load, 1, s.fixedLoad[from:], added)
	}
}

func (s *sums) work() int64 { return 2 * s.Work() }

// balance moves the rate halfway to the one at which the duals and the values have lately come equally far,
// as in PDLP (Applegate and others 2021).
func (s *sums) balance(values []float32) {
	var dual, primal float64
	for i, y := range s.duals {
		if moved := float64(y - s.lastDuals[i]); s.shares[i] > 0 {
			dual += moved * moved * float64(s.Sizes[i]) / float64(s.shares[i])
		}
	}
	for cell, x := range values {
		moved := float64(x - s.lastValues[cell])
		primal += float64(moved * moved * float64(s.sizes[cell]))
	}
	copy(s.lastDuals, s.duals)
	copy(s.lastValues, values)
	if dual == 0 || primal == 0 {
		return
	}
	factor := math.Sqrt(rateBias * math.Sqrt(dual/primal) / s.rate)
	s.rate = min(max(s.rate*min(max(factor, 1/mostRebalancing), mostRebalancing), 1e-12), 1e24)
}
