// Package qpbo minimises a quadratic pseudo-Boolean function in part, by roof
// duality (Boros and Hammer 2002), and extends that by the probing and the
// improving of Rother, Kolmogorov, Lempitsky and Szummer (2007).
//
// It gives a lower bound, and fixes the variables that strong or weak
// persistency labels. Rounding never makes either false. A function that is
// submodular, as it stands or after flips, is solved. A dense, frustrated one
// with small linear terms gets a weak bound and no labels.
//
// The cost is one maximum flow, in 64 bytes a pair and on one core. A pass of
// probing adds two local flows a variable, and a round of improving one.
package qpbo

import (
	"context"
	"errors"
	"fmt"
	"math"

	"qpbf/core"
	"qpbf/core/internal/presolve/reduce"
	"qpbf/core/internal/presolve/roof"
	"qpbf/core/internal/run"
	"qpbf/core/internal/search/passing"
)

// Options steer [Solve]. The zero value is plain QPBO.
type Options struct {
	core.Settings
	// Probe fixes and merges more variables by trying both values of each
	// (QPBO-P). It ends when it finds no more, or when Time runs out; without
	// Time, after about a second's work. Before Improve it gets half
	// of Time.
	Probe bool
	// Improve lowers the energy of the labeling (QPBO-I).
	Improve bool
	// Iterations is the number of rounds of Improve. With 0 there are 10, or as
	// many as fit in Time if that is set.
	Iterations int
}

const defaultRounds = 10

// Solve records the stage "init qpbo", followed by " --probe" and " --improve"
// where they are set. Variables that get no label keep their values from the
// problem's labeling, or get random ones if it has none; with Time, those of a descent.
func Solve(ctx context.Context, p *core.Problem, o Options) error {
	if o.Iterations < 0 {
		return errors.New("iterations cannot be negative")
	}
	return run.Unconstrained(ctx, p, o.stage(), o.Settings, func(r *run.Run) (core.Stop, error) {
		stop, err := o.search(r)
		r.Note = fmt.Sprintf("%d of %d variables fixed, %d merged", len(p.Evidence)+len(p.Fixed), p.Function.N(), len(p.Merged))
		r.Logf("%s", r.Note)
		return stop, err
	})
}

func (o Options) stage() string {
	name := "init qpbo"
	if o.Probe {
		name += " --probe"
	}
	if o.Improve {
		name += " --improve"
	}
	return name
}

func (o Options) search(r *run.Run) (core.Stop, error) {
	free, err := r.Begin()
	if err != nil {
		return "", err
	}
	found, stop := free.Findings(), core.StopDone
	switch {
	case o.Probe:
		found, stop, err = o.probe(r, free)
	case !o.Improve:
		found, err = roof.Settle(free, r, r.Budget)
	}
	if err == nil {
		err = r.Adopt(found)
	}
	if err != nil || !o.Improve || r.Stopped() {
		return stop, err
	}
	return core.StopDone, o.improve(r, found)
}

func (o Options) probe(r *run.Run, free *reduce.Reduction) (reduce.Findings, core.Stop, error) {
	limit, work := r.Budget, int64(roof.ProbeWork)
	if r.Timed() {
		work = math.MaxInt64
	}
	if o.Improve {
		limit = limit.Share(0.5)
	}
	found, converged, err := roof.Probe(free, r, limit, work)
	if converged {
		return found, core.StopConverged, err
	}
	return found, core.StopDone, err
}

func (o Options) improve(r *run.Run, known reduce.Findings) error {
	free, err := known.Rest(r.Budget)
	if err != nil {
		return err
	}
	// Stream 0 is for the random start.
	found, err := roof.Improve(free, r, r.Budget, passing.Limit(o.Iterations, defaultRounds, o.Settings), r.Rand(1))
	if err != nil {
		return err
	}
	return r.Adopt(found)
}
