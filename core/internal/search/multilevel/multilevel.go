// Package multilevel is the move for sparse functions whose pairs are local, as on an image or a mesh. There a labeling is
// wrong in many small clusters and a few large ones, and each is held in place by its own pairs. The move is a V-cycle, as in
// graph partitioning: it contracts the function again and again, and improves the labeling on each level. Which variables
// go together is learned from annealed replicas, as in package recombine. But it starts from the incumbent, needs no
// temperatures beforehand, and costs a fixed number of passes over the pairs, so it suits a large function and a short limit.
package multilevel

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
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
)

// A Family is the move on one part.
type Family struct {
	finest *level
	bands  []*band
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
	f := &Family{finest: layOut(g, s.Config.Threads, &t.Effort)}
	if f.finest == nil {
		return nil
	}
	if sample := f.finest.sample(&t.Effort); float64(sample.Pairs) < leastPairsInPatch*float64(len(sample.Variables)) {
		return nil
	}
	f.bands = f.finest.bands(s.Config.SerialWindow(), t.Rand)
	t.Serial = true
	return f
}

// Moves lists the move.
func (f *Family) Moves() []search.Move {
	return []search.Move{{Name: "multilevel", Share: search.Always(share), FirstCost: firstWork * int64(len(f.finest.program)/len(f.bands)), Plan: f.plan}}
}

func (f *Family) plan(t *search.Task) search.Job {
	b := nextBand(f.bands)
	turn := b.begin(t.Number)
	var x core.Labeling
	return search.Job{
		Run: func() {
			x = slices.Clone(t.Incumbent.X)
			turn.run(f.finest.within(b.widened(turn.number, f.finest.n(), t.Rand)), x, &t.Effort)
		},
		// What other threads have gained meanwhile lies mostly in other regions.
		Merge: func() {
			merged, mended := slices.Clone(t.Incumbent.X), f.finest.newFrontier()
			uninterrupted(&t.Effort, math.MaxInt64, func(b *budget.Budget) { f.finest.merge(merged, x, mended, b) })
			f.finest.finish(merged, mended, &t.Effort)
			t.Propose(merged)
		},
		Learn: func() { b.note(turn) },
	}
}
