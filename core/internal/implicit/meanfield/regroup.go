package meanfield

import (
	"math/rand/v2"
	"slices"

	"qpbf/core/internal/base/budget"
)

const (
	// The coarse model is kicked and descended so many times.
	kicks = 300
	// Its costs are only roughly right, so a failure adds noise of up to so many units for each variable.
	noisePerFailure, mostNoise = 0.01, 0.15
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
	best, trial, paced := assignment{labels: slices.Clone(c.current), costs: c.costs}, assignment{}, budget.Paced(c.budget.Stopped)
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

// regroup copies s.kept to s.trial, with the best labels for its regions taken all together. It reports whether those differ.
func (s *search) regroup(failures int) (differs bool) {
	c := s.coarsen()
	if c == nil {
		return false
	}
	noise := min(noisePerFailure*float64(failures), mostNoise)
	for k := range c.costs {
		c.costs[k] += float32(float64(c.sizes[k/c.labels]) * s.between(-noise, noise))
	}
	labels := c.minimum(s.rng)
	for p, region := range c.of {
		if s.trial.labels[p] = labels[region]; labels[region] == c.current[region] {
			s.trial.labels[p] = s.kept.labels[p]
		}
	}
	return !slices.Equal(labels, c.current)
}
