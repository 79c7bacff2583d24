// Package gaussian multiplies by the couplings of Gaussian kernels on features, in time and memory linear in the variables.
//
// A kernel on the grid's own coordinates is a separable convolution. Another goes through a permutohedral lattice or, where
// its points are too far apart for that, through a sample of its pairs. Results are the same for any threads and processor.
package gaussian

import (
	"math"

	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/base/parallel"
	"qpbf/internal/stated"
)

const (
	// A span has at most longestSpan variables and spanNumbers numbers, so that it stays in the nearest caches.
	longestSpan, spanNumbers = 1024, 1 << 14
	// A kernel that is weaker than the strongest by this factor is lost in the rounding, and is left out.
	negligible = 0x1p-30
)

// A Filter is for one goroutine at a time. It knows nothing of the model's table and sign.
type Filter struct {
	// Unit is the power of two by which all results must be multiplied.
	Unit float64
	// Strength is about the mean over the variables of the sum of the sizes of their couplings, in units.
	Strength float64

	n, threads int
	terms      []term
	// self is what the terms count of a variable's coupling with itself.
	self  float32
	spans [][]float32
}

// A method applies one kernel.
type method interface {
	// scale is called once, with what a coupling of 1 should become.
	scale(by float64)
	// prepare comes before the calls of add for the same input.
	prepare(in []float32, channels, threads int, stopped func() bool) (finished bool)
	// add adds the rows from one variable to another, which are in the same span.
	add(out, in []float32, channels, thread, from, to int)
	// near visits the couplings that are held one by one.
	near(p int, visit func(q int, coupling float32))
	work(channels int) int64
}

type term struct {
	method
	// mass is the mean of the kernel's row sums, and self is what the method has on the diagonal.
	weight, mass, self float64
	// points is nil unless rows from the kernel's definition are more accurate than the method.
	points *points
}

// New is nil if it was stopped.
func New(m *stated.GridModel, threads int, stopped func() bool) *Filter {
	f := &Filter{Unit: 1, n: m.N(), threads: max(1, threads)}
	f.spans = make([][]float32, f.threads)
	var terms []term
	var strongest float64
	for k, weight := range m.Gaussians.Weights {
		if weight == 0 || f.n < 2 {
			continue
		}
		t := choose(m.Grid, m.Gaussians.Kernel(k), f.threads, stopped)
		if t.method == nil {
			return nil
		}
		t.weight, strongest = weight, max(strongest, math.Abs(weight)*t.mass)
		terms = append(terms, t)
	}
	if strongest < 0x1p-1000 {
		return f
	}
	_, exponent := math.Frexp(strongest)
	f.Unit = math.Ldexp(1, exponent)
	for _, t := range terms {
		if t.weight /= f.Unit; math.Abs(t.weight)*t.mass >= negligible {
			t.scale(t.weight)
			f.self += float32(t.weight * t.self)
			f.Strength += float64(math.Abs(t.weight) * t.mass)
			f.terms = append(f.terms, t)
		}
	}
	return f
}

// choose gives no method if it was stopped.
func choose(g stated.Grid, features []float64, threads int, stopped func() bool) term {
	if s := newSeparable(g, features, threads, stopped); s != nil {
		return term{method: s, mass: s.mass, self: 1}
	}
	p := newPoints(features, g.N(), stopped)
	if p != nil {
		if l := calibratedLattice(p, threads, stopped); l != nil {
			return term{method: l, mass: l.mass, self: 1, points: p}
		}
	}
	if l := newLists(features, g.N(), threads, stopped); l != nil {
		if l.mass < 1 {
			// A row would be lost beside the variable's own coupling.
			p = nil
		}
		return term{method: l, mass: l.mass, points: p}
	}
	return term{}
}

// Apply sets out[p] to about Σ coupling(p, q)·in[q] over the other variables q. The channels of each variable are
// together, and it is quickest with 1 or a multiple of [kernel.Group]. out must not overlap in.
func (f *Filter) Apply(out, in []float32, channels int, stopped func() bool) (finished bool) {
	return f.Visit(in, channels, stopped, func(_, from, _ int, rows []float32) { copy(out[from*channels:], rows) })
}

// Threads is the number that the filter works on.
func (f *Filter) Threads() int { return f.threads }

// Span is the number of variables that [Filter.Visit] takes at once.
func Span(channels int) int {
	span := longestSpan
	for span > 1 && span*channels > spanNumbers {
		span /= 2
	}
	return span
}

// Visit is [Filter.Apply] that hands over the result span by span, on several threads, while it is in the cache. visit may change the rows.
func (f *Filter) Visit(in []float32, channels int, stopped func() bool, visit func(thread, from, to int, rows []float32)) (finished bool) {
	for _, t := range f.terms {
		if !t.prepare(in, channels, f.threads, stopped) {
			return false
		}
	}
	span := Span(channels)
	return parallel.Ranges(f.threads, f.n, span, stopped, func(thread, from, to int) {
		rows := resized(&f.spans[thread], (to-from)*channels)
		kernel.Correlate(rows, in[from*channels:], []kernel.Tap{{Weight: -f.self}})
		for _, t := range f.terms {
			t.add(rows, in, channels, thread, from, to)
		}
		visit(thread, from, to, rows)
	})
}

// Near visits those couplings of p that the filter holds one by one. What a lattice adds is not among them.
func (f *Filter) Near(p int, visit func(q int, coupling float32)) {
	for _, t := range f.terms {
		t.near(p, visit)
	}
}

// Work is about the nanoseconds of one [Filter.Apply] on one thread.
func (f *Filter) Work(channels int) int64 {
	work := int64(f.n) * int64(channels) / 4
	for _, t := range f.terms {
		work += t.work(channels)
	}
	return work
}

// resized keeps the memory if it is enough, but not what it holds.
func resized[T any](buffer *[]T, size int) []T {
	if cap(*buffer) < size {
		*buffer = make([]T, size)
	}
	*buffer = (*buffer)[:size]
	return *buffer
}
