// Package passing is what the message-passing methods share: it runs their
// rounds, and keeps the best labeling and bound that any round gave.
package passing

import (
	"fmt"
	"iter"
	"math"
	"time"

	"qpbf/core"
	"qpbf/core/internal/forest"
	"qpbf/core/internal/reduce"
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

// Rounds passes messages on f until they converge. It calls stopped with each
// variable that it comes to, and ends as soon as that reports true.
type Rounds func(f *core.Function, stopped func(u int) bool) iter.Seq[Round]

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
func Search(r *run.Run, limit int, rounds Rounds) (core.Stop, error) {
	if limit < 0 {
		return "", fmt.Errorf("the number of iterations cannot be negative: %d", limit)
	}
	free, err := reduce.Free(r)
	if err != nil {
		return "", err
	}
	if forest.Solve(r, free) {
		return core.StopConverged, nil
	}
	s := &search{run: r, free: free, best: Round{Score: math.MaxInt64, Bound: math.Inf(-1)}}
	if math.IsInf(r.Energy(), 1) {
		s.offer(free.Start(r.Rand(0)))
	}
	s.stop = core.StopConverged
	for round := range rounds(free.Function, s.stopped) {
		if s.keep(round); s.count == limit {
			s.stop = core.StopDone
			break
		}
	}
	s.report()
	r.Logf("%d rounds, the best labeling from round %d", s.count, s.bestAt)
	return s.stop, nil
}

type search struct {
	run           *run.Run
	free          *reduce.Reduction
	best          Round
	count, bestAt int
	unreported    bool
	// scoring is how long an exact energy takes. That much time is kept for the last one.
	scoring time.Duration
	stop    core.Stop
}

func (s *search) stopped(u int) bool {
	const pollEvery = 128
	if u%pollEvery != 0 {
		return false
	}
	if s.run.Stopped() || s.run.Left() < s.scoring {
		s.stop = core.StopTime // A run that was stopped records its own reason.
		return true
	}
	return false
}

func (s *search) keep(round Round) {
	s.count++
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
		s.offer(s.best.Labeling)
	}
	s.run.RaiseBound(s.free.Bound(s.best.Bound))
}

func (s *search) offer(y core.Labeling) {
	began := time.Now()
	s.run.Offer(s.free.Expand(y))
	s.scoring, s.unreported = time.Since(began), false
}
