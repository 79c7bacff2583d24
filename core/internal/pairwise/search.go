package pairwise

import (
	"math"
	"math/rand/v2"
	"time"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/run"
	"qpbf/internal/stated"
)

// The labeling is handed to the run each time that the work has grown by such a factor, since scoring it exactly takes a while.
const offerGrowth = 1.5

// A search has the best labeling that it knows, and room for another.
type search struct {
	*model
	run    *run.Run
	budget *budget.Budget
	rng    *rand.Rand
	scales scales
	passer passer
	cutter cutter

	best, trial []int32
	lowest      score
	// offset is the model's constant, rounded.
	offset float64
	// offered is the score that the run has, and offeredAt the work by then.
	offered   score
	offeredAt int64
	values    []int64
	differing []int32

	passing
	turns []record
	// proving gives the bound more of the work.
	proving bool
}

// newSearch begins with the better of the run's labeling and a greedy one. It is nil if the run was stopped, and has a labeling even then.
func newSearch(r *run.Run, source *stated.Pairwise, fineBytes int) *search {
	incoming := r.Values()
	m, cheapest := newModel(source, r.Stopped)
	if m != nil {
		s := &search{model: m, run: r, rng: r.Rand(0), scales: m.scales(), cutter: cutter{model: m}, offset: m.constant.Nearest(), offered: score{math.MaxInt, 0}}
		s.budget = r.Budget.Sparing(time.Duration(m.scoreWork() * lastScores))
		s.passing = passing{fineBytes: fineBytes, bound: math.Inf(-1)}
		s.best, s.trial = byNode(m, cheapest), make([]int32, m.nodes())
		if s.passer = newPasser(m, s.scales, r.Settings.Threads, s.budget); s.passer != nil {
			s.begin(incoming)
			return s
		}
	}
	if incoming == nil {
		values := make([]int64, len(cheapest))
		for v, label := range cheapest {
			values[v] = int64(label)
		}
		r.OfferValues(values)
	}
	return nil
}

// The end of a search takes as long as so many scores.
const lastScores = 4

func (s *search) begin(incoming []int64) {
	s.run.RaiseBound(stated.Carried(s.run.Problem, s.offset))
	if s.infeasible {
		s.run.ProveInfeasible()
	}
	if incoming != nil {
		s.best = byNode(s.model, incoming)
	}
	if s.lowest = s.score(s.best); s.passer.round(s.trial, 0, nil, s.budget) {
		s.takeIfLower()
	}
	s.offeredAt = s.budget.Spent() + s.passer.iterationWork()*firstIterations
}

// over reports whether the budget has run out, or nothing is left to gain.
func (s *search) over() bool { return s.outOfTime || s.settled || s.budget.Stopped() }

func (s *search) finish(stop core.Stop) core.Stop {
	s.offer()
	s.run.Logf("tables: %d iterations of messages, %d cuts", s.iterations, s.cutter.cuts)
	switch {
	case s.settled:
		s.proveUnique()
		return core.StopConverged
	case s.outOfTime || s.budget.Late():
		return core.StopTime
	}
	return stop
}

// takeIfLower may exchange the best labeling and the trial.
func (s *search) takeIfLower() {
	s.budget.Spend(s.scoreWork())
	if found := s.score(s.trial); found.less(s.lowest) {
		s.best, s.trial = s.trial, s.best
		s.improved(found)
	}
}

// fuse takes from the trial what pays.
func (s *search) fuse() {
	s.differing = differences(s.differing, s.best, s.trial)
	s.budget.Spend(int64(s.nodes()))
	s.rescore(s.cutter.fuse(s.best, s.trial, s.differing, s.fixedPoint(s.lowest, 0), s.budget))
}

func (s *search) rescore(moved int) {
	if moved > 0 {
		s.budget.Spend(s.scoreWork())
		s.improved(s.score(s.best))
	}
}

// improved offers the labeling if that is due, or may end the run.
func (s *search) improved(found score) {
	s.lowest = found
	estimate := found.energy + s.offset - float64(1e-12*(found.energy+math.Abs(s.offset)))
	due := s.offeredAt > 0 && float64(s.budget.Spent()) >= offerGrowth*float64(s.offeredAt)
	if due || found.broken == 0 && (s.run.MeetsTarget(estimate) || s.settle()) {
		s.offer()
	}
}

func (s *search) offer() {
	if s.lowest != s.offered {
		s.values = s.byVariable(s.values, s.best)
		s.run.OfferValues(s.values)
		s.offered, s.offeredAt = s.lowest, s.budget.Spent()
	}
}
