// Package solve is the one route of every problem through the reductions and the search.
package solve

import (
	"math"

	"qpbf/core"
	"qpbf/core/internal/exact/forest"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/presolve"
	"qpbf/core/internal/presolve/reduce"
	"qpbf/core/internal/run"
	"qpbf/core/internal/search"
	"qpbf/core/internal/search/annealing"
)

const (
	// A term of a row adds so much to the usual work.
	workPerNonzero = 300
	// Annealing alone, and the search for what breaks least, get one part in so many of the usual work.
	lesserParts = 4
	// Reductions seldom get far against penalties, so there they get one part in so many of their work.
	penalisedParts = 8
)

// Options steer [Solve]. The zero value is the default solver.
type Options struct {
	// Effort multiplies the work. 0 means 1, or no cap under a time limit.
	Effort float64
	// AnnealOnly leaves out the reductions and every move but annealing, whose runs then have Sweeps sweeps unless that is 0.
	AnnealOnly bool
	Sweeps     int
	// noMultipliers is for the problems that those lead to.
	noMultipliers bool
	// edit lets a test take moves away.
	edit func(search.Portfolio) search.Portfolio
}

// Solve gives the run's problem the best feasible labeling that it finds, or the one that breaks least.
func Solve(r *run.Run, o Options) (core.Stop, error) {
	return (&route{Run: r, Options: o, mayRelax: !o.AnnealOnly}).solve()
}

type route struct {
	*run.Run
	Options
	mayRelax bool
	// patience is that of [search.Config], in the route of a relaxation.
	patience float64
	// incoming is the labeling that the problem came with, and relaxed the best of a relaxation. Either may be nil.
	incoming, relaxed core.Labeling
}

func (r *route) solve() (core.Stop, error) {
	given := r.Labeling()
	free, err := r.Free()
	if err != nil {
		return "", err
	}
	r.incoming = r.Construct(free)
	if err := r.tryMultipliers(); err != nil {
		return "", err
	}
	if stop, err := r.prepareRows(free, given); stop != "" || err != nil {
		return stop, err
	}
	if free, err = r.Free(); err != nil {
		return "", err
	}
	// On a matrix, the search's own first steps are the cheapest descent.
	if !r.Constrained() && !annealing.Dense(view.Of(r.Problem.Function)) {
		r.Descend(free)
	}
	if err := free.Build(r.Budget); err != nil {
		r.Descend(free) // The time that was too short for a copy of the function may be enough for this.
		return "", err
	}
	if r.AnnealOnly && !r.Constrained() && (forest.Solve(r.Run, free) || r.Stopped()) || r.Problem.Infeasible && free.N() == 0 {
		return core.StopDone, nil
	}
	return r.reduceAndSearch(free)
}

func (r *route) reduceAndSearch(free *reduce.Reduction) (core.Stop, error) {
	config, split, moves := r.configure(free), free.Unsplit(), allMoves{proofs: true}
	recovered := r.recoverStructure(free)
	if !r.AnnealOnly && !r.Problem.Infeasible {
		work := Scaled(presolve.DefaultWork(free.Graph), r.Effort)
		if recovered != nil {
			work /= penalisedParts
		}
		reducer := presolve.New(r.Run, free, work)
		reduced, err := reducer.All()
		if err != nil {
			return "", err
		}
		// Reductions blur the structure, so they count only where they have removed most variables.
		structured := recovered != nil || statesStructure(r.Problem) && !reducer.Submodular
		if !structured || 2*reduced.N() <= free.N() {
			split, recovered, free, moves.cuts = reduced, nil, nil, !reducer.Submodular
		}
	}
	parts := make([]search.Part, len(split.Parts))
	best, incoming, relaxed := split.Project(r.Labeling()), split.Project(r.incoming), split.Project(r.relaxed)
	for k, part := range split.Parts {
		parts[k] = search.Part{Graph: part.Graph, Rows: part.Rows, Best: part.Share(best), Incoming: part.Share(incoming), Relaxed: part.Share(relaxed)}
		if !r.describe(&parts[k], recovered, free) {
			return core.StopDone, nil
		}
		if !r.AnnealOnly && r.lowerPenalties(&parts[k]) {
			moves.proofs = false
		}
	}
	if config.Moves = moves; r.AnnealOnly {
		config.Moves = annealingAlone{r.Sweeps}
	}
	if r.edit != nil {
		config.Moves = r.edit(config.Moves)
	}
	return search.Drive(r.Run, split, parts, config), nil
}

func (r *route) configure(free *reduce.Reduction) search.Config {
	c := search.Config{Usual: search.DefaultWork(free.Graph) + workPerNonzero*model.Nonzeros(free.Rows), Patience: r.patience}
	if r.AnnealOnly {
		c.Usual = 1 + c.Usual/lesserParts
	}
	switch {
	case r.Problem.Infeasible:
		c.Work, c.Infeasible = 1+c.Usual/lesserParts, true
	case !r.Timed() || r.Effort != 0:
		c.Work = Scaled(c.Usual, r.Effort)
		// A target says that something better is wanted.
		if r.Settings.Target == nil && !r.AnnealOnly {
			c.Quorum = search.Quorum * max(1, r.Effort)
		}
	}
	return c
}

// Scaled is work times an effort, of which 0 means 1.
func Scaled(work int64, effort float64) int64 {
	if effort == 0 {
		return work
	}
	return int64(min(math.Ceil(float64(work)*effort), 1<<62))
}
