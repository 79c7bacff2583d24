// Package relax minimises a model on a grid over real values between its lowest and its highest label.
//
// The method is Chambolle and Pock's primal-dual one (2011), with their diagonal step sizes. Squares,
// constraints and the differences of neighbours each have dual variables, so a step costs one
// application of each linear map and one of its transpose. The duals also give a lower bound.
package relax

import (
	"math"
	"math/rand/v2"
	"slices"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/implicit/grid"
)

const (
	// The push away from the middle begins after convexShare of a run, and ends by moving a value mostPush of its distance in each step.
	convexShare, mostPush = 0.4, 0.25
	// The step sizes are balanced again after so many steps, or after that share of all so far.
	balanceEvery, balanceShare = 20, 0.15
	// The values start this far from the middle, to break ties.
	jitter = 0.02
	// Beside those between the labels, the cells without inertia are as many again, and this share of all.
	focusShare = 0.004
	// The linear terms move a value by no more than about so much in a step.
	longestStep = 4
)

// A Relaxation keeps its values and its duals from one run to the next.
type Relaxation struct {
	*grid.Model
	// x counts from the middle label, and ahead extrapolates it. step is 0 where it must not move.
	x, ahead, step []float32
	// reduced is nil without a matrix and constraints.
	reduced []float32
	// A variable by itself adds linear·x + curvature·x²/2. curvature is nil with two labels.
	linear, curvature []float32
	middle            float32
	// force is the mean size of what acts on a variable apart from the squares and the constraints.
	force float64

	convolution          *convolution
	differences          []*differences
	squares, rows, edges *sums
	terms                []term
	// scratch has a piece for each thread.
	scratch         [][]float32
	steps, balanced int
	// focused is set while few values are between the labels.
	focused bool
}

// A term has dual variables.
type term interface {
	// ascend moves them, and reports whether it finished. It may use each thread's scratch.
	ascend(ahead []float32, scratch [][]float32) bool
	// addGradient adds their pull on the cells from from on.
	addGradient(gradient []float32, from int)
	// addLoad adds its part of the inverse of each cell's step size.
	addLoad(load []float32, from int)
	// work is about the nanoseconds of a step.
	work() int64
}

// New returns nil if it was stopped.
func New(m *grid.Model, rng *rand.Rand) *Relaxation {
	r := &Relaxation{Model: m, x: m.Plane(), ahead: m.Plane(), step: m.Plane(), linear: m.Plane(), middle: float32(m.Labels-1) / 2}
	for range m.Threads {
		r.scratch = append(r.scratch, make([]float32, grid.Piece))
	}
	r.layDifferences()
	if r.Relinearise(); m.Stopped() {
		return nil
	}
	r.scatter(rng)
	r.layTerms(rng)
	if m.Stopped() {
		return nil
	}
	return r
}

// scatter puts the values near the middle.
func (r *Relaxation) scatter(rng *rand.Rand) {
	seed := rng.Uint64()
	r.Pass(func(_, from, to int) {
		source := rand.NewPCG(seed, uint64(from))
		for cell, u := range r.Variables(from, to) {
			if r.x[cell] = float32(int64(source.Uint64())) * float32(jitter/(1<<63)); r.fixed(u) {
				r.x[cell] = float32(r.Allowed(u, 0)) - r.middle
			}
		}
	})
	copy(r.ahead, r.x)
}

// Concave reports whether some square is negative, so that where a run ends depends on where it starts.
func (r *Relaxation) Concave() bool {
	return r.Convolution != nil && r.Convolution.Weight < 0 || r.squares != nil && r.squares.concave != nil
}

// Restart forgets the values. It leans towards one of the negative squares of a matrix, or against it, since each is least at its own ends.
func (r *Relaxation) Restart(rng *rand.Rand) {
	if r.scatter(rng); r.squares == nil || r.squares.concave == nil {
		return
	}
	weights := make([]float32, len(r.Weights))
	weights[r.squares.concave[rng.IntN(len(r.squares.concave))]] = 2 * r.middle * (rng.Float32() - 0.5)
	r.Pass(func(thread, from, to int) {
		lean := r.scratch[thread][:to-from]
		clear(lean)
		r.Squares.AddTransposed(lean, weights, from)
		for k, step := range r.step[from:to] {
			if step > 0 {
				r.x[from+k] += lean[k] / 2
			}
		}
	})
	copy(r.ahead, r.x)
}

func (r *Relaxation) layTerms(rng *rand.Rand) {
	if r.Convolution != nil {
		r.convolution = newConvolution(r)
	}
	for _, d := range r.differences {
		r.terms = append(r.terms, d)
	}
	r.squares, r.rows, r.edges = newSquares(r, rng), newRows(r, rng), newEdges(r)
	for _, s := range []*sums{r.squares, r.rows, r.edges} {
		if s != nil {
			r.terms = append(r.terms, s)
		}
	}
	if r.squares != nil || r.rows != nil {
		r.reduced = r.Plane()
	}
}

func (r *Relaxation) fixed(u int) bool { return r.Allowed(u, 0) == r.Allowed(u, r.Labels-1) }

// StepWork is about the nanoseconds of a step.
func (r *Relaxation) StepWork() int64 {
	work := int64(r.End)
	if r.convolution != nil {
		work += r.convolution.work()
	}
	for _, t := range r.terms {
		work += t.work()
	}
	return work
}

// Run takes so many steps, or fewer if the budget's time is short. With push it ends near a labeling,
// by a concave term that grows, and else it heads for the minimum of the relaxation.
func (r *Relaxation) Run(steps int, push bool, b *budget.Budget) {
	if r.convolution != nil {
		r.convolution.setFriction(steps)
		r.convolution.aim(r)
	}
	kept := r.reduced == nil
	r.setSteps()
	for progress := range b.Schedule(steps) {
		pushed := max(0, progress-convexShare) / (1 - convexShare)
		if !push || r.Labels > 2 || r.focused && r.squares != nil && r.squares.Dense() {
			pushed = 0
		}
		if !kept && pushed > 0 {
			kept = true
			r.keepReducedCosts()
		}
		if !r.advance(float32(1 + float64(mostPush*pushed))) {
			return
		}
		b.Spend(r.StepWork())
		if r.steps++; pushed == 0 && r.steps-r.balanced >= max(balanceEvery, int(balanceShare*float64(r.steps))) {
			r.balance()
		}
	}
	if !kept {
		r.keepReducedCosts()
	}
}

func (r *Relaxation) advance(grow float32) (finished bool) {
	if c := r.convolution; c != nil && !c.ascend(r.ahead) {
		return false
	}
	for _, t := range r.terms {
		if !t.ascend(r.ahead, r.scratch) {
			return false
		}
	}
	return r.Pass(func(thread, from, to int) {
		gradient := r.scratch[thread][:to-from]
		r.setGradient(gradient, from)
		kernel.Descend(r.x[from:to], r.ahead[from:to], gradient, r.step[from:to], grow, r.middle)
	})
}

func (r *Relaxation) setGradient(gradient []float32, from int) {
	if r.convolution == nil {
		copy(gradient, r.linear[from:])
	} else {
		r.convolution.setGradient(gradient, r.linear, from)
	}
	for _, t := range r.terms {
		t.addGradient(gradient, from)
	}
	for k := 0; k < len(gradient) && r.curvature != nil; k++ {
		gradient[k] += float32(r.curvature[from+k] * r.x[from+k])
	}
}

func (r *Relaxation) keepReducedCosts() {
	r.Pass(func(_, from, to int) { r.setGradient(r.reduced[from:to], from) })
}

// ReducedCosts are the slopes of the Lagrangian before the last push.
func (r *Relaxation) ReducedCosts() []float32 { return r.reduced }

func (r *Relaxation) balance() {
	r.balanced = r.steps
	if r.reduced == nil {
		return
	}
	inertia := r.inertia()
	r.focused = inertia != nil
	for _, s := range []*sums{r.squares, r.rows} {
		if s != nil {
			if s.balance(r.x); inertia != nil {
				s.focus(inertia)
			}
		}
	}
	r.setSteps()
}

// inertia is high for a cell that its reduced cost holds firmly at an end of its range, as in an interior-point method.
// It is nil where too many cells are free for that to help.
func (r *Relaxation) inertia() []float32 {
	r.keepReducedCosts()
	inertia := r.Plane()
	var sample []float32
	for cell, u := range r.Variables(r.First, r.End) {
		if x := r.x[cell]; max(x, -x) == r.middle {
			inertia[cell] = max(0, -r.reduced[cell]*x)
		}
		if u%(1+r.N()/4096) == 0 {
			sample = append(sample, inertia[cell])
		}
	}
	slices.Sort(sample)
	free, _ := slices.BinarySearch(sample, math.SmallestNonzeroFloat32)
	at := 2*free + int(focusShare*float64(len(sample)))
	if 4*at >= len(sample) {
		return nil
	}
	for cell, firmness := range inertia {
		firmness = min(firmness/sample[at], 1e3)
		inertia[cell] = 1 + firmness*firmness
	}
	return inertia
}

// setSteps keeps the method stable: a cell's step is 1 over all that the duals and its curvature put on it.
func (r *Relaxation) setSteps() {
	least := max(float32(r.force/longestStep)/r.middle, 1e-20)
	if r.convolution != nil {
		least += r.convolution.load()
	}
	r.Pass(func(thread, from, to int) {
		load := r.scratch[thread][:to-from]
		if clear(load); r.curvature != nil {
			copy(load, r.curvature[from:])
		}
		for _, t := range r.terms {
			t.addLoad(load, from)
		}
		for cell, u := range r.Variables(from, to) {
			if !r.fixed(u) {
				r.step[cell] = 1 / (least + load[cell-from])
			}
		}
	})
}

// Round writes the nearest allowed labels into a plane.
func (r *Relaxation) Round(labels []float32) {
	for cell, u := range r.Variables(r.First, r.End) {
		labels[cell] = float32(r.Allowed(u, min(r.Labels-1, int(r.x[cell]+r.middle+0.5))))
	}
}

// Multipliers are those of the constraints, in the units of [grid.Model.Rows].
func (r *Relaxation) Multipliers() []float32 {
	if r.rows == nil {
		return nil
	}
	return r.rows.duals
}

// Relinearise takes in the unaries again, after the model's tangent has changed.
func (r *Relaxation) Relinearise() {
	if r.Labels > 2 && r.curvature == nil {
		r.curvature = r.Plane()
	}
	total, _ := r.Sum(func(from, to int) (sum float64) {
		for cell, u := range r.Variables(from, to) {
			slope, curvature := r.parabola(u)
			var pull float64
			if r.Degree > 0 {
				for arc := range r.Arcs(cell) {
					own := r.split(arc)
					slope, pull = slope+own.slope, pull+math.Abs(own.difference)
				}
			}
			if r.linear[cell] = float32(slope); r.curvature != nil {
				r.curvature[cell] = float32(curvature)
			}
			// Roots keep a few huge costs from setting the scale.
			sum += math.Sqrt(math.Sqrt(math.Abs(slope) + pull))
		}
		return sum
	})
	root := total / float64(r.N())
	r.force = root * root * root * root
}

// parabola stands for the unaries of u. It passes through those of its first, its cheapest and its last allowed label, and is convex.
func (r *Relaxation) parabola(u int) (slope, curvature float64) {
	first, last := r.Allowed(u, 0), r.Allowed(u, r.Labels-1)
	if first == last || r.Unary(u, first) > math.MaxFloat64 {
		return 0, 0
	}
	chord := func(a, b int) float64 { return (r.Unary(u, b) - r.Unary(u, a)) / float64(b-a) }
	if slope = chord(first, last); last-first < 2 {
		return slope, 0
	}
	inner := r.Allowed(u, first+1)
	for label := first + 1; label < last; label++ {
		if inner == first || inner == last || r.Unary(u, label) < r.Unary(u, inner) {
			inner = label
		}
	}
	if r.Unary(u, inner) <= math.MaxFloat64 {
		curvature = max(0, 2*(chord(inner, last)-chord(first, inner))/float64(last-first))
	}
	return slope + float64(curvature*(float64(r.middle)-float64(first+last)/2)), curvature
}
