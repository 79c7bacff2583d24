// Package trws is sequential tree-reweighted message passing (Kolmogorov, 2006).
//
// A round passes messages up the variables' order and back down. It gives a
// labeling, of which the best is kept, and a lower bound that never falls and
// tends to that of roof duality. Messages are integers and what the
// conversion rounds is taken off the bound, so the bound is always true. On a
// forest the result is the minimum. A round is linear in n + m, and a pair takes
// 16 bytes.
//
// Tables on one or two variables with more than two labels are not lowered: the messages pass between their labels.
package trws

import (
	"context"
	"iter"

	"qpbf/core"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/pairwise"
	"qpbf/core/internal/run"
	"qpbf/core/internal/search/passing"
	"qpbf/internal/exact"
	"qpbf/internal/stated"
)

// Options are the settings of [Solve].
type Options struct {
	core.Settings
	// Iterations caps the rounds. With 0 there are 100, or as many as fit in
	// Settings.Time. They also end when the bound has stopped rising.
	Iterations int
}

const (
	defaultRounds = 100
	// patience is the number of rounds without a higher bound that mean convergence.
	patience = 10
)

// Solve raises p's lower bound, and gives p the best labeling of any round
// unless p's own is better.
func Solve(ctx context.Context, p *core.Problem, o Options) error {
	if err := passing.Check(o.Iterations); err != nil {
		return err
	}
	if source := stated.PairwiseOf(p); source != nil {
		return pairwise.Method(ctx, p, "init trws", o.Settings, func(r *run.Run) core.Stop {
			return pairwise.Reweight(r, source, passing.Limit(o.Iterations, defaultRounds, o.Settings))
		})
	}
	return run.Unconstrained(ctx, p, "init trws", o.Settings, func(r *run.Run) (core.Stop, error) {
		free, err := r.Begin()
		if err != nil {
			return "", err
		}
		return passing.Search(r, free, passing.Limit(o.Iterations, defaultRounds, o.Settings), rounds), nil
	})
}

func rounds(graph *view.Graph, stopped func() bool) iter.Seq[passing.Round] {
	return func(yield func(passing.Round) bool) {
		g := newChains(graph, stopped)
		if g == nil {
			return
		}
		var last exact.Wide
		for idle := 0; idle < patience; idle++ {
			score := g.forward()
			if stopped() {
				return
			}
			bound := g.backward()
			if stopped() || !yield(passing.Round{Labeling: g.labeling, Score: score, Bound: g.certify(bound)}) {
				return
			}
			if bound != last {
				last, idle = bound, -1
			}
		}
	}
}
