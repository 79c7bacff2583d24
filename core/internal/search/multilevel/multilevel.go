// Package multilevel is the move for sparse functions whose pairs are local, as on an image or a mesh. There a labeling is
// wrong in many small clusters and a few large ones, and each is held in place by its own pairs. The move is a V-cycle, as in
// graph partitioning: it contracts the function again and again, and improves the labeling on each level. Which variables
// go together is learned from annealed replicas, as in package recombine. But it starts from the incumbent, needs no
// temperatures beforehand, and costs a fixed number of passes over the pairs, so it suits a large function and a short limit.
package multilevel

import (
	"math"
	"slices"

	"qpbf/core/internal/model/view"
	"qpbf/core/internal/search"
	"qpbf/core/internal/search/annealing"
)

const (
	// A function is sparse from fewestVariables, and large from largeTerms. On a smaller one recombination does as well.
	fewestVariables, largeTerms = 2000, 1 << 16
	// The move needs indicator edges with leastGuidance. Without those, annealing from random starts does as well.
	leastGuidance = 0.003
	// Pairs are local if a patch has so many for each of its variables. A patch of a random graph is a tree, with one.
	leastPairsInPatch = 1.25
	// share is the move's least share of the work.
	share = 0.25
	// A first cycle costs about so much for each number in the program.
	firstWork = 20
	// Runs are twice as long after three times so many cycles.
	growthCycles = 8
)

// An arm is one schedule that a cycle can have, and how it fared.
type arm struct {
	schedule
	// rate is the gain for each unit of work in its last cycle. Gains fall as the search goes on, so an old rate is a hopeful one.
	rate float64
	// prior is the share of the first cycle's rate that it starts with, and usedAt the last cycle that it was planned for.
	prior  float64
	usedAt int
}

// arms go from cold to hot, and the middle one is first. A cold cycle suits a function that freezes into a wrong pattern, and a hot one a glassy function.
var arms = [...]arm{
	{schedule: schedule{0.03, 0.5, 4}, prior: 1},
	{schedule: schedule{0.15, 0.5, 8}, prior: 1.0 / 16, rate: math.SmallestNonzeroFloat64},
	{schedule: schedule{0.5, 0.7, 24}, prior: 1.0 / 512},
}

// A Family is the move on one part.
type Family struct {
	finest *level
	arms   [len(arms)]arm
}

// Sparse reports whether a function has many variables, and few pairs for them.
func Sparse(g *view.Graph) bool { return g.N() >= fewestVariables && g.M() > 0 && !annealing.Dense(g) }

// Large reports whether it is also so large that the other moves' set-up would outlast a short limit.
func Large(g *view.Graph) bool { return Sparse(g) && g.N()+g.M() >= largeTerms }

// Prepare lays a part out. It returns nil if the move does not apply, or if it was stopped.
func Prepare(s *search.State, t *search.Task) *Family {
	g := s.Graph
	if s.Rows != nil || s.Structure != nil || s.Firm != nil || !Large(g) {
		return nil
	}
	profile := g.Profile(t.Stopped)
	if profile == nil || profile.Guidance() < leastGuidance {
		return nil
	}
	f := &Family{finest: layOut(g, &t.Effort), arms: arms}
	if f.finest == nil {
		return nil
	}
	if sample := f.finest.sample(&t.Effort); float64(sample.Pairs) < leastPairsInPatch*float64(len(sample.Variables)) {
		return nil
	}
	t.Serial = true
	return f
}

// Moves lists the move.
func (f *Family) Moves() []search.Move {
	return []search.Move{{Name: "multilevel", Share: search.Always(share), FirstCost: firstWork * int64(len(f.finest.program)), Plan: f.plan}}
}

func (f *Family) plan(t *search.Task) search.Job {
	used := f.choose(t.Number)
	h, o := f.arms[used].schedule, outcome{}
	h.sweeps = int(float64(h.sweeps) * math.Sqrt(1+float64(t.Number)/growthCycles))
	return search.Job{
		Run: func() {
			x, l := slices.Clone(t.Incumbent.X), f.finest
			// What another thread gained meanwhile lies mostly in other regions.
			mended := l.newFrontier()
			for _, y := range t.RunnersUp {
				l.merge(x, y, mended, t.Budget)
			}
			l.finish(x, mended, &t.Effort)
			o = l.cycle(x, h, &t.Effort)
			if t.Number == 0 {
				l.finish(x, l.everywhere(), &t.Effort) // The first descent has left a few flips.
			}
			t.Propose(x)
		},
		Learn: func() { f.note(used, t, o) },
	}
}

// choose picks the arm with the best rate, and among equals the one that has waited longest.
func (f *Family) choose(cycle int) (best int) {
	for k, a := range f.arms {
		if a.rate > f.arms[best].rate || a.rate == f.arms[best].rate && a.usedAt < f.arms[best].usedAt {
			best = k
		}
	}
	// Until its result is in, another thread should rather try another.
	f.arms[best].rate, f.arms[best].usedAt = f.arms[best].rate/2, cycle+1
	return best
}

// note takes in a cycle. Where plain annealing has beaten the incumbent, a hotter arm is next.
func (f *Family) note(used int, t *search.Task, o outcome) {
	rate := o.gain / float64(1+t.Spent())
	f.arms[used].rate = rate
	// The first cycle gains much with any arm.
	for k := 0; k < len(f.arms) && t.Number == 0; k++ {
		f.arms[k].rate = f.arms[k].prior * rate
	}
	if o.plain && used+1 < len(f.arms) {
		f.arms[used+1].rate = max(f.arms[used+1].rate, 2*rate)
	}
}
