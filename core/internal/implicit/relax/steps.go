package relax

import (
	"math"
	"slices"
)

const (
	// The step sizes are balanced again after so many steps, or after that share of all so far.
	balanceEvery, balanceShare = 20, 0.15
	// Beside those between the labels, the cells without inertia are as many again, and this share of all.
	focusShare = 0.004
	// The linear terms move a value by no more than about so much in a step.
	longestStep = 4
)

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
		inertia[cell] = 1 + float32(firmness*firmness)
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
