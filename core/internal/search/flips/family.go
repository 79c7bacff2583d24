// Package flips has the moves that work on a function's own bits, and know nothing of its structure:
// annealing, tabu search, simulated bifurcation, recombination and the paper's cut.
// They share one layout of the function for the kernels, and one pool of its labelings.
package flips

import (
	"math"
	"slices"

	"qpbf/core/internal/model/view"
	"qpbf/core/internal/search"
	"qpbf/core/internal/search/annealing"
	"qpbf/core/internal/search/population"
)

// A Family is these moves on one part.
type Family struct {
	*layout
	state *search.State
	// preparing is what the layout cost, which is about the work of a first run.
	preparing int64
	// sweeps fixes the length of a run, unless it is 0.
	sweeps int
	pool   population.Pool
	// archive is nil unless the layout bifurcates.
	archive *population.Population
	// lowest is the lowest energy by the model. Only samples that reach it are scored exactly.
	lowest float64
	// work is that of the family's tasks, and of preparing the part.
	work int64
	record
}

// A layout is read-only.
type layout struct {
	*annealing.Annealer
	bifurcates bool
	// graph has some rows as penalties, and inRows marks the variables of the others.
	graph  *view.Graph
	inRows []bool
	// covered is the share of the variables that stand in rows.
	covered float64
}

// Prepare lays a part out, and measures its temperatures. It returns nil if the rows leave flips nothing to find, or if it was stopped.
func Prepare(s *search.State, t *search.Task) *Family {
	return prepare(s, t, s.Structure == nil && s.Firm == nil)
}

// Deferred prepares the family once other moves have done several times that work, and then lists its moves.
func Deferred(s *search.State) []search.Move {
	const share, workPerTerm = 1.0 / 16, 250
	return []search.Move{search.Deferred(share, workPerTerm*int64(s.Graph.N()+s.Graph.M()), func(t *search.Task) []search.Move {
		return Prepare(s, t).Moves()
	})}
}

func prepare(s *search.State, t *search.Task, mayBifurcate bool) *Family {
	if t.Stopped() {
		return nil
	}
	l, before := &layout{graph: s.Graph, covered: s.Covered()}, t.Spent()
	if s.Rows != nil && !l.admit(s.Rows) {
		return nil
	}
	var found []population.Sample
	if l.Annealer, found = annealing.Calibrate(l.graph, &t.Effort); l.Annealer == nil {
		return nil
	}
	f := &Family{layout: l, state: s, pool: population.NewPool(), lowest: math.Inf(1), record: record{nearMiss: s.Relaxed}}
	first := f.newTask(t)
	first.keep(found)
	if l.bifurcates = mayBifurcate && l.N() >= fewestToBifurcate && l.AllowBifurcation(l.graph, &t.Effort); l.bifurcates {
		f.pool.Size, f.archive = bifurcationPoolSize, newArchive()
	}
	f.file(first)
	f.preparing = t.Spent() - before
	return f
}

// Moves lists those that apply. The family may be nil.
func (f *Family) Moves() []search.Move {
	if f == nil {
		return nil
	}
	genetic := newGenetic(f)
	return slices.Concat(
		f.reannealing(),
		f.bifurcations(),
		[]search.Move{f.annealing(), f.crossover(), f.tabuSearch()},
		f.plateauSearch(),
		[]search.Move{f.recombination(genetic), f.populationAnnealing(genetic), genetic.move(), f.randomCut()},
	)
}

// AnnealingAlone is plain annealing on a part without rows, in runs of so many sweeps unless that is 0.
func AnnealingAlone(s *search.State, t *search.Task, sweeps int) []search.Move {
	f := prepare(s, t, false)
	if f == nil {
		return nil
	}
	f.sweeps = sweeps
	return []search.Move{f.move("annealing", search.Always(1), f.preparing, stateless(func(t *task) {
		t.anneal()
		t.apart = true
	}))}
}

// shares are a move's least share of the work, for each kind of layout.
type shares struct{ bifurcating, dense, sparse float64 }

func (f *Family) share(s shares) float64 {
	switch {
	case f.bifurcates:
		return s.bifurcating
	case f.Dense():
		return s.dense * f.discount()
	}
	return s.sparse * f.discount()
}

func (f *Family) always(s shares) func() float64 { return func() float64 { return f.share(s) } }

// oncePooled is for a move that needs a full pool. Where bifurcation fills that, the move waits for it.
func (f *Family) oncePooled(s shares) func() float64 {
	return func() float64 {
		if f.bifurcates && !f.pool.Full() {
			return 0
		}
		return f.share(s)
	}
}
