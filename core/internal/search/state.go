package search

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
)

// A State is how far the search of one part has got. Its Part and Config are
// read-only. The rest is the scheduler's, and moves may read it only under the lock.
type State struct {
	*Part
	Config    *Config
	Incumbent Solution
	Proof
	// Work is that of the tasks absorbed. Gains counts those that improved the incumbent, the last of them at the work GainedAt.
	Work, GainedAt int64
	Gains          int
	// Opened is what [Portfolio.Opening] leaves for [Portfolio.Prepare]. The scheduler never reads it.
	Opened any

	// runnersUp are the last results that lost to another task's. Recombination saves what they gained.
	runnersUp []core.Labeling
	consensus consensus
	// opening has the moves that have one turn each before the part is prepared.
	opening    []Move
	allocation allocation
	prepared   bool
	index      int
	tasks      int
}

func newState(index int, p *Part, c *Config) *State {
	s := &State{Part: p, Config: c, Incumbent: p.Score(p.Best), Proof: Proof{Bound: math.Inf(-1), Infeasible: c.Infeasible}, index: index}
	s.opening = c.Moves.Opening(s)
	return s
}

// waiting reports whether no task can be planned until the part is prepared.
func (s *State) waiting() bool { return !s.prepared && s.tasks > len(s.opening) }

// started reports whether the part has had the tasks that it gets whatever the effort.
func (s *State) started() bool { return s.tasks >= len(s.opening)+2 }

// finished allows a part without a feasible labeling some work to find what breaks least.
func (s *State) finished() bool {
	return s.Proven || s.agreed() || s.Infeasible && s.Work > s.Config.Usual/4
}

func (s *State) plan(effort budget.Effort) *Task {
	t := &Task{
		Effort: effort, Part: s.Part, WorkDone: s.Work, Incumbent: s.Incumbent, RunnersUp: s.runnersUp, Quorate: s.quorate(),
		Proof: Proof{Bound: math.Inf(-1)}, state: s,
	}
	move := Move{Name: "prepare", Plan: s.prepare}
	if s.prepared {
		t.booking = s.allocation.choose(s.overdue)
		move, t.Number = t.account.Move, t.account.planned-1
	} else if s.tasks < len(s.opening) {
		move = s.opening[s.tasks]
	}
	s.tasks++
	t.name, t.job = move.Name, move.Plan(t)
	return t
}

func (s *State) prepare(t *Task) Job {
	var moves []Move
	return Job{
		Run:   func() { moves = s.Config.Moves.Prepare(s, t) },
		Learn: func() { s.allocation, s.prepared = s.allocation.with(moves, 0), true },
	}
}

func (s *State) absorb(t *Task) {
	before := s.Incumbent
	if t.job.Merge != nil {
		t.Incumbent = before
		t.job.Merge()
	}
	s.Work += t.Spent()
	if t.Best != nil && !s.Proven {
		s.contest(*t.Best, t.Incumbent.X)
	}
	s.Proof = Proof{max(s.Bound, t.Bound), s.Proven || t.Proven, s.Infeasible || t.Infeasible}
	t.Improved, t.Gain = s.Incumbent.Beats(before.Score), before.Energy-s.Incumbent.Energy
	if t.Paid = t.Improved; t.Improved {
		s.consensus, s.Gains, s.GainedAt = consensus{}, s.Gains+1, s.Work
	}
	if t.job.Learn != nil {
		t.job.Learn()
	}
	t.settle(t.Spent(), t.Paid)
}

// contest keeps the better of the incumbent and a challenger. The loser is a
// runner-up, unless the challenger was made from it.
func (s *State) contest(challenger Solution, origin core.Labeling) {
	loser := challenger
	if !s.Incumbent.Beats(challenger.Score) {
		s.Incumbent, loser = challenger, s.Incumbent
	}
	if !slices.Equal(loser.X, origin) && !slices.Equal(loser.X, s.Incumbent.X) {
		s.runnersUp = append([]core.Labeling{loser.X}, s.runnersUp[:min(len(s.runnersUp), 1)]...)
	}
}
