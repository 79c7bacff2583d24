package search

import (
	"math"
	"math/rand/v2"

	"qpbf/core/internal/search/annealing"
)

// suitsSwings is false for penalties, which are too stiff, and for a small function, which annealing solves sooner.
func (t *task) suitsSwings() bool {
	const fewestVariables = 256
	plain := t.exchanger == nil && t.part.firm == nil
	return plain && t.annealer != nil && t.graph.N() >= fewestVariables && !t.part.config.AnnealOnly
}

// besideSwings gives a move one floor where there are swings, and another elsewhere.
func besideSwings(floor float64, elsewhere func(*part) float64) func(*part) float64 {
	return func(p *part) float64 {
		if p.swings {
			return floor
		}
		return elsewhere(p)
	}
}

// onceFilled is [besideSwings] for a move that needs the pool, which swings fill soonest.
func onceFilled(floor float64, elsewhere func(*part) float64) func(*part) float64 {
	return func(p *part) float64 {
		if p.swings && !p.pool.full() {
			return 0
		}
		return besideSwings(floor, elsewhere)(p)
	}
}

// onFreshSwings grows as one epoch after another settles on the incumbent. What is
// missing then is a valley that few runs enter, and a large function has more of those.
func onFreshSwings(p *part) float64 {
	switch {
	case !p.swings:
		return 0
	case !p.pool.full():
		return 2
	}
	return float64(1+min(p.consensus.epochs, 5)*min(6, p.graph.N()/400)) / 12
}

// looseness is 1 for a random matrix without linear terms. It is less where most variables settle well before the rest freeze.
func (a *annealer) looseness() float64 {
	const randomMatrix = 0.28
	share := max(0.1, min(1.1, a.freezing/a.model.Spread()/randomMatrix))
	return math.Sqrt(share * math.Sqrt(share))
}

func fourthRoot(value float64) float64 { return math.Sqrt(math.Sqrt(value)) }

// swingAfter draws a swing from a random start, once so much work is done. Soft
// ones find the widest valley soonest. Sharp ones favour it less.
func (a *annealer) swingAfter(work int64, rng *rand.Rand) annealing.Swing {
	loose, longest := a.looseness(), fourthRoot(1+float64(work)/float64(a.sweepWork)/2000)
	steps := 40 * fourthRoot(float64(a.model.N())) * annealing.Between(0.6, 1.4*longest, rng.Float64())
	s := annealing.Swing{Steps: int(steps), Spring: 0.95 * loose * between(0.92, 1.08, rng), Haste: 0.86 / loose, Sharpness: between(1, 1.4, rng) / loose}
	if rng.Float64() > 0.75*loose {
		s.Steps, s.Sharpness = s.Steps*3/4, between(3, 7, rng)
	}
	return s
}

// swing looks for a new valley by simulated bifurcation.
func (t *task) swing() {
	s := t.annealer.swingAfter(t.workDone, t.Rand)
	if t.poolFull {
		// Short runs enter a narrow valley as often as long ones do.
		s = t.annealer.swingAfter(0, t.Rand)
		s.Steps, s.Spring = s.Steps*3/5, s.Spring*between(0.85, 1.05, t.Rand)
	}
	t.bifurcate(s)
}

// swingCross is a sharp swing from between two members of the pool, with springs too slack to forget them.
func (t *task) swingCross() {
	s := t.annealer.swingAfter(t.workDone, t.Rand)
	s.Mother, s.Father = t.parents(t.members, aligned)
	s.Steps, s.Spring, s.Haste, s.Sharpness = int(1.3*float64(s.Steps)/s.Haste), 0.7*s.Spring, 0.85*s.Haste, between(4, 7, t.Rand)
	t.bifurcate(s)
}

// dig is a short, soft swing within one valley of the atlas.
func (t *task) dig() {
	s := t.annealer.swingAfter(0, t.Rand)
	s.Mother, s.Father = t.site, t.site
	s.Steps, s.Spring, s.Sharpness = s.Steps/2, s.Spring*between(0.5, 0.8, t.Rand), between(1.2, 2, t.Rand)
	t.bifurcate(s)
}

// bifurcate finishes by cold annealing and tabu search, since a swing tends to end a few flips above the bottom.
func (t *task) bifurcate(s annealing.Swing) {
	a := t.annealer
	w := a.model.NewWalker(&t.Effort).(annealing.Searcher)
	w.Bifurcate(s)
	annealing.Cool(w, 0.2*a.freezing, a.cold()/2, int(14/a.looseness()), &t.Effort)
	w.Tabu(min(a.model.N()/3, 300), 4+t.Rand.IntN(12))
	t.keep(finish(w, 1, &t.Effort))
}
