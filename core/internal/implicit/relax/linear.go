package relax

import "math"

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
