package meanfield

import (
	"math"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/implicit/gaussian"
	"qpbf/internal/portable"
)

const (
	// The last temperature is coldest times the critical one.
	coldest = 1.0 / 6
	// A step that overshoots the mean field also keeps so much of the last step's speed. That settles large regions several times sooner.
	mostMomentum = 0.7
	// A cautious step starts at cautiousStep, and has halved after so many.
	cautiousStep, halvingSteps = 0.7, 12
	// Noise of this range, beside the first temperature, breaks the symmetries of a model.
	noiseRange = 1.0 / 16
)

// A schedule is one run of mean field (Krähenbühl and Koltun 2011) with a falling temperature.
type schedule struct {
	steps int
	// heat is the first temperature, as a multiple of the critical one.
	heat float64
	// from is the first labeling, or nil to start from the unaries.
	from []int32
	// overshoot is how far the first step goes past the mean field, as a share of the way there. With 0 the steps are cautious.
	overshoot float64
	// The unaries are at first weaker by this share, which lets large regions form before single variables hold out against them.
	easing float64
}

// critical is the temperature below which the Potts model orders under mean field, for couplings that add up to 1.
func (f *field) critical() float64 {
	if f.labels == 2 {
		return 0.5
	}
	others := float64(f.labels - 1)
	return (others - 1) / (2 * others * portable.Log(others))
}

// rate is the inverse temperature in base 2. Regions take their labels while it is hot, so it falls slowly at first.
func (f *field) rate(plan schedule, progress float64) float32 {
	return float32(math.Log2E / (plan.heat * f.critical()) * portable.Exp(progress*progress*progress*portable.Log(plan.heat/coldest)))
}

// pace is how far the k-th pass moves the shares towards the mean field, and how much of the last move it repeats.
// A cautious step shrinks as in the method of Frank and Wolfe (Lê-Huu and Alahari 2021), since all variables move at once.
func (plan schedule) pace(k int, progress float64) (step, momentum float32) {
	if plan.overshoot == 0 {
		return cautiousStep * halvingSteps / float32(halvingSteps+k), 0
	}
	square := progress * progress
	return float32(1 + float64(plan.overshoot*(1-float64(progress/2)))), float32(float64(min(k, 1)) * mostMomentum * (1 - float64(square*square)))
}

// anneal follows the schedule, more quickly if it must to end within its time, and leaves the cheapest labels
// at its end in s.trial. If it is stopped, it instead returns the last shares that it had, or nil before there were any.
func (s *search) anneal(plan schedule, within *budget.Budget) (last []float32, finished bool) {
	shares, other, k := s.shares, s.trial.costs, 0
	if plan.from != nil && !s.spellAll(plan.from) || plan.from == nil && !s.startFromUnaries(s.rate(plan, 0)) {
		return nil, false
	}
	for progress := range within.Schedule(plan.steps - 1) {
		rate, eased := s.rate(plan, progress), float32(plan.easing*(1-progress)*(1-progress))
		step, momentum := plan.pace(k, progress)
		finished := s.pass(shares, s.unary, func(from, to int, costs []float32) {
			if eased != 0 {
				addScaled(costs, -eased, s.plain[from*s.width:])
			}
			kernel.Softmin(costs, costs, s.width, rate)
			next := other[from*s.width : to*s.width]
			if k == 0 {
				clear(next)
			}
			kernel.Accumulate(next, -momentum, shares[from*s.width:], []kernel.Tap{{Weight: 1 - step + momentum}})
			addScaled(next, step, costs)
		})
		if !finished {
			return shares, false
		}
		shares, other, k = other, shares, k+1
	}
	return shares, s.pass(shares, s.unary, func(from, to int, costs []float32) {
		for p := from; p < to; p++ {
			s.trial.labels[p] = s.best(costs, p-from, s.kept.labels[p])
		}
	})
}

func (s *search) startFromUnaries(rate float32) (finished bool) {
	noise := make([]float32, 2*min(s.n, gaussian.Span(s.width))*s.width)
	for k := range noise {
		noise[k] = float32(s.rng.Float32()) - 0.5
	}
	return s.inSpans(func(from, to int) {
		own := s.shares[from*s.width : to*s.width]
		copy(own, s.plain[from*s.width:])
		addScaled(own, noiseRange/rate, noise[random.Scatter(uint64(from))%uint64(len(noise)/2):])
		kernel.Softmin(own, own, s.width, rate)
	})
}

// spellAll gives each variable's whole share to its label, and none to one with the label -1.
func (s *search) spellAll(labels []int32) (finished bool) {
	return s.inSpans(func(from, to int) {
		clear(s.shares[from*s.width : to*s.width])
		for p := from; p < to; p++ {
			if s.width == 1 {
				s.shares[p] = float32(max(0, labels[p]))
			} else if labels[p] >= 0 {
				s.shares[p*s.width+int(labels[p])] = 1
			}
		}
	})
}

// round gives each variable the label with its largest share.
func (f *field) round(labels []int32, shares []float32) {
	for p := range labels {
		row := f.row(shares, p)
		if labels[p] = 0; f.width == 1 && row[0] > 0.5 {
			labels[p] = 1
		}
		for label := 1; label < min(f.labels, f.width); label++ {
			if row[label] > row[labels[p]] {
				labels[p] = int32(label)
			}
		}
	}
}
