// Package search is the loop of the default solver. It improves the labelings
// of independent functions by several kinds of move, and gives its effort to the
// kinds that pay. It guarantees only that no energy rises.
//
// Each move is a task that reads nothing but its own inputs. Tasks are planned
// and their results absorbed under one lock, and they run in parallel outside it.
package search

import (
	"slices"
	"sync"
	"time"

	"qpbf/core"
	"qpbf/core/internal/heat"
	"qpbf/core/internal/run"
)

// A Config says how to search, and for how long.
type Config struct {
	// AnnealOnly leaves out every other move.
	AnnealOnly bool
	// Sweeps fixes the length of each annealing run. With 0, runs grow as the search goes on.
	Sweeps int
	// Work is the effort, in the units of [heat.Effort]. The result then does not
	// depend on Threads. With 0 the search goes on until it is stopped.
	Work    int64
	Threads int
	Seed    uint64
	Stopped func() bool
	// Progress is called under the lock after each task, with the best labelings
	// so far, the sum of their energies, and the work done.
	Progress func(best []core.Labeling, energy float64, work int64)
}

type search struct {
	Config
	parts  []*part
	best   []core.Labeling
	energy float64
	work   int64
	report Report

	// cursor and level share the work among the parts, in proportion to their size.
	cursor int
	level  float64

	lock    sync.Mutex
	changed sync.Cond
	// window caps the tasks that are planned and not yet absorbed.
	window     int
	planned    uint64
	unabsorbed []*task
	unstarted  []*task
}

// Minimize improves best, which has a labeling for each function, in place.
func Minimize(functions []*core.Function, best []core.Labeling, c Config) Report {
	s := &search{Config: c, best: best, window: c.Threads, level: 1}
	s.changed.L = &s.lock
	if c.Work > 0 {
		s.window = widestWindow
	}
	for k, f := range functions {
		s.parts = append(s.parts, newPart(k, f, best[k], &s.Config))
		s.energy += s.parts[k].champion.energy
	}
	s.fillWindow()
	var workers sync.WaitGroup
	for range min(c.Threads, s.window) - 1 {
		workers.Go(s.serve)
	}
	s.serve()
	workers.Wait()
	return s.report
}

// serve runs tasks until none is left.
func (s *search) serve() {
	s.lock.Lock()
	defer s.lock.Unlock()
	for len(s.unabsorbed) > 0 {
		if len(s.unstarted) == 0 {
			s.changed.Wait()
			continue
		}
		t := s.unstarted[0]
		s.unstarted = s.unstarted[1:]
		s.lock.Unlock()
		began := time.Now()
		if !s.Stopped() {
			moves[t.move].run(t)
		}
		t.elapsed = time.Since(began)
		s.lock.Lock()
		t.done = true
		s.absorbFinished()
		s.changed.Broadcast()
	}
}

// absorbFinished takes results in the order of their planning when the effort is
// counted in work. Each plan then sees the same state, however many threads there are.
func (s *search) absorbFinished() {
	for k := 0; k < len(s.unabsorbed); {
		t := s.unabsorbed[k]
		if !t.done {
			if k++; s.Work > 0 {
				return
			}
			continue
		}
		s.unabsorbed = slices.Delete(s.unabsorbed, k, k+1)
		s.absorb(t)
		s.fillWindow()
	}
}

// A wide window keeps more threads busy, and a narrow one lets more results build on each other.
const narrowestWindow, widestWindow = 2, 16

func (s *search) absorb(t *task) {
	gain := t.part.absorb(t)
	s.best[t.part.index] = t.part.champion.x
	s.energy -= gain
	s.work += t.Work
	s.report.add(t, gain)
	if t.move == prepare && s.Work > 0 {
		s.window = max(narrowestWindow, min(s.window, int(s.Work/(16*t.Work+1))))
	}
	s.Progress(s.best, s.energy, s.work)
}

func (s *search) fillWindow() {
	for len(s.unabsorbed) < s.window && !s.Stopped() {
		p := s.nextPart()
		if p == nil {
			return
		}
		s.planned++
		t := p.plan(heat.Effort{Rand: run.NewRand(s.Seed, s.planned), Stopped: s.Stopped})
		s.unabsorbed, s.unstarted = append(s.unabsorbed, t), append(s.unstarted, t)
	}
}

// nextPart goes round the parts, and passes over those that are ahead. Every
// part gets its first tasks, whatever the effort.
func (s *search) nextPart() *part {
	committed := s.work
	for _, t := range s.unabsorbed {
		committed += t.estimate
	}
	spent := s.Work > 0 && committed >= s.Work
	for {
		available := false
		for range s.parts {
			p := s.parts[s.cursor]
			s.cursor = (s.cursor + 1) % len(s.parts)
			if p.preparing() || spent && p.tasks >= 2 {
				continue
			}
			if available = true; float64(p.work) <= s.level*float64(p.function.N()+p.function.M()) {
				return p
			}
		}
		if !available {
			return nil
		}
		s.level *= 1.25
	}
}
