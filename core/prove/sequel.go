package prove

import (
	"context"
	"errors"
	"math"
	"strings"

	"qpbf/core"
	"qpbf/core/internal/conflict"
	"qpbf/core/internal/presolve/reduce"
	"qpbf/core/internal/run"
	"qpbf/core/internal/search/alternatives"
	"qpbf/internal/stated"
)

// A sequel goes on from a proof, with the prover as a black box on subproblems. It adds a stage.
type sequel func(context.Context, *core.Problem, Options) error

// sequels are what is left to do once the prover has been at p.
func (o Options) sequels(p *core.Problem) (left []sequel) {
	if p.Ranking != nil && !p.Ranking.Proven && (p.Optimal() || p.Infeasible) {
		left = append(left, completeRanking)
	}
	// Under assumed bounds a failed search is all that speaks for infeasibility.
	suspect := stated.Weakest(p) == stated.Assumed && math.IsInf(p.Stages[len(p.Stages)-1].Energy, 1)
	if o.Explain && (p.Infeasible || suspect) && (p.Conflict == nil || !p.Conflict.Minimal) {
		left = append(left, explain)
	}
	return left
}

func completeRanking(ctx context.Context, p *core.Problem, o Options) error {
	return alternatives.Complete(ctx, p, o.Settings, func(ctx context.Context, q *core.Problem, cutoff float64) error {
		// Most cells have no labeling below the cutoff, so they pass for searched.
		q.Stages, q.Labeling = []core.Stage{{Name: "essp"}}, make(core.Labeling, q.Function.N())
		return o.solvePart(ctx, q, func(now Progress) bool { return now.Bound >= cutoff })
	})
}

func explain(ctx context.Context, p *core.Problem, o Options) error {
	return conflict.Explain(ctx, p, o.Settings, func(ctx context.Context, q *core.Problem, nodes int64) (gaveUp bool, err error) {
		err = o.solvePart(ctx, q, func(now Progress) bool {
			gaveUp = gaveUp || now.Nodes > nodes
			return gaveUp || now.Energy < math.Inf(1)
		})
		return gaveUp, err
	})
}

// solvePart is the prover on a subproblem, which ends early once enough is known. Only ctx limits its time.
func (o Options) solvePart(ctx context.Context, q *core.Problem, enough func(Progress) bool) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	return routeToVerdict(ctx, q, Options{Settings: core.Settings{Seed: o.Seed, Threads: o.Threads}, Memory: o.Memory, Report: func(now Progress) {
		if enough(now) {
			cancel()
		}
	}})
}

// routeToVerdict is route, but for a problem whose evidence and forbidden combinations contradict each other. That is then infeasible, and no error.
func routeToVerdict(ctx context.Context, p *core.Problem, o Options) error {
	series := run.NewSeries(p, o.Settings)
	// A search for what breaks least would only take the time of what follows.
	if !isKnownInfeasible(p) {
		if err := route(ctx, p, o); !errors.Is(err, reduce.ErrInfeasible) {
			return err
		}
	}
	p.Infeasible, p.Stages = true, append(p.Stages, core.Stage{Name: "prove", Energy: math.Inf(1), Stop: core.StopInfeasible})
	series.Join()
	p.Refresh()
	return nil
}

func isKnownInfeasible(p *core.Problem) bool {
	if p.Validate() != nil {
		return false
	}
	p.Refresh()
	return p.Infeasible && stated.Labeled(p)
}

// fold makes the last stage a part of the one before it, whose reason stands unless the last was cut short.
func fold(p *core.Problem) {
	last := len(p.Stages) - 1
	whole, sequel := &p.Stages[last-1], p.Stages[last]
	whole.Seconds, whole.Note = whole.Seconds+sequel.Seconds, strings.Trim(whole.Note+"; "+sequel.Note, "; ")
	if sequel.Stop == core.StopInfeasible && whole.Stop != sequel.Stop {
		whole.Note = sequel.Note // What it said of having no proof is out of date.
	}
	if sequel.Stop != core.StopDone {
		whole.Stop = sequel.Stop
	}
	p.Stages = p.Stages[:last]
}
