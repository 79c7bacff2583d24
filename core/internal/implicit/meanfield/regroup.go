package meanfield

import (
	"math/rand/v2"
	"slices"

	"qpbf/core/internal/base/budget"
)

const (
	// The coarse model is kicked and descended so many times.
	kicks = 300
	// Its costs are only roughly right, and favour the labels that the variables have settled around. So the couplings between regions
	// are raised by up to tightening, and noise of so many units for each variable is added, once and again for each failure.
	tightening, noise, mostShakes = 0.4, 0.01, 8
)

// An assignment is a label for each region, with the costs and the energy that it gives.
type assignment struct {
	labels []int32
	costs  []float32
	energy float64
}

func (c *coarse) assign(a *assignment, region int, to int32) {
	from, count := a.labels[region], len(a.labels)
	if from == to {
		return
	}
	a.labels[region], a.energy = to, a.energy+float64(a.costs[region*c.labels+int(to)]-a.costs[region*c.labels+int(from)])
	for _, t := range c.terms {
		for other := range count {
			if w := t.between[other*count+region]; w != 0 && other != region {
				if row := a.costs[other*c.labels:][:c.labels]; c.width == 1 {
					t.shift(row[1:], w, from, to)
				} else {
					t.shift(row, w, from, to)
				}
			}
		}
	}
}

// settle is iterated conditional modes.
func (c *coarse) settle(a *assignment, rng *rand.Rand) {
	for sweeps, moved := 0, true; moved && sweeps < mostSweeps; sweeps++ {
		moved = false
		for k, first := 0, rng.IntN(len(a.labels)); k < len(a.labels); k++ {
			region := (first + k) % len(a.labels)
			row := a.costs[region*c.labels:][:c.labels]
			if least := slices.Min(row); least < row[a.labels[region]] {
				c.assign(a, region, int32(slices.Index(row, least)))
				moved = true
			}
		}
	}
}

// minimum is by iterated local search. A kick gives one label to the regions of a few others.
func (c *coarse) minimum(rng *rand.Rand) []int32 {
	best, trial, paced := assignment{labels: slices.Clone(c.current), costs: slices.Clone(c.costs)}, assignment{}, budget.Paced(c.budget.Stopped)
	c.settle(&best, rng)
	work := 8 * len(c.costs)
	for k := 0; k < kicks && !paced(work); k++ {
		trial = assignment{append(trial.labels[:0], best.labels...), append(trial.costs[:0], best.costs...), best.energy}
		target := rng.Int32N(int32(c.labels))
		for range 1 << rng.IntN(4) {
			leaving := best.labels[c.of[rng.IntN(c.n)]]
			for region, label := range best.labels {
				if label == leaving {
					c.assign(&trial, region, target)
				}
			}
		}
		if c.settle(&trial, rng); trial.energy < best.energy {
			best, trial = trial, best
		}
		c.budget.Spend(int64(work))
	}
	return best.labels
}

// shake tightens the couplings between regions, and adds noise.
func (s *search) shake(c *coarse) {
	count, more := len(c.current), float32(s.between(0, tightening))
	for k := range c.costs {
		c.costs[k] += float32(float64(c.sizes[k/c.labels]) * s.between(-noise, noise))
	}
	for _, t := range c.terms {
		for k, w := range t.between {
			region, other, extra := k/count, k%count, float32(w*more)
			for label := 0; label < c.labels && region != other; label++ {
				c.costs[region*c.labels+label] += float32(extra * t.at(int32(label), c.current[other]))
			}
			t.between[k] += extra
		}
	}
	s.budget.Spend(int64(2 * len(c.terms) * count * len(c.costs)))
}

// regroup copies s.kept to s.trial, with the best labels for its regions taken all together. It reports whether those differ.
func (s *search) regroup(failures int) (differs bool) {
	c := s.coarsen()
	if c == nil {
		return false
	}
	labels, least := c.current, s.rng.IntN(min(2*failures+1, mostShakes))
	for k := 0; k < mostShakes && !differs && !s.budget.Stopped(); k++ {
		if s.shake(c); k >= least {
			labels = c.minimum(s.rng)
			differs = !slices.Equal(labels, c.current)
		}
	}
	for p, region := range c.of {
		if s.trial.labels[p] = labels[region]; labels[region] == c.current[region] {
			s.trial.labels[p] = s.kept.labels[p]
		}
	}
	return differs
}
