package essp

import (
	"math"

	"qpbf/core"
	"qpbf/core/internal/constrained"
	"qpbf/core/internal/presolve"
	"qpbf/core/internal/presolve/structure"
	"qpbf/core/internal/run"
	"qpbf/core/internal/search"
)

// reduceAndSearch is the default method.
func reduceAndSearch(r *run.Run, effort float64) (core.Stop, error) {
	configure := func(usual int64) search.Config {
		if r.Timed() && effort == 0 {
			return search.Config{Usual: usual}
		}
		c := search.Config{Usual: usual, Work: scaled(usual, effort)}
		// A target says that something better is wanted.
		if r.Settings.Target == nil {
			c.Quorum = search.Quorum * max(1, effort)
		}
		return c
	}
	if r.Constrained() {
		r.Restate(constrained.Pairwise(r.Problem))
	}
	if r.Constrained() {
		return constrained.Solve(r, configure)
	}
	free, incoming, err := search.Begin(r)
	if err != nil {
		return "", err
	}
	config, reducing := configure(search.DefaultWork(free.Graph)), scaled(presolve.DefaultWork(free.Graph), effort)
	var found *structure.Structure
	hidden := len(r.Problem.Source.Hidden) > 0
	if !hidden {
		found = structure.Recover(free.Graph, r.Budget.Share(presolve.ShareOfTime).Stopped)
	}
	if found != nil {
		reducing /= 8 // Reductions seldom get far against penalties.
	}
	reducer := presolve.New(r, free, reducing)
	split, err := reducer.All()
	if err != nil {
		return "", err
	}
	// Reductions blur the structure, so they count only where they have removed most variables.
	if 2*split.N() > free.N() && (!hidden || !reducer.Submodular) {
		if hidden {
			found = constrained.Stated(r.Problem, free, nil, r.Stopped)
		}
		if found != nil {
			return search.DriveWhole(r, free, search.Part{Structure: found}, incoming, config), nil
		}
	}
	config.Prove = !reducer.Submodular
	return search.Drive(r, split, incoming, config), nil
}

// scaled is work times an effort, of which 0 means 1.
func scaled(work int64, effort float64) int64 {
	if effort == 0 {
		return work
	}
	return int64(min(math.Ceil(float64(work)*effort), 1<<62))
}
