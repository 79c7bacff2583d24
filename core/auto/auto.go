// Package auto picks the method that starts a problem, from the three measures
// of [core.Hardness].
//
// It follows Table 1 of Feng, Jia and Liu's ESSP paper, which picks QPBO(P)
// where Sr is about 0, a random start where Ug is about 0, and else BP.
// Measurements on the paper's family correct that and fill in the rest, at any Cr:
//
//   - Probing proves the minimum while Sr is below about 2/n, where the
//     supermodular edges together weigh less than the edges of one variable.
//   - Above that, QPBO labels almost nothing until Ug reaches Sr·Cr·n, the mean
//     number of supermodular edges at a variable. BP labels what it leaves.
//   - BP breaks the symmetry itself, so it beats a random start at Ug = 0 too.
package auto

import (
	"context"
	"fmt"
	"math"

	"qpbf/core"
	"qpbf/core/internal/exact/forest"
	"qpbf/core/internal/implicit"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/pairwise"
	"qpbf/core/internal/presolve"
	"qpbf/core/internal/presolve/flipping"
	"qpbf/core/internal/presolve/roof"
	"qpbf/core/internal/run"
	"qpbf/core/internal/search/beliefs"
	"qpbf/core/internal/solve"
	"qpbf/internal/stated"
)

// leastEffort lets the search on a grid take only its first turn, and startEffort that on tables or integers its first few.
const leastEffort, startEffort = 1e-9, 0.25

// Options are the settings of [Solve].
type Options struct {
	core.Settings
}

// Solve measures the free part of p and runs the chosen methods on it, as the
// one stage "init auto", whose note has the choice and its reason.
func Solve(ctx context.Context, p *core.Problem, o Options) error {
	if source := stated.PairwiseOf(p); source != nil {
		return startLabels(ctx, p, source, o.Settings)
	}
	if stated.Implicit(p) {
		return run.Implicit(ctx, p, "init auto", o.Settings, func(r *run.Run, m *stated.GridModel) (core.Stop, error) {
			if r.Note = "relaxation: the pairs are too many to list"; m.Sparse() {
				r.Note = "cuts: the pairs are neighbours on a grid"
			}
			return implicit.Solve(r, m, leastEffort)
		})
	}
	if program := solve.ProgramOf(p); program != nil && (stated.Encoded(p) || stated.HasRowProducts(p)) {
		return startProgram(ctx, p, program, o.Settings)
	}
	return startListed(ctx, p, o.Settings)
}

// startProgram leaves numbers that are too large for a search by value to annealing.
func startProgram(ctx context.Context, p *core.Problem, program *stated.Program, s core.Settings) error {
	series := run.NewSeries(p, s)
	defer series.Join()
	searched, err := solve.Program(ctx, p, program, "init auto", s, solve.ProgramOptions{Effort: startEffort, Report: func(r *run.Run, _ int64) {
		r.Note = "a short search by value: the model has integers or quadratic constraints"
	}})
	if err != nil || searched {
		return err
	}
	return startListed(ctx, p, series.Left(1))
}

// startLabels leaves a small model to annealing if the tables gave no feasible labeling.
func startLabels(ctx context.Context, p *core.Problem, source *stated.Pairwise, s core.Settings) error {
	series := run.NewSeries(p, s)
	defer series.Join()
	err := pairwise.Method(ctx, p, "init auto", s, func(r *run.Run) core.Stop {
		r.Note = "trws, then expansion: the terms are tables on one or two variables"
		return pairwise.Solve(r, source, startEffort)
	})
	if err != nil || stated.Implicit(p) || series.Ended() || !math.IsInf(p.Stages[len(p.Stages)-1].Energy, 1) {
		return err
	}
	return startListed(ctx, p, series.Left(1))
}

func startListed(ctx context.Context, p *core.Problem, s core.Settings) error {
	return run.Method(ctx, p, "init auto", s, func(r *run.Run) (core.Stop, error) {
		if r.Constrained() {
			r.Note = "anneal: it honours the constraints"
			return solve.Solve(r, solve.Options{AnnealOnly: true})
		}
		r.Note = "none: the stage ended before the problem was measured"
		defer func() { r.Logf("%s", r.Note) }()
		free, err := r.Begin()
		if err != nil {
			return "", err
		}
		first, reason := choose(free.Graph, r.Stopped)
		if r.Stopped() {
			return core.StopDone, nil
		}
		r.Note = first.name + ": " + reason
		if first.reduce != nil {
			reducer := presolve.New(r, free, math.MaxInt64)
			if err := first.reduce(reducer); err != nil {
				return "", err
			}
			free, r.Note = reducer.Free, first.name+", then bp: "+reason
		}
		return beliefs.Propagate(r, free, 0), nil
	})
}

// A choice is the name of the method that goes first, and the reduction that it stands for.
type choice struct {
	name   string
	reduce func(*presolve.Reducer) error
}

var (
	propagation = choice{name: "bp"}
	oneCut      = choice{"qpbo", (*presolve.Reducer).Cut}
	roofDuality = choice{"qpbo", (*presolve.Reducer).Settle}
	probing     = choice{"qpbo --probe", func(p *presolve.Reducer) error { return p.Probe(roof.ProbeWork) }}
)

// choose is of no use if it was stopped.
func choose(g *view.Graph, stopped func() bool) (first choice, reason string) {
	if stopped() {
		return propagation, ""
	}
	h := g.Hardness(nil)
	because := func(why string) string {
		return fmt.Sprintf("%s (Cr %.3g, Sr %.3g, Ug %.3g)", why, h.Connectivity, h.Supermodular, h.Unary)
	}
	switch {
	case forest.Is(g, stopped):
		return propagation, because("it is exact on a graph without cycles")
	case flipping.Exact(g, stopped) != nil:
		return oneCut, because("one cut solves a function that is submodular, as it is or after flips")
	case h.Supermodular*float64(g.N()) < 2:
		return probing, because("so few edges are supermodular that probing may prove the minimum")
	case h.Unary >= h.Supermodular*h.Connectivity*float64(g.N()):
		return roofDuality, because("the unaries outweigh the supermodular edges, so variables can be fixed")
	}
	return propagation, because("the unaries are too weak for QPBO to fix variables")
}
