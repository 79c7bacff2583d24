package semidefinite

import (
	"math"
	"sync"

	"qpbf/core/internal/base/kernel"
)

// A descender is the memory of L-BFGS (Nocedal 1980) on unit vectors.
type descender struct {
	gradient, trial, trialGradient, direction, zeros []kernel.Vector
	// along has the part of each node's gradient that its own vector takes up.
	along, scales []float32
	// inverse is the preconditioner: about one over the curvature at each node.
	inverse []float32
	// history has the latest steps last. Only the first so many are in use.
	history      [historyLength]secant
	remembered   int
	initialScale float32
}

// A secant is a step, the change of the gradient over it, and one over their product.
type secant struct {
	step, change []kernel.Vector
	inverse      float32
}

func (d *descender) resize(n int) {
	buffers := []*[]kernel.Vector{&d.gradient, &d.trial, &d.trialGradient, &d.direction, &d.zeros}
	for k := range d.history {
		buffers = append(buffers, &d.history[k].step, &d.history[k].change)
	}
	for _, buffer := range buffers {
		*buffer = resized(*buffer, n)
	}
	d.along, d.scales, d.inverse = make([]float32, n), make([]float32, n), make([]float32, n)
	d.remembered, d.initialScale = 0, 0.2
}

func (s *solver) normalise(vectors []kernel.Vector) {
	kernel.Dots(s.scales, vectors, vectors)
	for u, square := range s.scales {
		s.scales[u] = 1 / float32(math.Sqrt(float64(square+1e-30)))
	}
	kernel.AddScaled(vectors, s.zeros, vectors, s.scales...)
}

// evaluate sets the updated multipliers, and half the gradient along the spheres.
func (s *solver) evaluate(gradient, vectors []kernel.Vector) {
	s.combine(gradient, vectors)
	kernel.Augment(gradient, vectors, s.cliques.constraints, s.cliques.links)
	kernel.Augment(gradient, vectors, s.rowConstraints.constraints, s.rowConstraints.links)
	kernel.Dots(s.along, gradient, vectors)
	for u, along := range s.along {
		s.scales[u] = -along
	}
	kernel.AddScaled(gradient, gradient, vectors, s.scales...)
	s.job.Spend(s.stepWork())
}

func (s *solver) stepWork() int64 {
	return int64(3*len(s.couplings)/4 + 3*(len(s.cliques.links)+len(s.rowConstraints.links)) + 60*s.n)
}

// combine applies the couplings, on several threads if they are many.
func (s *solver) combine(out, vectors []kernel.Vector) {
	if s.job.Threads == 1 || len(s.couplings) < fewestForThreads {
		kernel.Combine(out, vectors, s.ends, s.couplings, 0)
		return
	}
	var done sync.WaitGroup
	for k := range s.job.Threads {
		from, to, first := s.n*k/s.job.Threads, s.n*(k+1)/s.job.Threads, int32(0)
		if from > 0 {
			first = s.ends[from-1]
		}
		done.Go(func() { kernel.Combine(out[from:to], vectors, s.ends[from:], s.couplings, first) })
	}
	done.Wait()
}

// precondition measures the curvature that the couplings and the constraints give each node.
func (s *solver) precondition() {
	copy(s.inverse, s.weight)
	for _, list := range [2]*constraintList{&s.cliques, &s.rowConstraints} {
		for b, links := range list.all() {
			curvature := (float32(b.Penalty*b.Side) - min(0, b.Multiplier)) / 2
			for _, link := range links {
				s.inverse[link.Node] += float32(curvature * link.Weight * link.Weight)
			}
		}
	}
	for u, curvature := range s.inverse {
		s.inverse[u] = 1 / curvature
	}
}

// descend takes so many steps on the augmented Lagrangian. It leaves the updated multipliers of where it ends.
func (s *solver) descend(steps int) {
	s.evaluate(s.gradient, s.vectors)
	for k := 0; k < steps && !s.job.Poll(); k++ {
		moved := s.step()
		if !moved {
			s.evaluate(s.gradient, s.vectors)
			return
		}
	}
}

// step goes by slopes alone, since in single precision the values are too coarse.
func (s *solver) step() (moved bool) {
	slope := s.findDirection()
	if !(slope > 0) {
		s.remembered = 0
		return false
	}
	// Far along the direction, the slopes on a sphere flatten out and mislead.
	length := min(1, float32(math.Sqrt(0.25*float64(s.n)/float64(kernel.Dot(s.direction, s.direction)))))
	for range mostTrials {
		kernel.AddScaled(s.trial, s.vectors, s.direction, -length)
		s.normalise(s.trial)
		s.evaluate(s.trialGradient, s.trial)
		there := kernel.Dot(s.trialGradient, s.direction)
		if there > -curvatureCondition*slope {
			s.moveToTrial()
			return true
		}
		length *= max(0.1, slope/(slope-there))
	}
	s.remembered, s.initialScale = 0, s.initialScale/4
	return false
}

// findDirection sets the direction against which to step, and returns its product with the gradient.
func (s *solver) findDirection() float32 {
	var shares [historyLength]float32
	d, from := s.direction, s.gradient
	for k := s.remembered - 1; k >= 0; k-- {
		old := &s.history[k]
		shares[k] = old.inverse * kernel.Dot(old.step, from)
		kernel.AddScaled(d, from, old.change, -shares[k])
		from = d
	}
	for u, inverse := range s.inverse {
		s.scales[u] = inverse * s.initialScale
	}
	kernel.AddScaled(d, s.zeros, from, s.scales...)
	for k, old := range s.history[:s.remembered] {
		kernel.AddScaled(d, d, old.step, shares[k]-float32(old.inverse*kernel.Dot(old.change, d)))
	}
	return kernel.Dot(d, s.gradient)
}

func (s *solver) moveToTrial() {
	if s.remembered == historyLength {
		oldest := s.history[0]
		s.remembered = copy(s.history[:], s.history[1:])
		s.history[historyLength-1] = oldest
	}
	latest := &s.history[s.remembered]
	kernel.AddScaled(latest.step, s.trial, s.vectors, -1)
	kernel.AddScaled(latest.change, s.trialGradient, s.gradient, -1)
	copy(s.vectors, s.trial)
	s.gradient, s.trialGradient = s.trialGradient, s.gradient
	kernel.Dots(s.scales, latest.change, latest.change)
	var square float32
	for u, own := range s.scales {
		square += float32(own * s.inverse[u])
	}
	if product := kernel.Dot(latest.step, latest.change); product > 1e-20 && square > 1e-20 {
		latest.inverse, s.initialScale = 1/product, max(1e-4, min(4, product/square))
		s.remembered++
	}
}
