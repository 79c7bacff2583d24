package flips

import (
	"qpbf/core/internal/model"
	"qpbf/core/internal/search"
	"qpbf/core/internal/search/annealing"
	"qpbf/core/internal/search/population"
)

// A task has its own copy of what it needs of the family.
type task struct {
	*search.Task
	*layout
	sweeps int
	pool   population.Pool
	lowest float64

	// found is what its walkers ended at, best first.
	found []population.Sample
	// apart keeps that out of the pool.
	apart bool
	// voters counts the first of them that came from random starts. Each has so many votes.
	voters int
	votes  float64
}

func (f *Family) newTask(t *search.Task) *task {
	return &task{Task: t, layout: f.layout, sweeps: f.sweeps, pool: f.pool.Snapshot(), lowest: f.lowest}
}

// move gives a move the family's tasks, and files what they find.
func (f *Family) move(name string, share func() float64, firstCost int64, plan func(*task) search.Job) search.Move {
	return search.Move{Name: name, Share: share, FirstCost: firstCost, Plan: func(given *search.Task) search.Job {
		t := f.newTask(given)
		if t.sweeps == 0 {
			t.sweeps = f.SweepsAfter(f.work, t.Rand)
		}
		job := plan(t)
		return search.Job{Run: job.Run, Learn: func() {
			if job.Learn != nil {
				job.Learn()
			}
			f.vote(t, f.file(t))
			if t.Improved {
				f.Credit()
			}
		}}
	}}
}

func stateless(run func(*task)) func(*task) search.Job {
	return func(t *task) search.Job { return search.Job{Run: func() { run(t) }} }
}

// finish keeps the best replicas of a walker, and proposes the best of all that the task has found if that could win.
func (t *task) finish(w annealing.Walker, most int) { t.keep(annealing.Finish(w, most, &t.Effort)) }

func (t *task) keep(found []population.Sample) {
	t.found = population.Ranked(append(t.found, found...))
	rows := t.Part.Rows != nil
	if len(t.found) == 0 || t.found[0].Energy > t.lowest && !rows {
		return
	}
	top := t.found[0]
	if energy, exact := t.Exact(annealing.Energy(top.Energy)); exact && !rows {
		t.Challenge(search.Solution{X: top.X, Score: model.Score{Energy: energy}})
	} else if !exact || energy <= t.Incumbent.Energy || t.Incumbent.Broken > 0 {
		t.Propose(top.X)
	}
}

// file takes in what a task found. If that ends an epoch of the pool, it returns the epoch's best.
func (f *Family) file(t *task) (settled *population.Sample) {
	f.work += t.Spent()
	if len(t.found) == 0 {
		return nil
	}
	f.noteFeasibility(t)
	f.lowest = min(f.lowest, t.found[0].Energy)
	if f.archive != nil {
		f.archive.Insert(t.found[0])
	}
	if t.apart || t.pool.Epoch != f.pool.Epoch {
		return nil
	}
	return f.pool.Add(t.found)
}

// vote speaks for a task's runs, and for the epoch that it ended, if any.
func (f *Family) vote(t *task, settled *population.Sample) {
	s := f.state
	// Where there is structure, single flips agree on where they get stuck.
	if s.Structure != nil {
		return
	}
	if settled != nil && f.ties(*settled) {
		s.VoteEpoch(settled.X)
	}
	for _, run := range t.found[:t.voters] {
		if s.Config.Quorum > 0 && f.ties(run) {
			s.Vote(run.X, t.votes)
			t.Paid = true
		}
	}
}

// ties reports whether a sample is as good as the incumbent, as far as that shows without scoring it.
func (f *Family) ties(s population.Sample) bool {
	if energy, exact := f.Exact(annealing.Energy(s.Energy)); exact {
		return energy <= f.state.Incumbent.Energy
	}
	return s.Energy <= f.lowest && population.Distance(s.X, f.state.Incumbent.X) == 0
}
