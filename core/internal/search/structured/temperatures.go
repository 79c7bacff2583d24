package structured

import (
	"math"
	"math/rand/v2"

	"qpbf/core/internal/search"
	"qpbf/core/internal/search/exchange"
)

// rememberedPayoffs are the last ones.
const rememberedPayoffs = 4

// temperatures are what the family has learned about where to start.
type temperatures struct {
	annealer *exchange.Annealer
	// tuned is the best for a run from a random start.
	tuned   search.Tuned
	payoffs []payoff
}

// A payoff is a temperature from which a task gained, and how much.
type payoff struct{ temperature, gain float64 }

func newTemperatures(a *exchange.Annealer) temperatures {
	least, most := a.TemperatureRange()
	return temperatures{annealer: a, tuned: search.Tuned{Value: a.LikelyTemperature(), Least: least, Most: most}}
}

// draw gives a fresh temperature one time in four, as often one that paid lately if recall is set, and else the tuned one.
func (s *temperatures) draw(recall bool, rng *rand.Rand) float64 {
	temperature, total, choice := s.annealer.DrawTemperature(rng), 0.0, rng.IntN(4)
	switch {
	case choice == 0:
		return temperature
	case choice > 1 || !recall:
		return s.tuned.Value
	}
	for _, paid := range s.payoffs {
		total += paid.gain
		if rng.Float64()*total < paid.gain {
			temperature = paid.temperature
		}
	}
	return temperature
}

func (s *temperatures) notePayoff(temperature float64, t *task) {
	if t.Improved {
		s.payoffs = append(s.payoffs[max(0, len(s.payoffs)+1-rememberedPayoffs):], payoff{temperature, math.Abs(t.Gain)})
	}
}
