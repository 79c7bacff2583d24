// Package passing is what the message-passing methods share: it runs their
// rounds, and keeps the best labeling and bound that any round gave.
package passing

import (
	"fmt"
	"iter"
	"math"

	"qpbf/core"
	"qpbf/core/internal/exact/forest"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/presolve/reduce"
	"qpbf/core/internal/run"
)

// A Round is the outcome of updating every message once.
type Round struct {
	// Labeling may be overwritten by the next round.
	Labeling core.Labeling
	// Score orders the labelings by energy, as the method's own numbers see it.
	Score int64
	// Bound is at most every exact value of the function, or -Inf.
	Bound float64
}

// Rounds passes messages on g until they converge, or stopped reports true.
type Rounds func(g *view.Graph, stopped func() bool) iter.Seq[Round]

// Check refuses a number of iterations below 0.
func Check(iterations int) error {
	if iterations < 0 {
		return fmt.Errorf("the number of iterations cannot be negative: %d", iterations)
	}
	return nil
}

// Limit is the number of rounds to run: those asked for, or as many as fit in a
// time limit, or else the method's default.
func Limit(iterations, byDefault int, s core.Settings) int {
	switch {
	case iterations != 0:
		return iterations
	case s.Time > 0:
		return math.MaxInt
	}
	return byDefault
}

// Search runs up to limit rounds on the free variables. A forest needs none.
func Search(r *run.Run, free *reduce.Reduction, limit int, rounds Rounds) core.Stop {
	solved := forest.Solve(r, free)
	if solved {
		return core.StopConverged
	}
	s := &search{run: r, free: free, best: Round{Score: math.MaxInt64, Bound: math.Inf(-1)}}
	stop, beforeScoring := core.StopConverged, r.Sparing(1)
	for round := range rounds(free.Graph, beforeScoring.Stopped) {
		s.keep(round)
		if s.count == limit {
			stop = core.StopDone
			break
		}
	}
	if stop == core.StopConverged && beforeScoring.Late() {
		stop = core.StopTime
	}
	s.report()
	r.Logf("%d rounds, the best labeling from round %d", s.count, s.bestAt)
	return stop
}

type search struct {
	run           *run.Run
	free          *reduce.Reduction
	best          Round
	count, bestAt int
	unreported    bool
}

func (s *search) keep(round Round) {
	s.count++
	s.run.Underway()
	s.best.Bound = max(s.best.Bound, round.Bound)
	if round.Score < s.best.Score {
		s.best.Labeling = append(s.best.Labeling[:0], round.Labeling...)
		s.best.Score, s.bestAt, s.unreported = round.Score, s.count, true
	}
	// An exact energy costs more than a round, so reports come ever more rarely.
	if s.count&(s.count-1) == 0 || s.count%64 == 0 || s.run.Settings.Target != nil {
		s.report()
	}
}

func (s *search) report() {
	if s.unreported {
		s.run.Offer(s.free.Expand(s.best.Labeling))
		s.unreported = false
	}
	s.run.RaiseBound(s.free.Bound(s.best.Bound))
}
