// Package convex has the moves for functions that are about a sum of squares, such as least squares, blurs and
// factor models. There a flip costs far more than it can gain, so single flips freeze early. The moves are a continuous
// relaxation, and annealing with swaps. They share one matrix, which is laid out by the first of their tasks.
package convex

import (
	"slices"

	"qpbf/core"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/search"
	"qpbf/core/internal/search/recombine"
)

const (
	// The other moves solve a function with fewer variables at once. With fewer pairs for each, its flips are cheap.
	fewestVariables, fewestPairs = 64, 4
	// The relaxation needs leastSkewness, and swaps leastCosine, in the function's [likeness].
	leastSkewness, leastCosine = 0.55, 0.35
	// A first task costs about so much for each pair and variable.
	firstPairWork, firstVariableWork = 30, 3000
	// blockSweeps anneal the blocks in which a result and the incumbent differ.
	blockSweeps = 20
)

// A Family is these moves on one part.
type Family struct {
	state          *search.State
	relaxes, swaps bool
	cosine         float64
	// layout is nil until the first task has ended, and begun is set once that is planned.
	layout *layout
	begun  bool
	// warmer multiplies the layout's temperature.
	warmer search.Tuned
	// work is that of the family's tasks.
	work   int64
	credit credit
}

// New looks at a few rows of the part. It returns nil if neither move is likely to pay.
func New(s *search.State) *Family {
	g := s.Graph
	if s.Rows != nil || s.Firm != nil || !large(g) {
		return nil
	}
	// Penalties are squares too, but other moves keep to them.
	if s.Structure != nil && !soft(g, s.Structure, s.Config.Stopped) {
		return nil
	}
	like := sampleLikeness(g)
	f := &Family{state: s, cosine: like.cosine, swaps: like.cosine >= leastCosine, warmer: newWarmer()}
	f.relaxes = like.skewness >= leastSkewness && guided(g, s.Config.Stopped)
	if !f.relaxes && !f.swaps {
		return nil
	}
	return f
}

func large(g *view.Graph) bool { return g.N() >= fewestVariables && g.M() >= fewestPairs*g.N() }

// Opening is the first of the moves, which has a good labeling long before flips do. The family may be nil.
func (f *Family) Opening() []search.Move {
	moves := f.Moves()
	return moves[:min(1, len(moves))]
}

// Moves lists those that apply. The family may be nil.
func (f *Family) Moves() (moves []search.Move) {
	if f != nil && f.relaxes {
		moves = append(moves, f.relaxation())
	}
	if f != nil && f.swaps {
		moves = append(moves, f.swapAnnealing())
	}
	return moves
}

// A task has its own copy of what it needs of the family.
type task struct {
	*search.Task
	*layout
	warmer float64
	// done is the family's work.
	done int64
}

// move gives a move the family's tasks. Its share is 0 while the matrix is being laid out.
func (f *Family) move(name string, plan func(*task) search.Job) search.Move {
	share := func() float64 {
		if f.begun && f.layout == nil {
			return 0
		}
		return f.credit.share(f.state)
	}
	g := f.state.Graph
	return search.Move{Name: name, Share: share, FirstCost: int64(firstPairWork*g.M() + firstVariableWork*g.N()), Plan: func(given *search.Task) search.Job {
		f.begun = true
		t := &task{Task: given, layout: f.layout, warmer: f.warmer.Value, done: f.work}
		job := plan(t)
		return search.Job{Run: func() {
			if t.layout == nil {
				t.layout = f.layOut(t.Part.Graph, &t.Effort)
			}
			if t.layout != nil {
				job.Run()
			}
		}, Learn: func() {
			f.layout, f.work = t.layout, f.work+t.Spent()
			f.credit.note(t.Improved)
			if job.Learn != nil {
				job.Learn()
			}
		}}
	}}
}

// offer proposes x. In a sparse function, x and the incumbent may each be better in some regions, so it also recombines them.
func (t *task) offer(x core.Labeling) {
	t.Propose(x)
	if t.Best == nil || t.done == 0 || t.rows != nil {
		return
	}
	parents := []core.Labeling{t.Incumbent.X, x}
	if t.Best.Beats(t.Incumbent.Score) {
		slices.Reverse(parents)
	}
	t.Propose(recombine.Parents(t.Part.Graph, parents, nil, blockSweeps, &t.Effort))
}
