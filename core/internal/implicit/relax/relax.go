// Package relax minimises a model on a grid over real values between its lowest and its highest label.
//
// The method is Chambolle and Pock's primal-dual one (2011), with their diagonal step sizes. Squares,
// constraints and the differences of neighbours each have dual variables, so a step costs one
// application of each linear map and one of its transpose. The duals also give a lower bound.
package relax

import (
	"math/rand/v2"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/implicit/grid"
)

const (
	// The push away from the middle begins after convexShare of a run, and ends by moving a value mostPush of its distance in each step.
	convexShare, mostPush = 0.4, 0.25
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
