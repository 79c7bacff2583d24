package pairwise

import (
	"math"

	"qpbf/internal/portable"
)

const (
	// Annealing starts at one of so many temperatures, from coldest steps to hottest times a typical edge's range, and ends at frozen steps.
	temperatures, coldest, hottest, frozen = 4, 0.3, 0.7, 0.12
	// Its first run has so many sweeps, and each after a failure more, up to the most.
	firstSweeps, sweepGrowth, mostSweeps = 16, 1.5, 1 << 16
	// Such a share of the energy is next to nothing.
	slightGain = 2e-5
	// A move's work counts so many times less if it has lately gained the most for it, and that of the messages so many times less while they may.
	leaderDiscount, passingDiscount = 12, 16
)

// A record is what a move has cost and gained. The first is that of the messages, and the others of annealing at each temperature.
type record struct {
	charged float64
	// gain and work fade with each turn.
	gain, work float64
	failures   int
}

// improve takes turns until so much work is spent in all. If it is hasty, a large model also ends after a turn that gains next to nothing.
func (s *search) improve(work float64, hasty bool) {
	for first := true; (first || float64(s.budget.Spent()) < work) && !s.over(); first = false {
		before := s.lowest
		s.turn()
		if hasty && s.budget.Spent() > leastWork && s.passTurns >= leaningTurns && s.lowest.broken == 0 && s.lowest.energy > (1-slightGain)*before.energy {
			return
		}
	}
}

// turn makes the move that has been charged the least. Annealing has to wait until the messages have had their first turns.
func (s *search) turn() {
	if s.turns == nil {
		s.turns = make([]record, 1+temperatures)
	}
	next := 0
	for k := 1; k < len(s.turns) && s.passTurns > leaningTurns; k++ {
		if s.turns[k].charged < s.turns[next].charged {
			next = k
		}
	}
	r, before, spent := &s.turns[next], s.lowest, s.budget.Spent()
	if next == 0 {
		s.passMessages()
	} else {
		s.anneal(next-1, int(min(mostSweeps, firstSweeps*portable.Exp(float64(r.failures)*portable.Log(sweepGrowth)))))
	}
	work, gain := float64(s.budget.Spent()-spent), max(0, before.energy-s.lowest.energy)
	if s.lowest.broken < before.broken {
		gain = s.total + s.scales.step
	}
	if next == 0 && s.passTurns <= leaningTurns+1 {
		// Where the relaxation is tight, annealing starts as if it had failed once.
		for k := 1; k < len(s.turns); k++ {
			s.turns[k].charged = float64(mark(!s.loose())) * work
		}
		return
	}
	r.gain, r.work, r.failures = float64(r.gain/2)+gain, float64(r.work/2)+work, r.failures+mark(gain == 0 || s.loose())
	var best float64
	for _, other := range s.turns {
		best = max(best, other.gain/(1+other.work))
	}
	discount := 1 + float64(leaderDiscount*(r.gain/(1+r.work)/max(best, tiniest)))
	if next == 0 && !s.converged && (s.proving || !s.loose()) {
		discount *= max(1, passingDiscount/float64(1+s.failures*mark(!s.proving)))
	}
	r.charged += work / discount
}

// anneal heats a copy of the best labeling to one of the temperatures, cools it down, and fuses the two.
func (s *search) anneal(level, sweeps int) {
	degree := float64(len(s.edges)) / float64(s.nodes())
	low, high := coldest*s.scales.step, hottest*s.scales.typical*math.Sqrt(max(1, degree/4))
	start := low * portable.Exp(float64(level)/(temperatures-1)*portable.Log(high/low))
	cooling := portable.Log(frozen * s.scales.step / start)
	copy(s.trial, s.best)
	// The rest of the time is for the fusion.
	b := s.budget.Share(0.8)
	for progress := range b.Schedule(sweeps) {
		s.passer.sample(s.trial, start*portable.Exp(progress*cooling), s.rng, b)
	}
	for range 2 {
		s.passer.sample(s.trial, 0, nil, s.budget)
	}
	s.fuse()
}
