package convex

import (
	"math"

	"qpbf/core/internal/search"
	"qpbf/core/internal/search/annealing"
)

const (
	// A run has leastSweeps, and sweepGrowth times the root of the family's work for each variable.
	leastSweeps, sweepGrowth = 50, 8
	// A run starts within temperatureSpread of the family's temperature, and that stays within furthestTemperature of the layout's guess.
	temperatureSpread, furthestTemperature = 2.5, 16
	// A gain says little about the temperature, so it is heeded only as much as after so many tasks.
	lateTask = 20
)

func newWarmer() search.Tuned {
	return search.Tuned{Value: 1, Least: 1.0 / furthestTemperature, Most: furthestTemperature}
}

// swapAnnealing anneals the incumbent with flips and swaps. Each run draws its temperature, and one that gains moves the family's towards it.
func (f *Family) swapAnnealing() search.Move {
	return f.move("swap annealing", func(t *task) search.Job {
		share := annealing.Between(1/temperatureSpread, temperatureSpread, t.Rand.Float64())
		return search.Job{
			Run: func() {
				growth := math.Sqrt(float64(t.done)/float64(t.n)) * lengthJitter.Draw(t.Rand)
				w := newWalker(t.matrix, t.partners, t.Incumbent.X, &t.Effort)
				w.cool(share*t.warmer*t.temperature, leastSweeps+int(sweepGrowth*growth))
				t.offer(w.labeling())
			},
			Learn: func() {
				if t.Improved {
					f.warmer.Approach(share*t.warmer, lateTask)
				}
			},
		}
	})
}
