// Package structured has the moves that keep a problem's structure: its rows, one-hot
// groups, permutations, slack and gadgets. They share one annealer of package exchange,
// the temperature that suits it, and a pool of feasible labelings.
package structured

import (
	"math"

	"qpbf/core/internal/search"
	"qpbf/core/internal/search/exchange"
	"qpbf/core/internal/search/flips"
	"qpbf/core/internal/search/population"
)

const (
	// usualShare is each move's. Beside flips it falls with the share of the variables that stand in rows, from fullCover.
	usualShare, leastOfShare, fullCover = 0.1, 0.2, 0.05
	// A task is leastSweeps long, and more: a multiple of the root of the sweeps done, which
	// is leastGrowth doubled up to mostDoublings times, but at most one in growthParts of them.
	leastSweeps, leastGrowth, mostDoublings, growthParts = 40, 4, 3, 8
)

// A Family is these moves on one part.
type Family struct {
	state    *search.State
	annealer *exchange.Annealer
	share    float64
	// sweeps fixes the length of a task, unless it is 0.
	sweeps       int
	elite        population.Pool
	temperatures temperatures
}

// Prepare lays the structure out, and measures the temperatures of its moves. It returns nil if there is none, or if it was stopped.
func Prepare(s *search.State, t *search.Task) *Family {
	if s.Structure == nil {
		return nil
	}
	model := exchange.New(s.Structure, t.Stopped)
	if model == nil {
		return nil
	}
	t.Spend(int64(10*s.Structure.Objective.Ends() + 100*len(s.Best)))
	annealer, w := model.Calibrate(&t.Effort)
	t.Logf("structure: %v", annealer)
	f := &Family{state: s, annealer: annealer, share: usualShare, elite: population.NewPool(), temperatures: newTemperatures(annealer)}
	first := f.newTask(t)
	first.keepBest(w)
	f.elite.Add(first.found)
	return f
}

// Moves lists those that apply, beside the part's flips. Either family may be nil.
func (f *Family) Moves(beside *flips.Family) []search.Move {
	if f == nil {
		return nil
	}
	moves := append(f.fusion(), f.backtracking()...)
	if beside != nil && f.state.Rows != nil {
		f.share *= max(leastOfShare, min(1, (1/fullCover)*f.state.Covered()))
		moves = append(moves, f.repair(beside))
	}
	return append(append(moves, f.exchange(), f.largeNeighbourhood(), f.tabuExchange()), f.exactNeighbourhood()...)
}

// AnnealingAlone is annealing along the structure, in runs of so many sweeps unless that is 0. The family may be nil.
func (f *Family) AnnealingAlone(sweeps int) []search.Move {
	if f == nil {
		return nil
	}
	f.sweeps = sweeps
	return []search.Move{f.exchange()}
}

// A task has its own copy of what it needs of the family.
type task struct {
	*search.Task
	annealer *exchange.Annealer
	sweeps   int
	elite    population.Pool
	// found has its best labeling, if that is feasible.
	found []population.Sample
}

func (f *Family) newTask(t *search.Task) *task {
	return &task{Task: t, annealer: f.annealer, sweeps: f.sweeps, elite: f.elite.Snapshot()}
}

// move gives a move the family's tasks, and files what they find. One that improves the pool's better half has paid.
func (f *Family) move(name string, share func() float64, plan func(*task) search.Job) search.Move {
	return search.Move{Name: name, Share: share, Plan: func(given *search.Task) search.Job {
		t := f.newTask(given)
		job := plan(t)
		return search.Job{Run: job.Run, Learn: func() {
			if t.elite.Epoch == f.elite.Epoch {
				before, ranked := f.elite.BetterHalf(), f.elite.HalfFull()
				settled := f.elite.Add(t.found)
				t.Paid = t.Paid || ranked && settled == nil && f.elite.BetterHalf() < before
			}
			if job.Learn != nil {
				job.Learn()
			}
		}}
	}}
}

// length is the task's work. It grows with the work done, as plain runs do, and varies more.
func (t *task) length() int64 {
	sweeps := float64(t.sweeps)
	if sweeps == 0 {
		done := float64(t.WorkDone) / float64(t.annealer.SweepWork)
		sweeps = leastSweeps + min(done/growthParts, math.Sqrt(done)*float64(int(leastGrowth)<<t.Rand.IntN(mostDoublings+1)))
	}
	return int64(min(sweeps*float64(t.annealer.SweepWork), 1<<60))
}

// keepBest proposes the walker's best labeling, with the better pieces of the incumbent in it.
func (t *task) keepBest(w *exchange.Walker) {
	x, score := w.Best()
	if score.Broken == 0 {
		t.found = []population.Sample{{X: x, Energy: score.Energy}}
	}
	w.Splice(t.Incumbent.X)
	x, _ = w.Best()
	t.Propose(x)
}
